package org.flowtensor.plot;

import java.awt.Graphics2D;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.display.Text;

/** Lines, points or bars on two axes. Immutable: each setting returns a new chart. */
public final class Chart extends Figure {
  private final Kind kind;
  private final List<Series> series;
  private final Axis x;
  private final Axis y;

  enum Kind {
    LINES,
    POINTS,
    POINTS_WITH_DIAGONAL,
    BARS
  }

  record Series(String name, double[] x, double[] y) {}

  /** If there are any, {@code categories} names the positions 0, 1, 2 and so on. */
  record Axis(String label, boolean log, List<String> categories) {
    static Axis of(String label) {
      return new Axis(label, false, List.of());
    }
  }

  Chart(Frame frame, Kind kind, List<Series> series, Axis x, Axis y) {
    super(frame);
    if (kind == Kind.BARS && (x.log || y.log)) {
      throw new InputException("Bars start at 0, which a log axis cannot show; use Plots.scatter.");
    }
    if (kind == Kind.POINTS_WITH_DIAGONAL && x.log != y.log) {
      throw new InputException(
          "A diagonal needs two axes of one kind; call logX and logY before diagonal.");
    }
    this.kind = kind;
    this.series = series;
    this.x = x;
    this.y = y;
    for (Series each : series) {
      Checks.size("y of '" + each.name + "'", each.y.length, each.x.length, "x values");
      check(each, each.x, x);
      check(each, each.y, y);
    }
  }

  private static void check(Series series, double[] values, Axis axis) {
    if (Arrays.stream(values).allMatch(Double::isNaN)) {
      throw new InputException("'" + series.name + "' has no values to plot.");
    }
    for (int i = 0; i < values.length; i++) {
      if (Double.isInfinite(values[i]) || (axis.log && values[i] <= 0)) {
        throw new InputException(
            "Row "
                + i
                + " of '"
                + series.name
                + "' is "
                + Text.exact(values[i])
                + ", which "
                + (axis.log ? "a log" : "an")
                + " axis cannot show; filter it out.");
      }
    }
  }

  @Override
  public Chart title(String title) {
    return new Chart(frame.titled(title), kind, series, x, y);
  }

  @Override
  public Chart size(int width, int height) {
    return new Chart(frame.sized(width, height), kind, series, x, y);
  }

  /** A copy with this title, and its unit, on the x axis. */
  public Chart xLabel(String label) {
    return new Chart(frame, kind, series, new Axis(label, x.log, x.categories), y);
  }

  /** A copy with this title, and its unit, on the y axis. */
  public Chart yLabel(String label) {
    return new Chart(frame, kind, series, x, new Axis(label, y.log, y.categories));
  }

  /** A copy with a logarithmic x axis. */
  public Chart logX() {

    return new Chart(frame, kind, series, new Axis(x.label, true, x.categories), y);
  }

  /** A copy with a logarithmic y axis. */
  public Chart logY() {
    return new Chart(frame, kind, series, x, new Axis(y.label, true, y.categories));
  }

  /** A copy of a scatter plot with the line y = x. */
  public Chart diagonal() {
    if (kind == Kind.BARS || kind == Kind.LINES) {
      throw new InputException("Only a scatter plot takes a diagonal; use Plots.scatter.");
    }
    return new Chart(frame, Kind.POINTS_WITH_DIAGONAL, series, x, y);
  }

  /** A copy with these names in the legend, one for each series. */
  public Chart legend(String... names) {
    Checks.size("The legend", names.length, series.size(), "series");
    return new Chart(
        frame,
        kind,
        IntStream.range(0, names.length)
            .mapToObj(i -> new Series(names[i], series.get(i).x, series.get(i).y))
            .toList(),
        x,
        y);
  }

  /** A copy with one more series. */
  public Chart add(String name, double[] xs, double[] ys) {
    if (kind == Kind.BARS) {
      throw new InputException("To add bars, name more columns in Plots.bars.");
    }
    return new Chart(
        frame,
        kind,
        Stream.concat(series.stream(), Stream.of(new Series(name, xs.clone(), ys.clone())))
            .toList(),
        x,
        y);
  }

  @Override
  void draw(Graphics2D g, int width, int height) {
    new ChartPainter(kind, series, x, y).draw(g, width, height);
  }
}
