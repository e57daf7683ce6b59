package org.flowtensor.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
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

  @TempDir static Path folder;
  private static ScriptRunner runner;

  @BeforeAll
  static void start() throws IOException {
    runner = new ScriptRunner(folder, Map.of());
  }

  @AfterAll
  static void stop() {
    runner.close();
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
    assertThat(runner.run(Path.of(SCRIPT))).as("%s", page).doesNotContain("NOT converged");
  }
}
