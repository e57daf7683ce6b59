package org.flowtensor.plot;

import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.display.Text;

/**
 * What a {@link Chart} shows, checked.
 *
 * @param looks the names of series, in the order of the theme's looks; if empty, the series' own
 *     order
 */
record ChartData(
    Kind kind,
    List<Series> series,
    Dimension x,
    Dimension y,
    List<Rule> rules,
    List<String> looks) {
  ChartData(Kind kind, List<Series> series, Dimension x, Dimension y, List<Rule> rules) {
    this(kind, series, x, y, rules, List.of());
  }

  /** The number of a series' colour, dash and marker. */
  int look(int index) {
    return looks.isEmpty() ? index : looks.indexOf(series.get(index).name);
  }

  /**
   * The same with one look for each name among the charts that have a legend, if the looks suffice.
   */
  ChartData lookingLike(List<ChartData> all) {
    List<String> names =
        all.stream()
            .filter(each -> each.series.size() > 1)
            .flatMap(each -> each.series.stream())
            .map(Series::name)
            .distinct()
            .toList();
    boolean serves =
        series.size() > 1
            && names.size() <= TensorCharts.MOST_LINES
            && series.stream().map(Series::name).distinct().count() == series.size();
    return new ChartData(kind, series, x, y, rules, serves ? names : List.of());
  }

  enum Kind {
    LINES,
    POINTS,
    POINTS_WITH_DIAGONAL,
    BARS
  }

  /** {@code low} and {@code high} are an error band, or are empty. */
  record Series(String name, double[] x, double[] y, double[] low, double[] high) {
    static Series of(String name, double[] x, double[] y) {
      return new Series(name, x, y, new double[0], new double[0]);
    }
  }

  /**
   * One axis.
   *
   * @param categories if there are any, the names of the positions 0, 1, 2 and so on
   * @param range its two ends, or empty to fit the data
   * @param holding further values that it must hold, if it fits the data
   */
  record Dimension(
      String label,
      boolean log,
      List<String> categories,
      List<Double> range,
      List<Double> holding) {
    static Dimension of(String label, List<String> categories) {
      return new Dimension(label, false, categories, List.of(), List.of());
    }

    static Dimension of(String label) {
      return of(label, List.of());
    }

    Dimension labelled(String text) {
      return new Dimension(text, log, categories, range, holding);
    }

    Dimension logarithmic() {
      return new Dimension(label, true, categories, range, holding);
    }

    Dimension between(double low, double high) {
      Checks.positive("The range's high end less its low end", high - low);
      return new Dimension(label, log, categories, List.of(position(low), position(high)), holding);
    }

    Dimension alsoHolding(DoubleStream values) {
      var ends = values.filter(this::canShow).summaryStatistics();
      return new Dimension(label, log, categories, range, List.of(ends.getMin(), ends.getMax()));
    }

    /**
     * Where a value lies. Among categories that are rising numbers, it lies between its neighbours.
     */
    double position(double value) {
      double[] at = TensorCharts.numbers(categories).orElse(new double[0]);
      if (at.length < 2) {
        return at.length == 0 ? value : value - at[0];
      }
      int found = Arrays.binarySearch(at, value);
      int k = Math.max(0, Math.min(at.length - 2, found >= 0 ? found : -found - 2));
      return k + (value - at[k]) / (at[k + 1] - at[k]);
    }

    boolean canShow(double value) {
      return Double.isFinite(value) && !(log && value <= 0);
    }

    /** Whether another axis shows the same quantity. */
    boolean isLike(Dimension other) {
      return label.equals(other.label) && log == other.log && categories.equals(other.categories);
    }
  }

  /** A reference line. */
  record Rule(boolean vertical, double value, String label) {}

  ChartData {
    if (kind == Kind.BARS && (x.log || y.log)) {
      throw new InputException("Bars start at 0, which a log axis cannot show; use Plots.scatter.");
    }
    if (kind == Kind.POINTS_WITH_DIAGONAL && x.log != y.log) {
      throw new InputException(
          "A diagonal needs two axes of one kind; call logX and logY before diagonal.");
    }
    for (Series each : series) {
      Checks.size("y of '" + each.name + "'", each.y.length, each.x.length, "x values");
      check(each.name, each.x, x);
      check(each.name, each.y, y);
    }
    rules.forEach(
        rule -> check("the reference line", new double[] {rule.value}, rule.vertical ? x : y));
    for (Dimension axis : List.of(x, y)) {
      axis.range.forEach(end -> check("the range", new double[] {end}, axis));
    }
  }

  private static void check(String name, double[] values, Dimension axis) {
    if (Arrays.stream(values).allMatch(Double::isNaN)) {
      throw new InputException("'" + name + "' has no values to plot.");
    }
    for (int i = 0; i < values.length; i++) {
      if (!Double.isNaN(values[i]) && !axis.canShow(values[i])) {
        throw new InputException(
            "Row "
                + i
                + " of '"
                + name
                + "' is "
                + Text.exact(values[i])
                + ", which "
                + (axis.log ? "a log" : "an")
                + " axis cannot show; filter it out.");
      }
    }
  }

  ChartData withSeries(List<Series> changed) {
    return new ChartData(kind, List.copyOf(changed), x, y, rules);
  }

  ChartData withAxes(Dimension across, Dimension up) {
    return new ChartData(kind, series, across, up, rules);
  }

  DoubleStream xValues() {
    return values(series.stream().map(Series::x), Rule::vertical);
  }

  DoubleStream yValues() {
    return values(
        series.stream().flatMap(each -> Stream.of(each.y, each.low, each.high)),
        rule -> !rule.vertical);
  }

  private DoubleStream values(Stream<double[]> data, Predicate<Rule> own) {
    return DoubleStream.concat(
        data.flatMapToDouble(Arrays::stream), rules.stream().filter(own).mapToDouble(Rule::value));
  }

  Scale across() {
    return kind == Kind.BARS && x.range.isEmpty()
        ? new Scale(-0.5, x.categories.size() - 0.5, false)
        : scale(x, xValues());
  }

  Scale up() {
    if (kind != Kind.BARS || !y.range.isEmpty()) {
      return scale(y, yValues());
    }
    Scale padded = scale(y, DoubleStream.concat(DoubleStream.of(0), yValues()));
    boolean signed =
        yValues().anyMatch(value -> value < 0) || y.holding.stream().anyMatch(value -> value < 0);
    return signed ? padded : new Scale(0, padded.high(), false);
  }

  /** With a diagonal, both axes have the same range. */
  private Scale scale(Dimension axis, DoubleStream own) {
    if (!axis.range.isEmpty()) {
      var unit = new Scale(0, 1, axis.log);
      return new Scale(
          unit.position(axis.range.get(0)), unit.position(axis.range.get(1)), axis.log);
    }
    boolean both = kind == Kind.POINTS_WITH_DIAGONAL;
    DoubleStream held =
        (both ? Stream.of(x, y) : Stream.of(axis))
            .flatMap(each -> each.holding.stream())
            .mapToDouble(v -> v);
    DoubleStream data = both ? DoubleStream.concat(xValues(), yValues()) : own;
    return Scale.around(DoubleStream.concat(data, held).filter(axis::canShow), axis.log);
  }
}
