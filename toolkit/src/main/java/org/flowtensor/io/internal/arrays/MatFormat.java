package org.flowtensor.io.internal.arrays;

import io.jhdf.HdfFile;
import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import io.jhdf.api.Node;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Memory;
import org.flowtensor.internal.Vectors;
import us.hebi.matlab.mat.format.CharEncoding;
import us.hebi.matlab.mat.format.Mat5;
import us.hebi.matlab.mat.format.Mat5File;
import us.hebi.matlab.mat.types.Cell;
import us.hebi.matlab.mat.types.Char;
import us.hebi.matlab.mat.types.MatFile;
import us.hebi.matlab.mat.types.MatlabType;
import us.hebi.matlab.mat.types.Matrix;
import us.hebi.matlab.mat.types.Sinks;
import us.hebi.matlab.mat.types.Source;
import us.hebi.matlab.mat.types.Sources;
import us.hebi.matlab.mat.types.Sparse;

/**
 * MATLAB's files. Level 5 (versions 6 and 7) is read and written; version 7.3, which is HDF5, is
 * read.
 */
public final class MatFormat {
  private static final int DESCRIPTION = 116;
  private static final int HEADER = 128;
  private static final String NO_ARRAY =
      "it is no array of real numbers. Save it as one, with double(…).";

  private MatFormat() {}

  /**
   * The variables whose names pass a test. One that cannot be used gives its error when asked for.
   */
  public static Map<String, Supplier<StoredArray>> read(Path file, Predicate<String> wanted)
      throws IOException {
    String start;
    try (InputStream in = Files.newInputStream(file)) {
      start = new String(in.readNBytes(HEADER), StandardCharsets.ISO_8859_1);
    }
    if (!start.endsWith("IM") && !start.endsWith("MI")) {
      throw new InputException(
          "it does not start as a MAT file does. Save it in MATLAB with -v7, or with"
              + " scipy.io.savemat.");
    }
    try {
      return start.startsWith("MATLAB 7.3") ? readHdf5(file, wanted) : readLevel5(file, wanted);
    } catch (InputException e) {
      throw e;
    } catch (RuntimeException | OutOfMemoryError e) {
      throw Hdf5.damage(e);
    }
  }

  private static Map<String, Supplier<StoredArray>> readLevel5(Path file, Predicate<String> wanted)
      throws IOException {
    Map<String, Supplier<StoredArray>> arrays = new LinkedHashMap<>();
    try (Source source = Sources.openFile(file.toFile());
        Mat5File mat =
            Mat5.newReader(source)
                .setEntryFilter(
                    header -> {
                      if (wanted.test(header.getName()) && header.getType() != MatlabType.Sparse) {
                        StoredArray.cells(
                            "variable '" + header.getName() + "'",
                            Arrays.stream(header.getDimensions()).asDoubleStream().toArray());
                      }
                      arrays.put(header.getName(), ArrayArchive.NOT_READ);
                      return wanted.test(header.getName());
                    })
                .readMat()) {
      for (MatFile.Entry entry : mat.getEntries()) {
        arrays.put(
            entry.getName(),
            ArrayArchive.attempt(entry.getName(), wanted, () -> convert(entry.getValue())));
      }
    }
    return arrays;
  }

  private static StoredArray convert(Object value) {
    if (value instanceof Sparse sparse && !sparse.isComplex()) {
      IntStream.Builder rows = IntStream.builder();
      IntStream.Builder columns = IntStream.builder();
      DoubleStream.Builder numbers = DoubleStream.builder();
      sparse.forEach(
          (row, column, real, imaginary) -> {
            rows.add(row);
            columns.add(column);
            numbers.add(real);
          });
      return StoredArray.ofCells(
          sparse.getDimensions(),
          new int[][] {rows.build().toArray(), columns.build().toArray()},
          numbers.build().toArray());
    }
    if (value instanceof Matrix matrix && !matrix.isComplex()) {
      return StoredArray.ofColumnMajor(
          Vectors.of(matrix.getNumElements(), matrix::getDouble), matrix.getDimensions());
    }
    if (value instanceof Cell cell
        && IntStream.range(0, cell.getNumElements()).allMatch(i -> cell.get(i) instanceof Char)) {
      return StoredArray.ofText(
          IntStream.range(0, cell.getNumElements())
              .mapToObj(i -> cell.getChar(i).asCharSequence().toString())
              .toList());
    }
    if (value instanceof Char text) {
      return StoredArray.ofText(text.asCharSequence().toString());
    }
    throw new InputException(NO_ARRAY);
  }

