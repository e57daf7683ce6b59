package org.flowtensor.plot;

import java.awt.Graphics2D;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Text;
import org.flowtensor.plot.ChartData.Kind;
import org.flowtensor.plot.ChartData.Series;
import org.flowtensor.tensor.Tensor;

/**
 * Lines, points or bars on two axes. Series differ in dash, marker or hatching as well as colour.
 * Immutable: each setting returns a new chart.
 */
public final class Chart extends Figure {
  final ChartData data;

  Chart(Frame frame, ChartData data) {
    super(frame);
    this.data = data;
  }

  static Chart of(Kind kind, List<Series> series, ChartData.Dimension x, String yLabel) {
    return new Chart(
        Frame.of("", 640, 400),
        new ChartData(kind, series, x, ChartData.Dimension.of(yLabel), List.of()));
  }

  @Override
  Chart with(Frame changed) {
    return new Chart(changed, data);
  }

  @Override
  public Chart title(String title) {
    return (Chart) super.title(title);
  }

  @Override
  public Chart size(int width, int height) {
    return (Chart) super.size(width, height);
  }

  @Override
  public Chart fontSize(double points) {
    return (Chart) super.fontSize(points);
  }

  @Override
  public Chart oneColumn() {
    return (Chart) super.oneColumn();
  }

  @Override
  public Chart twoColumns() {
    return (Chart) super.twoColumns();
  }

  @Override
  public Chart interactive() {
    return (Chart) super.interactive();
  }

  /** A copy with this title, and its unit, on the x axis. */
  public Chart xLabel(String label) {
    return new Chart(frame, data.withAxes(data.x().labelled(label), data.y()));
  }

  /** A copy with this title, and its unit, on the y axis. */
  public Chart yLabel(String label) {
    return new Chart(frame, data.withAxes(data.x(), data.y().labelled(label)));
  }

  /** A copy with a logarithmic x axis. */
  public Chart logX() {
    return new Chart(frame, data.withAxes(data.x().logarithmic(), data.y()));
  }

  /** A copy with a logarithmic y axis. */
  public Chart logY() {
    return new Chart(frame, data.withAxes(data.x(), data.y().logarithmic()));
  }

  /**
   * A copy whose x axis has these ends; what lies beyond is cut off. By default it fits the data.
   */
  public Chart xRange(double low, double high) {
    return new Chart(frame, data.withAxes(data.x().between(low, high), data.y()));
  }

  /**
   * A copy whose y axis has these ends; what lies beyond is cut off. By default it fits the data.
   */
  public Chart yRange(double low, double high) {
    return new Chart(frame, data.withAxes(data.x(), data.y().between(low, high)));
  }

  /**
   * A copy of a scatter plot with the line y = x.
   *
   * @throws InputException if the chart is of lines or bars
   */
  public Chart diagonal() {
    if (data.kind() == Kind.BARS || data.kind() == Kind.LINES) {
      throw new InputException("Only a scatter plot takes a diagonal; use Plots.scatter.");
    }
    return new Chart(
        frame,
        new ChartData(Kind.POINTS_WITH_DIAGONAL, data.series(), data.x(), data.y(), data.rules()));
  }

  /** A copy with a reference line at this y, such as 0. Its label may be empty. */
  public Chart horizontalLine(double y, String label) {
    return ruled(new ChartData.Rule(false, y, label));
  }

  /**
   * A copy with a reference line at this x. On an axis of categories, x is the position, counted
   * from 0.
   */
  public Chart verticalLine(double x, String label) {
    return ruled(new ChartData.Rule(true, data.x().position(x), label));
  }

  private Chart ruled(ChartData.Rule rule) {
    return new Chart(
        frame,
        new ChartData(
            data.kind(),
            data.series(),
            data.x(),
            data.y(),
            Stream.concat(data.rules().stream(), Stream.of(rule)).toList()));
  }

  /**
   * A copy with these names in the legend, one for each series.
   *
   * @throws InputException if their number is not that of the series
   */
  public Chart legend(String... names) {
    Checks.size("The legend", names.length, data.series().size(), "series");
    List<Series> named = new ArrayList<>();
    for (Series each : data.series()) {
      named.add(new Series(names[named.size()], each.x(), each.y(), each.low(), each.high()));
    }
    return new Chart(frame, data.withSeries(named));
  }

