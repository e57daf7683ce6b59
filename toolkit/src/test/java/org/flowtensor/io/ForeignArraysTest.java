package org.flowtensor.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.flowtensor.internal.Vectors;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The fixtures were saved by SciPy, pydata's sparse and h5py. Cell i of each holds i, unless i is a
 * multiple of 5.
 */
class ForeignArraysTest {
  private static Path fixture(String name) throws URISyntaxException {
    return Path.of(ForeignArraysTest.class.getResource("foreign/" + name).toURI());
  }

  @ParameterizedTest
  @CsvSource({
    "csr.npz, 2",
    "csc.npz, 2",
    "coo.npz, 2",
    "bsr.npz, 2",
    "dia.npz, 2",
    "pydata-coo.npz, 3",
    "pydata-gcxs.npz, 3",
    "sparse-5.mat, 2",
    "sparse-73.mat, 2",
    "text-beside-73.mat, 2",
    "areas.omx, 2"
  })
  void everyLayoutGivesTheSameCells(String name, int order) throws URISyntaxException {
    Tensor read = TensorFiles.read(fixture(name));
    assertThat(read.shape()).isEqualTo(order == 2 ? new int[] {4, 6} : new int[] {2, 3, 4});
    assertThat(read.values()).isEqualTo(Vectors.of(24, i -> i % 5 == 0 ? 0 : i));
  }

  /** Saved by pandas: two sensors at two times, with one gap. */
  @ParameterizedTest
  @ValueSource(strings = {"speeds.xlsx", "speeds.h5"})
  void aFrameOfSpeeds(String name) throws URISyntaxException {
    Tensor read = TensorFiles.read(fixture(name));
    assertThat(read.axes())
        .containsExactly(
            Axis.of("time", "2020-05-01 00:00", "2020-05-01 00:05"), Axis.of("column", "7", "12"));
    assertThat(read.values()).containsExactly(50.125, 40, Double.NaN, 41);
  }

  @Test
  void aFillValueFills() throws URISyntaxException {
    assertThat(TensorFiles.read(fixture("pydata-gaps.npz")).values())
        .isEqualTo(Vectors.of(24, i -> i % 5 == 0 ? Double.NaN : i));
    assertThat(TensorFiles.read(fixture("areas.omx")).axis("origin").labels())
        .containsExactly("10", "20", "30", "40");
    assertThat(TensorFiles.read(fixture("unwritten.omx")).values())
        .containsExactly(0, 0, 0, 0, 7, 7, 7, 7);
  }

  @Test
  void aLargeSparseMatrixStaysSparse() throws URISyntaxException {
    Tensor read = TensorFiles.read(fixture("large-5.mat"));
    assertThat(read.isSparse()).isTrue();
    assertThat(read.get(59_999, 7)).isEqualTo(read.total()).isEqualTo(2.5);
  }

  @Test
  void aNewerLayoutIsNotCalledDamaged() {
    assertThatThrownBy(() -> TensorFiles.read(fixture("latest.omx")))
        .hasMessageContaining("HDF5 2.0")
        .hasMessageNotContaining("damaged");
  }

  @Test
  void extendedFrostt(@TempDir Path folder) throws IOException {
    Path file = folder.resolve("cells.tns");
    assertThat(TensorFiles.read(Files.writeString(file, "2 1\n2 3\n1 2 1.5\n")).values())
        .containsExactly(0, 1.5, 0, 0, 0, 0);
    assertThat(TensorFiles.read(Files.writeString(file, "2 1\n1 3\n3 2\n")).values())
        .containsExactly(3, 1, 2);
    assertThatThrownBy(() -> TensorFiles.read(Files.writeString(file, "3 2\n2 2 2\n1 1 1 1.5\n")))
        .hasMessageContaining("header gives 2");
  }
}
