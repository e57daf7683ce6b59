package org.flowtensor.plot;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.Shape;
import java.awt.geom.Path2D;
import java.awt.geom.Rectangle2D;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.flowtensor.internal.Vectors;
import org.flowtensor.plot.ChartData.Kind;
import org.flowtensor.plot.ChartData.Series;

/** Draws a chart's lines, points or bars, with their error bands. */
record SeriesPainter(ChartData data, Axes axes) {
  static final double BAR_FILL = 0.72;
  private static final int MOST_POINTS_MARKED_ON_A_LINE = 25;
  private static final int MARKS_ON_A_LONG_LINE = 7;
  private static final int CROWD = 300;
  private static final float LINE = 1.8f;

  /** How a series looks, for the legend. */
  static void sample(Graphics2D g, Kind kind, int index, double left, double y, double length) {
    g.setColor(Theme.series(index));
    if (kind == Kind.BARS) {
      bar(g, index, new Rectangle2D.Double(left + 8, y - 5.5, length - 8, 11));
    } else if (kind == Kind.LINES) {
      g.setStroke(Theme.line(index, LINE));
      g.draw(Theme.path(left, y, left + length, y));
      g.fill(Theme.marker(index, left + length / 2, y, 5.5));
    } else {
      g.fill(Theme.marker(index, left + length - 6, y, 7));
    }
  }

  void draw(Graphics2D g) {
    int count = data.series().size();
    if (data.kind() == Kind.LINES) {
      IntStream.range(0, count).forEach(i -> drawBand(g, i));
      IntStream.range(0, count).forEach(i -> drawLine(g, i));
      return;
    }
    boolean crowded = data.series().stream().mapToInt(each -> each.x().length).sum() > CROWD;
    double thickness = BAR_FILL * (axes.across(1) - axes.across(0)) / count;
    for (int i = 0; i < count; i++) {
      Series each = data.series().get(i);
      Color colour =
          crowded
              ? new Color(Theme.series(data.look(i)).getRGB() & 0x90FFFFFF, true)
              : Theme.series(data.look(i));
      for (int row : known(each.x(), each.y())) {
        double x = axes.across(each.x()[row]);
        double y = axes.up(each.y()[row]);
        if (data.kind() == Kind.BARS) {
          x += (i - (count - 1) / 2.0) * thickness;
          bar(
              g,
              data.look(i),
              new Rectangle2D.Double(
                  x - thickness / 2, Math.min(y, axes.up(0)), thickness, Math.abs(y - axes.up(0))));
          markIfCut(g, x, y);
        } else {
          g.setColor(colour);
          g.fill(Theme.marker(data.look(i), x, y, crowded ? 4 : 7));
        }
        drawWhisker(g, each, row, x);
      }
    }
  }

  /** A bar that ends outside the range gets an arrow head at the edge. */
  private void markIfCut(Graphics2D g, double x, double y) {
    double edge = Math.max(axes.box.y, Math.min(axes.box.getMaxY(), y));
    if (Math.abs(edge - y) > 0.01) {
      double base = edge + 9 * Math.signum(edge - y);
      Theme.outlined(g, Theme.polygon(x, edge, x - 6, base, x + 6, base), Color.WHITE);
    }
  }

  private static int[] known(double[] a, double[] b) {
    return IntStream.range(0, b.length).filter(row -> !Double.isNaN(a[row] + b[row])).toArray();
  }

  /** An end of a band that a log axis cannot show runs out of the box. */
  private double upOrBelow(double value) {
    return data.y().canShow(value) ? axes.up(value) : axes.box.getMaxY() + 5;
  }

  private void drawWhisker(Graphics2D g, Series series, int row, double x) {
    if (series.low().length > 0 && !Double.isNaN(series.low()[row] + series.high()[row])) {
      double low = upOrBelow(series.low()[row]);
      double high = upOrBelow(series.high()[row]);
      g.setColor(Theme.INK);
      g.setStroke(new BasicStroke(0.9f));
      g.draw(Theme.path(x - 3, low, x + 3, low, x, low, x, high, x - 3, high, x + 3, high));
    }
  }

  /** The rows with values, in runs that gaps part. */
  static List<int[]> runs(int[] rows) {
    List<int[]> runs = new ArrayList<>();
    int start = 0;
    for (int k = 1; k <= rows.length; k++) {
      if (k == rows.length || rows[k] != rows[k - 1] + 1) {
        runs.add(Arrays.copyOfRange(rows, start, k));
        start = k;
      }
    }
    return runs;
  }

  private Path2D through(Series series, int[] rows, double[] values) {
    return Theme.path(
        Vectors.of(
            2 * rows.length,
            k ->
                k % 2 == 0
                    ? axes.across(series.x()[rows[k / 2]])
                    : upOrBelow(values[rows[k / 2]])));
  }

  private void drawBand(Graphics2D g, int index) {
    Series each = data.series().get(index);
    g.setColor(new Color(Theme.series(data.look(index)).getRGB() & 0x38FFFFFF, true));
    for (int[] run : runs(known(each.x(), Vectors.total(each.low(), each.high())))) {
      Path2D outline = through(each, run, each.low());
      outline.append(
          through(
              each,
              IntStream.range(0, run.length).map(k -> run[run.length - 1 - k]).toArray(),
              each.high()),
          true);
      g.fill(outline);
    }
  }

  /** A long line has a few markers, staggered among the series, and only if there are several. */
  private void drawLine(Graphics2D g, int index) {
    Series each = data.series().get(index);
    int[] rows = known(each.x(), each.y());
    int count = data.series().size();
    int every =
        rows.length <= MOST_POINTS_MARKED_ON_A_LINE ? 1 : rows.length / MARKS_ON_A_LONG_LINE;
    int first = (int) (every * (index + 0.5) / count);
    g.setColor(Theme.series(data.look(index)));
    g.setStroke(Theme.line(data.look(index), LINE));
    for (int[] run : runs(rows)) {
      g.draw(through(each, run, each.y()));
      for (int row : run) {
        if (run.length == 1 || (row % every == first && (every == 1 || count > 1))) {
          g.fill(
              Theme.marker(
                  data.look(index), axes.across(each.x()[row]), axes.up(each.y()[row]), 5.5));
        }
      }
    }
  }

  /** All but the first series are hatched, each in a direction of its own. */
  private static void bar(Graphics2D g, int index, Rectangle2D.Double bar) {
    g.setColor(Theme.series(index));
    g.fill(bar);
    if (index % 5 == 0 || bar.width < 3) {
      return;
    }
    double rise = index % 5 == 3 ? 0 : bar.width;
    var hatching = new Path2D.Double();
    for (double y = bar.y - bar.width; y < bar.getMaxY() + bar.width; y += 6) {
      if (index % 5 != 2) {
        hatching.append(Theme.path(bar.x, y, bar.getMaxX(), y - rise), false);
      }
      if (index % 5 == 2 || index % 5 == 4) {
        hatching.append(Theme.path(bar.x, y, bar.getMaxX(), y + rise), false);
      }
    }
    Shape clip = g.getClip();
    g.clip(bar);
    g.setColor(Color.WHITE);
    g.setStroke(new BasicStroke(0.9f));
    g.draw(hatching);
    g.setClip(clip);
  }
}
