package org.flowtensor.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.flowtensor.Tensors.SEQ;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import org.flowtensor.InputException;
import org.flowtensor.Tensors;
import org.flowtensor.internal.AtomicFiles;
import org.flowtensor.io.internal.arrays.MatFormat;
import org.flowtensor.io.internal.arrays.NpyFormat;
import org.flowtensor.io.internal.arrays.SavedArrays;
import org.flowtensor.io.internal.arrays.StoredArray;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TensorFilesTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"npz", "mat", "tns", "tns.gz", "csv", "npy"})
  void everyFormatSurvivesARoundTrip(String ending) throws IOException {
    Path file = folder.resolve("t." + ending);
    for (long seed = 0; seed < 30; seed++) {
      Tensor plain =
          Tensors.random(seed).hide(value -> value == 7).times(seed % 3 == 0 ? 1 : 1 / 3.0);
      Tensor tensor =
          ending.equals("npy")
              ? plain
              : plain.withAxis(
                  "axis_0",
                  Axis.of(
                      "mode",
                      List.of("=cmd", "café, \"x\"", "🚲", "#1", "b c")
                          .subList(0, plain.shape()[0])));
      TensorFiles.write(seed % 2 == 0 ? tensor : tensor.sparse(), file);
      Tensor read = TensorFiles.read(file);
      assertThat(read.axes()).isEqualTo(tensor.axes());
      assertThat(read.values()).isEqualTo(tensor.values());
      byte[] first = Files.readAllBytes(file);
      TensorFiles.write(seed % 2 == 0 ? tensor : tensor.sparse(), file);
      assertThat(file).hasBinaryContent(first);
    }
  }

  private Path npy(String header, int... data) throws IOException {
    var bytes = new ByteArrayOutputStream();
    bytes.write(new byte[] {(byte) 0x93, 'N', 'U', 'M', 'P', 'Y', 1, 0, (byte) header.length(), 0});
    bytes.write(header.getBytes(StandardCharsets.US_ASCII));
    Arrays.stream(data).forEach(bytes::write);
    return Files.write(folder.resolve("x.npy"), bytes.toByteArray());
  }

  @Test
  void numpyTypesAndOrders() throws IOException {
    assertThat(
            TensorFiles.read(
                    npy(
                        "{'descr': '|u1', 'fortran_order': True, 'shape': (2, 3), }",
                        1,
                        4,
                        2,
                        5,
                        3,
                        255))
                .values())
        .containsExactly(1, 2, 3, 4, 5, 255);
    assertThat(
            TensorFiles.read(
                    npy(
                        "{'descr': '>i2', 'fortran_order': False, 'shape': (2,), }",
                        1,
                        0,
                        255,
                        254))
                .values())
        .containsExactly(256, -2);
    assertThat(
            TensorFiles.read(
                    npy("{'descr': '<f2', 'fortran_order': False, 'shape': (2,), }", 0, 0xC1, 1, 0))
                .values())
        .containsExactly(-2.5, 0x1p-24);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '"',
      value = {
        "<f8; (1000000, 1000000); needs 8 TB",
        "<f8; (3,); cut short",
        "|O; (1,); not real numbers",
        "<c16; (1,); not real numbers",
        "<f8; (0, 3); no numbers"
      })
  void badNumpyFilesAreNamed(String type, String shape, String message) throws IOException {
    Path file =
        npy("{'descr': '" + type + "', 'fortran_order': False, 'shape': " + shape + ", }", 0, 0);
    assertThatThrownBy(() -> TensorFiles.read(file))
        .isInstanceOf(InputException.class)
        .hasMessageStartingWith(file.toString())
        .hasMessageContaining(message);
  }

  private Tensor text(String name, String content) throws IOException {
    return TensorFiles.read(Files.writeString(folder.resolve(name), content.replace("/", "\r\n")));
  }

  @Test
  void textTensorsFromOtherTools() throws IOException {
    assertThat(text("a.tns", "# trips//1 1 2.5/2\t3 1 # late/1 1 1").values())
        .containsExactly(3.5, 0, 0, 0, 0, 1);
    assertThat(text("a.tns", "tensor/2/2 3/1/4/2/5/3/6").values())
        .containsExactly(1, 2, 3, 4, 5, 6);
    assertThat(text("a.tns", "sptensor/2/2 3/1/1 2 7").values()).containsExactly(0, 7, 0, 0, 0, 0);
    assertThat(text("a.csv", "Trips by hour/Count;Zone;hour/1,5;B;9.0/2;A;8/;A;9").values())
        .containsExactly(0, 1.5, 2, Double.NaN);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "a.tns | 1 1 2/0 1 3 | line 2: '0' must be",
        "a.tns | 1 1 2//1 3 | line 3: the line has 2 fields",
        "a.tns | 1 1 inf | line 1: the value is 'inf'",
        "a.tns | sptensor/2/2 3/2/1 2 7 | header gives 2",
        "a.tns | i j v/1 1 1 | Remove any header",
        "a.csv | 1,2,3/4,5,6 | no header",
        "a.csv | a,b,value/1,,3 | line 2: b is blank",
        "a.csv | a,b,value/1,2,x | line 2: value is 'x'",
        "a.csv | zone,hour,volume,speed/1,8,5,31.5/1,9,6,40/2,8,7,28 | speed looks like values",
        "a.csv | zone,speed,comment/1,3,/1,4,/2,3, | comment has no value",
        "a.mat | text | not start as a MAT",
        "a.npz | text | damaged",
        "a.ods | x | use .npz"
      })
  void badTextIsNamed(String name, String content, String message) {
    assertThatThrownBy(() -> text(name, content))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(name)
        .hasMessageContaining(message);
  }

  @ParameterizedTest
  @ValueSource(strings = {"npz", "mat"})
  void archivesOfSeveralArraysOrALaterVersionAreNotGuessedAt(String ending) throws IOException {
    Path file = folder.resolve("x." + ending);
    Map<String, StoredArray> arrays =
        new TreeMap<>(
            Map.of(
                "am", StoredArray.of(SEQ.values(), 6, 4), "n", StoredArray.of(new double[] {1})));
    Runnable save =
        () ->
            AtomicFiles.write(
                file,
                ending.equals("npz")
                    ? out -> NpyFormat.writeArchive(arrays, out)
                    : out -> MatFormat.write(arrays, out));
    save.run();
    assertThat(TensorFiles.read(file).shape()).containsExactly(6, 4);
    arrays.put("pm", StoredArray.of(SEQ.values(), 2, 12));
    save.run();
    assertThatThrownBy(() -> TensorFiles.read(file)).hasMessageContaining("am, n, pm");
    assertThat(TensorFiles.read(file, "pm").get(1, 0)).isEqualTo(13);
    arrays.put(SavedArrays.VERSION_KEY, StoredArray.of(new double[] {2}));
    save.run();
    assertThatThrownBy(() -> TensorFiles.read(file)).hasMessageContaining("format version is 2");
  }

  @ParameterizedTest
  @ValueSource(strings = {"npz", "npy", "mat", "tns", "tns.gz", "csv"})
  void aDamagedFileGivesATensorOrOurError(String ending) throws IOException {
    Path file = folder.resolve("x." + ending);
    TensorFiles.write(SEQ.sparse(), file);
    byte[] whole = Files.readAllBytes(file);
    var random = new SplittableRandom(1);
    int refused = 0;
    for (int trial = 0; trial < 200; trial++) {
      byte[] damaged =
          Arrays.copyOf(whole, trial % 4 == 0 ? random.nextInt(1, whole.length) : whole.length);
      damaged[random.nextInt(damaged.length)] = (byte) random.nextInt();
      Files.write(file, damaged);
      try {
        TensorFiles.read(file);
      } catch (InputException e) {
        refused++;
      }
    }
    assertThat(refused).isGreaterThan(20);
  }
}
