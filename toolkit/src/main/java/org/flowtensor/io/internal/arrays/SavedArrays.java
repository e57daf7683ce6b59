package org.flowtensor.io.internal.arrays;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.decompose.CpModel;
import org.flowtensor.decompose.Decomposition;
import org.flowtensor.decompose.TrainModel;
import org.flowtensor.decompose.TuckerModel;
import org.flowtensor.decompose.internal.FitReport;
import org.flowtensor.decompose.internal.FittedCp;
import org.flowtensor.decompose.internal.FittedModel;
import org.flowtensor.decompose.internal.FittedTrain;
import org.flowtensor.decompose.internal.FittedTucker;
import org.flowtensor.decompose.internal.Ring;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Text;
import org.flowtensor.optimize.StopReason;
import org.flowtensor.optimize.internal.Run;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.CpTensor;
import org.flowtensor.tensor.Tensor;
import org.flowtensor.tensor.internal.Shape;

/** Our tensors and models as named arrays, in the layout of docs/tensor-files.md. */
public final class SavedArrays {
  static final int VERSION = 1;
  public static final String VERSION_KEY = "flowtensor_format";

  private final Map<String, StoredArray> arrays = new LinkedHashMap<>();

  private SavedArrays(String kind, List<Axis> axes, List<String> notes) {
    var shape = new Shape(axes);
    arrays.put(VERSION_KEY, StoredArray.ofIntegers(IntStream.of(VERSION)));
    arrays.put("kind", StoredArray.ofText(kind));
    arrays.put("shape", StoredArray.ofIntegers(Arrays.stream(shape.sizes()), shape.order()));
    arrays.put("axis_names", StoredArray.ofText(shape.names()));
    IntStream.range(0, axes.size())
        .filter(n -> !axes.get(n).isNumbered())
        .forEach(n -> arrays.put("labels_" + n, StoredArray.ofText(axes.get(n).labels())));
    arrays.put("notes", StoredArray.ofText(notes));
  }

  private void put(String name, Tensor tensor) {
    arrays.put(name, StoredArray.of(tensor.values(), tensor.shape()));
  }

  private void putEach(String prefix, List<Axis> axes, Function<String, Tensor> part) {
    IntStream.range(0, axes.size()).forEach(n -> put(prefix + n, part.apply(axes.get(n).name())));
  }

  public static Map<String, StoredArray> of(Tensor tensor) {
    var saved =
        new SavedArrays(tensor.isSparse() ? "sparse" : "dense", tensor.axes(), tensor.notes());
    if (tensor.isSparse()) {
      double[] values = tensor.nonZeroValues();
      saved.arrays.put(
          "indices",
          StoredArray.ofIntegers(
              Stream.of(tensor.nonZeroIndices()).flatMapToInt(Arrays::stream),
              tensor.order(),
              values.length));
      saved.arrays.put(
          "values",
          new StoredArray(new int[] {values.length}, values, List.of(), values.length == 0));
    } else {
      saved.put("values", tensor);
    }
    return saved.arrays;
  }

  public static Map<String, StoredArray> of(Decomposition model) {
    List<Axis> axes = model.axes();
    var saved =
        new SavedArrays(
            model instanceof CpModel ? "cp" : model instanceof TuckerModel ? "tucker" : "train",
            axes,
            model.warnings());
    if (model instanceof CpModel cp) {
      saved.arrays.put("weights", StoredArray.of(cp.weights(), cp.rank()));
      saved.putEach("factor_", axes, cp::factor);
      cp.divergence()
          .ifPresent(value -> saved.arrays.put("divergence", StoredArray.of(new double[] {value})));
    } else if (model instanceof TuckerModel tucker) {
      saved.put("core", tucker.core());
      saved.putEach("factor_", axes, tucker::factor);
    } else {
      saved.putEach("core_", axes, ((TrainModel) model)::core);
    }
    // The seconds are left out, so that the same fit gives the same bytes.
    Run run = ((FittedModel) model).report().run();
    int measures = run.measures().size();
    saved.arrays.put("method", StoredArray.ofText(model.method()));
    saved.arrays.put("relative_error", StoredArray.of(new double[] {model.relativeError()}));
    saved.arrays.put(
        "stop_reason", StoredArray.ofText(run.reason().name().toLowerCase(Locale.ROOT)));
    saved.arrays.put("trace_columns", StoredArray.ofText(run.measures()));
    saved.arrays.put(
        "trace",
        StoredArray.of(
            run.rows().stream().flatMapToDouble(row -> Arrays.stream(row, 0, measures)).toArray(),
            run.rows().size(),
            measures));
    return saved.arrays;
  }

