package org.flowtensor.io.internal.arrays;

import io.jhdf.HdfFile;
import io.jhdf.api.Attribute;
import io.jhdf.api.Dataset;
import io.jhdf.api.DatasetCreationOptions;
import io.jhdf.api.Group;
import io.jhdf.api.WritableGroup;
import io.jhdf.checksum.ChecksumUtils;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.lang.reflect.Array;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.flowtensor.InputException;
import org.flowtensor.internal.AtomicFiles;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Memory;
import org.flowtensor.internal.display.Text;
import org.flowtensor.io.internal.demand.DemandFiles;
import org.flowtensor.io.internal.text.Decimals;
import org.flowtensor.io.internal.text.TextFile;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;

/**
 * Open Matrix 0.2: matrices of one shape in an HDF5 file, with lookups that label their rows and
 * columns.
 */
public final class OmxFormat {
  /** Starts the note of a file whose lookups repeat a zone or have the wrong length. */
  public static final String UNFIT = "No lookup of the OMX file names each zone once";

  private static final String MATRIX = "matrix";
  private static final int CELLS_A_CHUNK = 1 << 16;

  private OmxFormat() {}

  public static boolean isOmx(Path file) {
    return file.toString().toLowerCase(Locale.ROOT).endsWith(".omx");
  }

  /**
   * The named matrices, or all, as {@code matrix × origin × destination}.
   *
   * @param lookup the one that labels the zones; if empty, the file must leave no doubt
   */
  public static Tensor read(Path file, List<String> names, String lookup) {
    return ArrayFiles.reading(
        file,
        () -> {
          try (var hdf = new HdfFile(file)) {
            Map<String, Dataset> all = datasets(hdf, "data");
            if (all.isEmpty()) {
              throw new InputException(
                  "it has no matrix under /data, so it is no OMX file. Export it again.");
            }
            List<String> wanted = names.isEmpty() ? List.copyOf(all.keySet()) : names;
            return stack(
                wanted.stream().map(name -> named(all, MATRIX, name)).toList(),
                datasets(hdf, "lookup"),
                lookup);
          } catch (InputException e) {
            throw e;
          } catch (RuntimeException | OutOfMemoryError | StackOverflowError e) {
            throw Hdf5.damage(e);
          }
        });
  }

  /** As {@link #read}, without the axis of matrices if there is only one. */
  public static Tensor tensor(Path file, List<String> names) {
    Tensor all = read(file, names, "");
    return all.axis(MATRIX).size() > 1
        ? all
        : Tensor.of(all.values(), all.axes().subList(1, 3)).addNotes(all.notes());
  }

  private static Map<String, Dataset> datasets(HdfFile hdf, String group) {
    Map<String, Dataset> found = new TreeMap<>();
    if (hdf.getChildren().get(group) instanceof Group parent) {
      parent
          .getChildren()
          .forEach(
              (name, node) -> {
                if (node instanceof Dataset data) {
                  found.put(name, data);
                }
              });
    }
    return found;
  }

  private static Dataset named(Map<String, Dataset> all, String kind, String name) {
    return Optional.ofNullable(all.get(name))
        .orElseThrow(() -> Checks.unknown(kind, name, all.keySet()));
  }

  private static Tensor stack(List<Dataset> matrices, Map<String, Dataset> lookups, String lookup) {
    int[] shape = matrices.get(0).getDimensions();
    for (Dataset matrix : matrices) {
      if (shape.length != 2
          || !Arrays.equals(shape, matrix.getDimensions())
          || matrix.getJavaType() == String.class) {
        throw new InputException(
            "'"
                + matrix.getName()
                + "' is no matrix of numbers of the file's one shape. Export it again.");
      }
    }
    int count = StoredArray.cells("a stack of matrices", matrices.size(), shape[0], shape[1]);
    Memory.require("a stack of " + Text.count(count, "cell"), 32.0 * count, "Name fewer matrices.");
    double[] values = new double[count];
    int cells = shape[0] * shape[1];
    for (int m = 0; m < matrices.size(); m++) {
      double[] own = Hdf5.numbers(matrices.get(m));
      double code = attribute(matrices.get(m), "NA");
      double absent = matrices.get(m).getJavaType() == float.class ? (float) code : code;
      for (int i = 0; i < cells; i++) {
        values[m * cells + i] = own[i] == absent || Double.isInfinite(own[i]) ? Double.NaN : own[i];
      }
    }
    List<String> notes = new ArrayList<>();
    Map<String, Dataset> chosen =
        lookup.isEmpty()
            ? lookups
            : lookup.equals("none") && !lookups.containsKey(lookup)
                ? Map.of()
                : Map.of(lookup, named(lookups, "lookup", lookup));
    return Tensor.of(
            values,
            Axis.of(MATRIX, matrices.stream().map(Dataset::getName).toList()),
            Axis.of("origin", labels(chosen, !lookup.isEmpty(), 0, shape[0], notes)),
            Axis.of("destination", labels(chosen, !lookup.isEmpty(), 1, shape[1], notes)))
        .addNotes(notes.stream().distinct().toList());
  }

  /** A numeric attribute; NaN if there is none. */
  private static double attribute(Dataset data, String name) {
    Attribute attribute = data.getAttribute(name);
    Object value = attribute == null || attribute.isEmpty() ? "" : attribute.getData();
    Object first = value.getClass().isArray() ? Array.get(value, 0) : value;
    return first instanceof Number number ? number.doubleValue() : Decimals.plain(first.toString());
  }

