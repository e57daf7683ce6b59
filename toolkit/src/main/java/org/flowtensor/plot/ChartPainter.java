package org.flowtensor.plot;

import java.awt.BasicStroke;
import java.awt.Graphics2D;
import java.awt.geom.Line2D;
import java.awt.geom.Rectangle2D;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Draws a {@link Chart}'s legend and axes around its {@link SeriesPainter series}. The axes are
 * ours because XChart's mislabel a log scale once they are given a number format, and step by 9 or
 * 18 on evenly spaced data.
 */
record ChartPainter(Chart.Kind kind, List<Chart.Series> series, Chart.Axis x, Chart.Axis y) {
  private static final int LEGEND_ROW = 18;
  private static final int RIGHT_MARGIN = 24;

  void draw(Graphics2D g, int width, int height) {
    boolean bars = kind == Chart.Kind.BARS;
    Scale across =
        bars
            ? new Scale(-0.5, x.categories().size() - 0.5, false)
            : Scale.around(values(Chart.Series::x), x.log());
    Scale up = bars ? barScale() : Scale.around(values(Chart.Series::y), y.log());
    List<Scale.Tick> upTicks = up.ticks((height - 60) / 42.0);
    int left = 38 + (int) widest(g, upTicks);
    int plotWidth = width - left - RIGHT_MARGIN;
    List<Scale.Tick> acrossTicks =
        bars
            ? IntStream.range(0, x.categories().size())
                .mapToObj(i -> new Scale.Tick(i, x.categories().get(i)))
                .toList()
            : x.categories().isEmpty()
                ? across.ticks(plotWidth / (45 + widest(g, across.ticks(5))))
                : Scale.spaced(g, x.categories(), plotWidth);
    boolean slanted = bars && (widest(g, acrossTicks) + 6) * acrossTicks.size() > plotWidth;
    int top = series.size() > 1 ? drawLegend(g, left, width) : 10;
    int bottom =
        (x.label().isEmpty() ? 26 : 46)
            + (slanted ? (int) Math.min(height / 3.0, 0.7 * widest(g, acrossTicks)) : 0);
    var box = new Rectangle2D.Double(left, top, plotWidth, height - top - bottom);
    g.setStroke(new BasicStroke(0.6f));
    for (Scale.Tick tick : upTicks) {
      double at = box.getMaxY() - up.share(tick.position()) * box.height;
      g.setColor(Theme.FAINT);
      g.draw(new Line2D.Double(left, at, box.getMaxX(), at));
      Theme.text(g, tick.label(), Theme.SMALL, left - 6, at, 1);
    }
    drawAcross(g, box, across, acrossTicks, slanted);
    g.setColor(Theme.RULE);
    g.setStroke(new BasicStroke(0.8f));
    g.draw(box);
    Theme.text(g, x.label(), Theme.LABEL, box.getCenterX(), height - 14, 0.5);
    Theme.upright(g, y.label(), 14, box.getCenterY());
    g.translate(left, top);
    new SeriesPainter(kind, series, across, up).draw(g, plotWidth, (int) box.height);
  }

  /** With a diagonal, both axes have the same range. */
  private DoubleStream values(Function<Chart.Series, double[]> side) {
    return series.stream()
        .flatMap(
            each ->
                kind == Chart.Kind.POINTS_WITH_DIAGONAL
                    ? Stream.of(each.x(), each.y())
                    : Stream.of(side.apply(each)))
        .flatMapToDouble(Arrays::stream);
  }

  private Scale barScale() {
    Scale padded =
        Scale.around(DoubleStream.concat(DoubleStream.of(0), values(Chart.Series::y)), false);
    return values(Chart.Series::y).anyMatch(value -> value < 0)
        ? padded
        : new Scale(0, padded.high(), false);
  }

  private void drawAcross(
      Graphics2D g, Rectangle2D.Double box, Scale across, List<Scale.Tick> ticks, boolean slanted) {
    int every = slanted ? (int) Math.ceil(17 * ticks.size() / box.width) : 1;
    for (int i = 0; i < ticks.size(); i += every) {
      double at = box.x + across.share(ticks.get(i).position()) * box.width;
      if (kind != Chart.Kind.BARS) {
        g.setColor(Theme.FAINT);
        g.draw(new Line2D.Double(at, box.y, at, box.getMaxY()));
      }
      Theme.turned(
          g,
          ticks.get(i).label(),
          Theme.SMALL,
          at,
          box.getMaxY() + (slanted ? 8 : 12),
          slanted ? 45 : 0,
          slanted ? 1 : 0.5);
    }
  }

  private static double widest(Graphics2D g, List<Scale.Tick> ticks) {
    return ticks.stream()
        .mapToDouble(tick -> Theme.width(g, tick.label(), Theme.SMALL))
        .max()
        .orElse(0);
  }

  /** The legend stands above the plot, clear of the data. Returns its height. */
  private int drawLegend(Graphics2D g, int start, int width) {
    double left = start;
    int top = 12;
    for (int i = 0; i < series.size(); i++) {
      double needed = 40 + Theme.width(g, series.get(i).name(), Theme.SMALL);
      if (left > start && left + needed > width) {
        left = start;
        top += LEGEND_ROW;
      }
      g.setColor(Theme.series(i));
      if (kind == Chart.Kind.LINES || kind == Chart.Kind.BARS) {
        double thickness = kind == Chart.Kind.LINES ? 2.5 : 10;
        g.fill(new Rectangle2D.Double(left, top - thickness / 2, 18, thickness));
      } else {
        SeriesPainter.marker(i).paint(g, left + 11, top, 8);
      }
      Theme.text(g, series.get(i).name(), Theme.SMALL, left + 23, top, 0);
      left += needed;
    }
    return top + 14;
  }
}