  static void requireKnown(double version) {
    if (version != VERSION) {
      throw new InputException(
          "its format version is "
              + Text.exact(version)
              + ", and this FlowTensor reads version "
              + VERSION
              + ". Update FlowTensor.");
    }
  }

  private static List<Axis> axes(ArrayArchive file) {
    requireKnown(file.number(VERSION_KEY));
    int[] sizes = file.integers("shape");
    List<String> names = file.get("axis_names").text();
    Checks.size("Array 'axis_names'", names.size(), sizes.length, "axes");
    return IntStream.range(0, sizes.length)
        .mapToObj(
            n ->
                file.has("labels_" + n)
                    ? Axis.of(names.get(n), file.get("labels_" + n).text())
                    : Axis.of(names.get(n), sizes[n]))
        .toList();
  }

  public static Tensor tensor(ArrayArchive file) {
    List<Axis> axes = axes(file);
    String kind = file.word("kind");
    if (!kind.equals("dense") && !kind.equals("sparse")) {
      throw new InputException(
          "it holds a model, not a tensor. Read it with TensorFiles.readModel, and call"
              + " toTensor().");
    }
    double[] values = file.numbers("values");
    if (kind.equals("dense")) {
      return Tensor.of(values, axes).addNotes(file.get("notes").text());
    }
    int[] flat = file.integers("indices");
    Checks.size("Array 'indices'", flat.length, axes.size() * values.length, "axes of each value");
    int[][] indices =
        IntStream.range(0, axes.size())
            .mapToObj(n -> Arrays.copyOfRange(flat, n * values.length, (n + 1) * values.length))
            .toArray(int[][]::new);
    return Tensor.builder(axes.toArray(Axis[]::new))
        .addAll(indices, values)
        .build()
        .sparse()
        .addNotes(file.get("notes").text());
  }

  public static Decomposition model(ArrayArchive file) {
    if (!file.has(VERSION_KEY) || !file.has("method")) {
      throw new InputException(
          "it holds no model that FlowTensor saved. Read a tensor with TensorFiles.read.");
    }
    List<Axis> axes = axes(file);
    var report =
        new FitReport(
            file.word("method"),
            run(file),
            file.number("relative_error"),
            file.get("notes").text());
    String kind = file.word("kind");
    double[][] parts =
        IntStream.range(0, axes.size())
            .mapToObj(n -> file.numbers((kind.equals("train") ? "core_" : "factor_") + n))
            .toArray(double[][]::new);
    return switch (kind) {
      case "cp" -> {
        double[] weights = file.numbers("weights");
        Tensor[] factors =
            IntStream.range(0, parts.length)
                .mapToObj(
                    n -> Tensor.of(parts[n], axes.get(n), Axis.of("component", weights.length)))
                .toArray(Tensor[]::new);
        yield new FittedCp(
            report,
            CpTensor.of(weights, factors),
            file.has("divergence")
                ? OptionalDouble.of(file.number("divergence"))
                : OptionalDouble.empty());
      }
      case "tucker" -> new FittedTucker(report, axes, file.numbers("core"), parts);
      case "train" -> {
        int[] bonds =
            IntStream.range(0, parts.length)
                .map(n -> Arrays.stream(file.get("core_" + n).shape()).findFirst().orElse(1))
                .toArray();
        IntStream.range(0, parts.length)
            .forEach(
                n ->
                    Checks.size(
                        "Array 'core_" + n + "'",
                        parts[n].length,
                        Math.max(1, bonds[n] * axes.get(n).size() * bonds[(n + 1) % bonds.length]),
                        "cells between its bonds"));
        yield new FittedTrain(report, axes, Ring.ofStandard(parts, bonds));
      }
      default -> throw Checks.unknown("kind of model", kind, List.of("cp", "tucker", "train"));
    };
  }

  private static Run run(ArrayArchive file) {
    List<String> measures = file.get("trace_columns").text();
    int width = Checks.atLeast("The number of trace columns", measures.size(), 1);
    double[] trace = file.numbers("trace");
    List<String> reasons =
        Stream.of(StopReason.values())
            .map(reason -> reason.name().toLowerCase(Locale.ROOT))
            .toList();
    String reason = file.word("stop_reason");
    if (!reasons.contains(reason)) {
      throw Checks.unknown("stop reason", reason, reasons);
    }
    return new Run(
        StopReason.valueOf(reason.toUpperCase(Locale.ROOT)),
        0,
        measures,
        IntStream.range(0, Checks.atLeast("The number of trace rows", trace.length / width, 1))
            .mapToObj(row -> Vectors.of(width + 1, m -> m < width ? trace[row * width + m] : 0))
            .toList());
  }
}