  /**
   * A lookup that repeats a label, such as one of districts, cannot name zones. One of fractions,
   * such as areas, does so only if it was chosen.
   */
  private static List<String> labels(
      Map<String, Dataset> lookups, boolean chosen, int side, int size, List<String> notes) {
    Map<List<String>, String> fitting = new LinkedHashMap<>();
    lookups.forEach(
        (name, data) -> {
          if (Arrays.equals(data.getDimensions(), new int[] {size})
              && attribute(data, "DIM") != 1 - side) {
            boolean text = data.getJavaType() == String.class;
            double[] numbers = text ? new double[0] : Hdf5.numbers(data);
            List<String> labels =
                text
                    ? List.of((String[]) data.getDataFlat())
                    : Arrays.stream(numbers).mapToObj(Text::exact).toList();
            if (Set.copyOf(labels).size() == size
                && (chosen || Arrays.stream(numbers).allMatch(id -> id == Math.rint(id)))) {
              fitting.putIfAbsent(labels, name);
            }
          }
        });
    if (fitting.isEmpty()) {
      notes.add(
          (lookups.isEmpty() ? "The OMX file has no lookup" : UNFIT)
              + ", so zones are numbered from 1.");
      return IntStream.rangeClosed(1, size).mapToObj(Integer::toString).toList();
    }
    notes.add(
        "Zone ids are from the lookup '"
            + fitting.values().iterator().next()
            + "'"
            + (fitting.size() > 1
                ? DemandFiles.ONE_OF_SEVERAL + String.join(", ", fitting.values())
                : "")
            + ".");
    return fitting.keySet().iterator().next();
  }

  /** Writes a matrix, or a stack of them whose first axis names each. A missing cell is NaN. */
  public static void write(Tensor tensor, Path file) {
    int order = tensor.order();
    if (order != 2 && order != 3) {
      throw new InputException(
          file
              + ": OMX holds a matrix or a stack of them, and this tensor has "
              + order
              + " axes. Select from it, or write .npz.");
    }
    List<String> names = order == 2 ? List.of(MATRIX) : tensor.axes().get(0).labels();
    Axis rows = tensor.axes().get(order - 2);
    Axis columns = tensor.axes().get(order - 1);
    double[] values = tensor.values();
    var chunks =
        DatasetCreationOptions.builder()
            .chunkDimensions(
                Math.max(1, Math.min(rows.size(), CELLS_A_CHUNK / columns.size())), columns.size())
            .shuffle()
            .deflate(1)
            .build();
    AtomicFiles.replace(
        file,
        draft -> {
          try (var hdf = HdfFile.write(draft)) {
            hdf.putAttribute("OMX_VERSION", "0.2");
            hdf.putAttribute("SHAPE", new int[] {rows.size(), columns.size()});
            WritableGroup data = hdf.putGroup("data");
            for (int m = 0; m < names.size(); m++) {
              if (names.get(m).contains("/") || names.get(m).equals(".")) {
                throw new InputException(
                    file
                        + ": a matrix cannot be named "
                        + TextFile.quote(names.get(m))
                        + "; take the slash or the point out.");
              }
              double[][] matrix = new double[rows.size()][];
              int first = m * rows.size();
              Arrays.setAll(
                  matrix,
                  r ->
                      Arrays.copyOfRange(
                          values, (first + r) * columns.size(), (first + r + 1) * columns.size()));
              data.putDataset(names.get(m), matrix, chunks);
            }
            WritableGroup lookup = hdf.putGroup("lookup");
            if (rows.labels().equals(columns.labels())) {
              lookup.putDataset("zone", stored(rows));
            } else {
              lookup.putDataset("origin", stored(rows)).putAttribute("DIM", 0);
              lookup.putDataset("destination", stored(columns)).putAttribute("DIM", 1);
            }
          }
          markVersionAsAscii(draft);
        });
  }

  /**
   * OMX wants its version as ASCII, and jHDF marks all text as UTF-8. This clears that bit in the
   * root's header, and renews its checksum.
   */
  private static void markVersionAsAscii(Path file) throws IOException {
    try (var data = new RandomAccessFile(file.toFile(), "rw")) {
      byte[] start = new byte[(int) Math.min(data.length(), 4096)];
      data.readFully(start);
      String text = new String(start, StandardCharsets.ISO_8859_1);
      int header = text.indexOf("OHDR\2\2");
      int type = text.indexOf("OMX_VERSION\0\23\20");
      if (header < 0 || type < header) {
        throw new IOException("the HDF5 library has laid out the file in an unknown way");
      }
      ByteBuffer bytes = ByteBuffer.wrap(start).order(ByteOrder.LITTLE_ENDIAN);
      int end = header + 10 + bytes.getInt(header + 6);
      start[type + "OMX_VERSION".length() + 2] = 0;
      bytes.putInt(end, ChecksumUtils.checksum(Arrays.copyOfRange(start, header, end)));
      data.seek(0);
      data.write(start);
    }
  }

  private static Object stored(Axis axis) {
    return axis.labels().stream().allMatch(label -> label.matches("0|[1-9]\\d{0,8}"))
        ? axis.labels().stream().mapToInt(Integer::parseInt).toArray()
        : axis.labels().toArray(new String[0]);
  }
}