  private static Map<String, Supplier<StoredArray>> readHdf5(Path file, Predicate<String> wanted)
      throws IOException {
    Map<String, Supplier<StoredArray>> arrays = new LinkedHashMap<>();
    try (var hdf = new HdfFile(file)) {
      for (var node : hdf) {
        if (!node.getName().startsWith("#")) {
          arrays.put(
              node.getName(), ArrayArchive.attempt(node.getName(), wanted, () -> variable(node)));
        }
      }
    }
    return arrays;
  }

  private static StoredArray variable(Node node) {
    var attribute = node.getAttribute("MATLAB_class");
    String type = attribute == null ? "" : attribute.getData().toString();
    var rows = node.getAttribute("MATLAB_sparse");
    if (node instanceof Group parts && rows != null) {
      int[] pointers = whole(part(parts, "jc"));
      double[] numbers = part(parts, "data");
      return StoredArray.ofCells(
          new int[] {((Number) rows.getData()).intValue(), pointers.length - 1},
          new int[][] {whole(part(parts, "ir")), SparseArchive.rows(pointers, numbers.length)},
          numbers);
    }
    if (type.equals("char")) {
      int[] letters = node.getAttribute("MATLAB_empty") == null ? whole(real(node)) : new int[0];
      return StoredArray.ofText(new String(letters, 0, letters.length));
    }
    if (!(node instanceof Dataset data)
        || !type.matches("double|single|u?int\\d+|logical")
        || node.getAttribute("MATLAB_empty") != null) {
      throw new InputException(NO_ARRAY);
    }
    // HDF5 lists MATLAB's axes in reverse.
    return StoredArray.of(real(data), data.getDimensions()).transposed();
  }

  /** A sparse matrix of zeros has neither values nor rows. */
  private static double[] part(Group matrix, String name) {
    var node = matrix.getChildren().get(name);
    return node == null ? new double[0] : real(node);
  }

  private static double[] real(Node node) {
    if (node instanceof Dataset data
        && (data.getJavaType().isPrimitive()
            || Number.class.isAssignableFrom(data.getJavaType()))) {
      return Hdf5.numbers(data);
    }
    throw new InputException(NO_ARRAY);
  }

  private static int[] whole(double[] numbers) {
    return Arrays.stream(numbers).mapToInt(number -> (int) number).toArray();
  }

  public static void write(Map<String, StoredArray> arrays, OutputStream out) throws IOException {
    try (Mat5File mat = Mat5.newMatFile()) {
      arrays.forEach(
          (name, array) -> mat.addArray(name, array.isText() ? cell(array.text()) : matrix(array)));
      long size = mat.getUncompressedSerializedSize();
      Memory.doubles("A MAT file", (double) size, "Write .npz instead.");
      ByteBuffer bytes = ByteBuffer.allocate((int) size + HEADER);
      Mat5.newWriter(Sinks.wrap(bytes)).setDeflateLevel(0).writeMat(mat);
      // The library's own description holds the date.
      out.write(
          String.format(
                  Locale.ROOT,
                  "%-" + DESCRIPTION + "s",
                  "MATLAB 5.0 MAT-file, written by FlowTensor")
              .getBytes(StandardCharsets.US_ASCII));
      out.write(bytes.array(), DESCRIPTION, bytes.position() - DESCRIPTION);
    }
  }

  private static Cell cell(List<String> text) {
    Cell cell = Mat5.newCell(text.size(), 1);
    IntStream.range(0, text.size())
        .forEach(i -> cell.set(i, Mat5.newString(text.get(i), CharEncoding.Utf8)));
    return cell;
  }

  private static Matrix matrix(StoredArray array) {
    int[] shape = array.shape();
    Matrix matrix =
        Mat5.newMatrix(
            IntStream.range(0, Math.max(2, shape.length))
                .map(n -> n < shape.length ? shape[n] : 1)
                .toArray());
    double[] byColumns = array.transposed().numbers();
    IntStream.range(0, byColumns.length).forEach(i -> matrix.setDouble(i, byColumns[i]));
    return matrix;
  }
}
