package org.flowtensor.decompose;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.descriptive.rank.Median;
import org.flowtensor.InputException;
import org.flowtensor.decompose.internal.forecast.OnlineFactors;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Lists;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Card;
import org.flowtensor.internal.display.Summarised;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.internal.display.Text;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.CpTensor;
import org.flowtensor.tensor.Tensor;
import org.flowtensor.tensor.internal.Shape;
import tech.tablesaw.api.BooleanColumn;
import tech.tablesaw.api.Table;

/**
 * A CP model that follows a tensor as slices arrive along one axis, by online CP (Zhou, Vinh,
 * Bailey, Jia and Davidson 2016, doi:10.1145/2939672.2939763). Immutable: {@link #add} returns the
 * next state.
 *
 * <p>Each other axis keeps the normal equations of its factor. A new slice gets its least-squares
 * row, adds its part to those equations, and they are solved again; earlier rows stay. That costs
 * the slice's cells times the rank times the order. Updates are by least squares with no bounds,
 * whatever the first model was.
 */
public final class CpStream extends Summarised {
  /**
   * A slice is odd if its error lies this many robust deviations above the median of those before.
   */
  private static final double ODD = 4;

  private record Slice(String label, double[] row, double error, double norm, boolean odd) {}

  private final String name;
  private final List<String> order;
  private final List<Axis> others;
  private final OnlineFactors factors;
  private final List<Slice> slices;
  private final double kept;

  private CpStream(
      String name,
      List<String> order,
      List<Axis> others,
      OnlineFactors factors,
      List<Slice> slices,
      double kept) {
    this.name = name;
    this.order = order;
    this.others = others;
    this.factors = factors;
    this.slices = slices;
    this.kept = kept;
  }

  /**
   * Starts from a model and the data that it was fitted to, which show how well a usual slice fits.
   * New slices arrive along {@code axis}.
   *
   * @throws InputException if the data's axes or labels are not the model's
   */
  public static CpStream of(CpModel model, Tensor data, String axis) {
    CpTensor cp = model.cpTensor();
    if (!cp.axes().equals(data.axes())) {
      throw new InputException(
          "The model is of "
              + new Shape(cp.axes())
              + ", and the data's axes or labels differ. Give the tensor that it was fitted to.");
    }
    Axis time = data.axis(axis);
    List<Axis> others = data.axes().stream().filter(each -> !each.equals(time)).toList();
    double[] all = cp.factor(axis).values();
    double[] weights = cp.weights();
    double[][] rows = new double[time.size()][];
    Arrays.setAll(
        rows, t -> Vectors.of(weights.length, r -> all[t * weights.length + r] * weights[r]));
    var factors =
        OnlineFactors.of(
            others.stream().map(each -> cp.factor(each.name()).values()).toArray(double[][]::new),
            rows);
    List<Slice> slices =
        IntStream.range(0, rows.length)
            .mapToObj(
                t ->
                    new Slice(
                        time.label(t),
                        rows[t],
                        factors.error(data.select(axis, time.label(t)).values(), rows[t]),
                        size(data.select(axis, time.label(t))),
                        false))
            .toList();
    return new CpStream(axis, new Shape(data.axes()).names(), others, factors, slices, 1);
  }

  /**
   * The forgetting factor: the share of its weight that the past keeps at each new slice; 1 by
   * default.
   *
   * @throws InputException if it is not above 0 and at most 1
   */
  public CpStream memory(double share) {
    return new CpStream(
        name,
        order,
        others,
        factors,
        slices,
        Checks.share("The memory", Checks.positive("The memory", share)));
  }

  /**
   * The stream with one more slice, which has the other axes and may have missing cells.
   *
   * @throws InputException if its axes differ, its label is taken, or it has fewer observed cells
   *     than the rank
   */
  public CpStream add(String label, Tensor slice) {
    if (!Set.copyOf(slice.axes()).equals(Set.copyOf(others))) {
      throw new InputException(
          "Slice "
              + label
              + " is "
              + new Shape(slice.axes())
              + "; it must have the axes and labels of "
              + new Shape(others)
              + ", with the labels in the same order. See select(axis, labels).");
    }
    if (slices.stream().anyMatch(each -> each.label.equals(label))) {
      throw new InputException(
          "The stream already has a slice " + label + "; give this one another label.");
    }
    double[] values =
        slice.reorder(others.stream().map(Axis::name).toArray(String[]::new)).values();
    if (values.length - slice.missingCount() < slices.get(0).row.length) {
      throw new InputException(
          "Slice "
              + label
              + " has fewer observed cells than the model has components. Leave it out.");
    }
    double[] row = factors.row(values);
    double error = factors.error(values, row);
    double[] earlier = slices.stream().mapToDouble(Slice::error).toArray();
    double usual = new Median().evaluate(earlier);
    double spread =
        1.4826
            * new Median().evaluate(Vectors.of(earlier.length, t -> Math.abs(earlier[t] - usual)));
    boolean odd = error > usual + ODD * Math.max(spread, 0.05 * usual) + 1e-6;
    double size = size(slice);
    odd |=
        slices.stream().allMatch(each -> size < each.norm / 2)
            || slices.stream().allMatch(each -> size > 2 * each.norm);
    return new CpStream(
        name,
        order,
        others,
        factors.with(values, row, kept),
        Lists.plus(slices, new Slice(label, row, error, size, odd)),
        kept);
  }

  private static double size(Tensor slice) {
    return slice.norm()
        / Math.sqrt(Math.max(1, new Shape(slice.axes()).cells() - slice.missingCount()));
  }

  /** The model of all slices so far. */
  public CpTensor cpTensor() {
    int rank = slices.get(0).row.length;
    Axis component = Axis.range("component", 1, rank);
    Stream<Tensor> time =
        Stream.of(
            Tensor.of(
                slices.stream().flatMapToDouble(each -> Arrays.stream(each.row)).toArray(),
                Axis.of(name, slices.stream().map(Slice::label).toList()),
                component));
    return CpTensor.of(
            Vectors.filled(rank, 1),
            Stream.concat(
                    time,
                    IntStream.range(0, others.size())
                        .mapToObj(n -> Tensor.of(factors.factor(n), others.get(n), component)))
                .toArray(Tensor[]::new))
        .reorder(order.toArray(String[]::new));
  }

  /**
   * A row for each slice: its {@code label}, its relative {@code error} under the model as it was
   * when the slice came, and whether it is {@code odd}. An added slice is odd if its error exceeds
   * the median of the earlier errors by both 20% and four robust standard deviations; or if its
   * root mean square is under half, or over twice, that of every earlier slice.
   */
  public Table slices() {
    return Table.create(
        "slices",
        Tables.text("label", slices.size(), t -> slices.get(t).label),
        Tables.numbers("error", slices.size(), t -> slices.get(t).error),
        BooleanColumn.create("odd", slices.stream().map(Slice::odd).toList()));
  }

  @Override
  protected Card card() {
    List<String> odd = slices.stream().filter(Slice::odd).map(Slice::label).toList();
    return new Card("CP of " + new Shape(others) + ", streaming along " + name)
        .row("slices", slices.size())
        .row("relative error of the last", slices.get(slices.size() - 1).error)
        .warnings(
            odd.isEmpty()
                ? List.of()
                : List.of(
                    "The model does not fit "
                        + Text.count(odd.size(), "slice")
                        + "; the last is "
                        + odd.get(odd.size() - 1)
                        + "."));
  }
}
