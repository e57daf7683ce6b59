package org.flowtensor.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.flowtensor.ChildJvm;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Runs the Java blocks of each page of the manual, as the cells of one notebook. */
class ManualTest {
  private static final Pattern JAVA_BLOCK = Pattern.compile("```java\n(.*?)```", Pattern.DOTALL);
  private static final String SCRIPT = "page.jsh";
  private static final String ENDED = "The page ended with code ";

  @TempDir static Path folder;
  private static Process runner;

  /**
   * Runs the script anew for each byte of its input. Snippets write to the working folder, so they
   * need a process of their own; the pages share it, since starting one costs more than most pages.
   */
  static final class Runner {
    private Runner() {}

    public static void main(String[] arguments) throws IOException {
      var out = new PrintWriter(System.out, true);
      while (System.in.read() >= 0) {
        int code = Main.run(out, out, "run", SCRIPT);
        out.printf("%n%s%d%n", ENDED, code);
      }
    }
  }

  @BeforeAll
  static void start() throws IOException {
    runner =
        ChildJvm.of(
                ChildJvm.CLASS_PATH,
                "-Djava.awt.headless=true",
                // A snippet ends before the optimising compiler could repay its work.
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                Runner.class.getName())
            .directory(folder.toFile())
            .start();
  }

  @AfterAll
  static void stop() {
    runner.destroyForcibly().onExit().join();
  }

  /** No page may lean on a file that another wrote. */
  @AfterEach
  void emptyTheFolder() throws IOException {
    try (Stream<Path> files = Files.walk(folder)) {
      for (Path file : files.skip(1).sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(file);
      }
    }
  }

  static Stream<Path> pages() throws IOException {
    List<Path> pages = new ArrayList<>();
    try (Stream<Path> docs = Files.list(Path.of("..", "docs"))) {
      for (Path page :
          Stream.concat(Stream.of(Path.of("..", "README.md")), docs.sorted()).toList()) {
        if (page.toString().endsWith(".md") && JAVA_BLOCK.matcher(Files.readString(page)).find()) {
          pages.add(page);
        }
      }
    }
    return pages.stream();
  }

  @ParameterizedTest
  @MethodSource("pages")
  void everySnippetRuns(Path page) throws IOException {
    Files.writeString(
        folder.resolve(SCRIPT),
        JAVA_BLOCK
            .matcher(Files.readString(page))
            .results()
            .map(block -> block.group(1))
            .collect(Collectors.joining("\n")));
    runner.getOutputStream().write(0);
    runner.getOutputStream().flush();
    BufferedReader lines = runner.inputReader();
    var output = new StringBuilder();
    String line = lines.readLine();
    while (line != null && !line.startsWith(ENDED)) {
      output.append(line).append('\n');
      line = lines.readLine();
    }
    assertThat(line).as("%s:%n%s", page, output).isEqualTo(ENDED + Main.DONE);
    assertThat(output).doesNotContain("NOT converged");
  }
}