  /**
   * A copy with one more series.
   *
   * @throws InputException if the chart is of bars
   */
  public Chart add(String name, double[] xs, double[] ys) {
    if (data.kind() == Kind.BARS) {
      throw new InputException("To add bars, name more columns in Plots.bars.");
    }
    List<Series> more = new ArrayList<>(data.series());
    more.add(Series.of(name, xs.clone(), ys.clone()));
    return new Chart(frame, data.withSeries(more));
  }

  /**
   * A copy with one more series: a function, at the first series' x values.
   *
   * @throws InputException if the chart is of bars
   */
  public Chart add(String name, DoubleUnaryOperator function) {
    double[] xs = data.series().get(0).x();
    return add(name, xs, Arrays.stream(xs).map(function).toArray());
  }

  /**
   * A copy with an error band around the named series: shaded around a line, and as whiskers on
   * points and bars. Give both ends for each of its points; NaN leaves a gap.
   *
   * @throws InputException if the series is unknown, the lengths differ from its own, or an end is
   *     infinite or out of order
   */
  public Chart band(String series, double[] low, double[] high) {
    List<Series> all = new ArrayList<>(data.series());
    List<String> names = all.stream().map(Series::name).toList();
    int index = names.contains(series) ? names.indexOf(series) : names.indexOf(Theme.label(series));
    if (index < 0) {
      throw Checks.unknown("series", series, names);
    }
    Series own = all.get(index);
    Checks.size("The band's low end", low.length, own.x().length, "points of '" + series + "'");
    Checks.size("The band's high end", high.length, own.x().length, "points of '" + series + "'");
    for (int i = 0; i < low.length; i++) {
      if (low[i] > high[i] || Double.isInfinite(low[i]) || Double.isInfinite(high[i])) {
        throw new InputException(
            "Row "
                + i
                + " of the band runs from "
                + Text.exact(low[i])
                + " to "
                + Text.exact(high[i])
                + "; give finite ends, the low one first.");
      }
    }
    all.set(index, new Series(own.name(), own.x(), own.y(), low.clone(), high.clone()));
    return new Chart(frame, data.withSeries(all));
  }

  /** The same with the band's half width at each point, such as twice a standard error. */
  public Chart band(String series, Tensor halfWidth) {
    Series own =
        data.series().stream()
            .filter(each -> each.name().equals(series) || each.name().equals(Theme.label(series)))
            .findFirst()
            .orElseThrow(
                () ->
                    Checks.unknown(
                        "series", series, data.series().stream().map(Series::name).toList()));
    List<String> along = data.x().categories();
    if (halfWidth.order() != 1
        || (!along.isEmpty() && !along.equals(halfWidth.axes().get(0).labels()))) {
      throw new InputException(
          "A band needs a tensor of one axis, with the labels of the chart's x axis in their order."
              + " Use select first.");
    }
    Checks.size("The band", halfWidth.shape()[0], own.y().length, "points of '" + series + "'");
    return band(
        series,
        Vectors.difference(own.y(), halfWidth.values()),
        Vectors.total(own.y(), halfWidth.values()));
  }

  @Override
  Chart sharing(List<Figure> others) {
    List<ChartData> all =
        others.stream().filter(Chart.class::isInstance).map(each -> ((Chart) each).data).toList();
    return new Chart(
        frame,
        data.withAxes(
                data.x()
                    .alsoHolding(
                        all.stream()
                            .filter(each -> each.x().isLike(data.x()))
                            .flatMapToDouble(ChartData::xValues)),
                data.y()
                    .alsoHolding(
                        all.stream()
                            .filter(each -> each.y().isLike(data.y()))
                            .flatMapToDouble(ChartData::yValues)))
            .lookingLike(all));
  }

  @Override
  void draw(Graphics2D g, double width, double height) {
    new ChartPainter(data).draw(g, width, height);
  }

  @Override
  LiveView live() {
    return LiveCharts.of(data);
  }
}
