package org.flowtensor.io;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.zip.GZIPOutputStream;
import org.flowtensor.ChildJvm;
import org.flowtensor.InputException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Files that claim or hold far too much. {@code ftt bench limits} times the refusals. */
public class LimitsTest {
  /**
   * Runs in a JVM of its own, and prints a line for each file: its name, the seconds, and the
   * outcome.
   */
  public static void main(String[] arguments) throws IOException {
    Path folder = Path.of(arguments[0]);
    Path nodes =
        Files.writeString(
            folder.resolve("vast_net.tntp"),
            "<NUMBER OF ZONES> 2000000000\n"
                + "<NUMBER OF NODES> 2000000000\n"
                + "<NUMBER OF LINKS> 2000000000\n"
                + "<END OF METADATA>\n"
                + "1 2 9 1 1 0.15 4 0 0 1;\n");
    report(nodes, ScenarioFiles::read);
    report(
        Files.writeString(
            folder.resolve("nodes_net.tntp"),
            Files.readString(nodes).replace("LINKS> 2000000000", "LINKS> 1")),
        ScenarioFiles::read);
    String header = "{'descr': '<f8', 'fortran_order': False, 'shape': (500000, 250000), }\n";
    report(
        Files.write(
            folder.resolve("terabyte.npy"),
            ("\u0093NUMPY\1\0" + (char) header.length() + "\0" + header)
                .getBytes(StandardCharsets.ISO_8859_1)),
        TensorFiles::read);
    report(
        Files.writeString(folder.resolve("terabyte.tns"), "tensor\n2\n500000 250000\n1\n"),
        TensorFiles::read);
    report(repeated(folder.resolve("line.csv"), "a", 40), TableFiles::read);
    report(repeated(folder.resolve("columns.csv"), "a,", 12), TableFiles::read);
    report(repeated(folder.resolve("line.tns"), "1", 40), TensorFiles::read);
    report(repeated(folder.resolve("rows.csv.gz"), "1,2\n", 300), TableFiles::read);
    report(repeated(folder.resolve("blank.tns.gz"), "\n", 300), TensorFiles::read);
    report(repeated(folder.resolve("cells.tns.gz"), "1 1 1 1\n", 300), TensorFiles::read);
    report(repeated(folder.resolve("fields.tns.gz"), "1 ", 30), TensorFiles::read);
  }

  /** Gzip members may follow each other, so one packed mebibyte is written many times. */
  private static Path repeated(Path file, String text, int mebibytes) throws IOException {
    var block = new ByteArrayOutputStream();
    try (OutputStream out = file.toString().endsWith(".gz") ? new GZIPOutputStream(block) : block) {
      out.write(text.repeat((1 << 20) / text.length()).getBytes(StandardCharsets.UTF_8));
    }
    try (OutputStream out = Files.newOutputStream(file)) {
      for (int i = 0; i < mebibytes; i++) {
        block.writeTo(out);
      }
    }
    return file;
  }

  private static void report(Path file, Consumer<Path> reader) {
    long start = System.nanoTime();
    String outcome = "read";
    try {
      reader.accept(file);
    } catch (InputException e) {
      outcome = "refused: " + e.getMessage().replace(file.toString(), "it");
    }
    System.out.printf(
        Locale.ROOT,
        "| %s | %.2f | %s |%n",
        file.getFileName(),
        (System.nanoTime() - start) / 1e9,
        outcome);
  }

  /** What {@link #main} prints in a heap of 256 MB. */
  public static String inSmallHeap(Path folder) throws IOException {
    Process child =
        ChildJvm.of(ChildJvm.CLASS_PATH, "-Xmx256m", LimitsTest.class.getName(), folder.toString())
            .start();
    return new String(child.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
  }

  @Test
  void allAreRefusedInASmallHeap(@TempDir Path folder) throws IOException {
    assertThat(inSmallHeap(folder).lines())
        .hasSize(11)
        .allMatch(line -> line.contains("| refused: "));
  }
}
