package org.flowtensor.plot;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.Shape;
import java.awt.geom.Rectangle2D;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.flowtensor.InputException;

/**
 * Draws a {@link Chart}: its legend, axes, series and reference lines. XChart does not, since it
 * mislabels a log scale once given a number format, and draws text as outlines.
 */
record ChartPainter(ChartData data) {
  private static final double SAMPLE = 30;

  void draw(Graphics2D g, double width, double height) {
    double top = data.series().size() > 1 ? drawLegend(g, width, height) : 8;
    var axes =
        new Axes(
            new Axes.Side(
                data.x().label(),
                data.across(),
                data.x().categories(),
                data.kind() == ChartData.Kind.BARS),
            new Axes.Side(data.y().label(), data.up(), List.of(), false),
            top,
            width,
            height);
    axes.drawGrid(g);
    Shape clip = g.getClip();
    g.clip(axes.box);
    if (data.kind() == ChartData.Kind.POINTS_WITH_DIAGONAL) {
      Scale across = data.across();
      double low = across.log() ? Math.pow(10, across.low()) : across.low();
      double high = across.log() ? Math.pow(10, across.high()) : across.high();
      g.setColor(Theme.RULE);
      g.draw(Theme.path(axes.across(low), axes.up(low), axes.across(high), axes.up(high)));
    }
    new SeriesPainter(data, axes).draw(g);
    List<Rectangle2D> labels = new ArrayList<>();
    data.rules().forEach(rule -> labels.add(drawRule(g, axes, rule, labels)));
    g.setClip(clip);
    axes.draw(g);
  }

  /** The label goes to an end of the line, on the side where it covers least. Returns its box. */
  private Rectangle2D drawRule(
      Graphics2D g, Axes axes, ChartData.Rule rule, List<Rectangle2D> taken) {
    Rectangle2D.Double box = axes.box;
    String label = Lettering.shortened(rule.label(), Lettering.SMALL, 0.45 * box.width);
    double broad = Lettering.width(label, Lettering.SMALL) + 8;
    double at = rule.vertical() ? axes.across(rule.value()) : axes.up(rule.value());
    g.setColor(Theme.INK);
    g.setStroke(new BasicStroke(0.9f));
    g.draw(
        rule.vertical()
            ? Theme.path(at, box.y, at, box.getMaxY())
            : Theme.path(box.x, at, box.getMaxX(), at));
    List<Rectangle2D> places = new ArrayList<>();
    for (double x :
        rule.vertical()
            ? List.of(at, at - broad)
            : List.of(box.getMaxX() - broad - 1, box.x + 1, box.getCenterX() - broad / 2)) {
      for (double y :
          rule.vertical()
              ? List.of(box.getMaxY() - 17, box.y + 1, box.getCenterY())
              : List.of(at - 16, at)) {
        places.add(new Rectangle2D.Double(x, y, broad, 16));
      }
    }
    Rectangle2D best =
        Collections.min(
            places,
            Comparator.<Rectangle2D, Boolean>comparing(place -> !box.contains(place))
                .thenComparing(place -> taken.stream().anyMatch(place::intersects))
                .thenComparingLong(place -> covered(axes, place)));
    if (data.kind() == ChartData.Kind.BARS && !label.isEmpty()) {
      g.setColor(new Color(0xD9FFFFFF, true));
      g.fill(new Rectangle2D.Double(best.getX() + 2, best.getY() + 2, broad - 4, 12));
    }
    Lettering.text(g, label, Lettering.SMALL, best.getCenterX(), best.getCenterY(), 0.5);
    return best;
  }

  /** How many points, stretches of line and reference lines a box would cover. */
  private long covered(Axes axes, Rectangle2D place) {
    long count =
        data.rules().stream()
            .filter(
                rule ->
                    rule.vertical()
                        ? Math.abs(axes.across(rule.value()) - place.getCenterX())
                            < place.getWidth() / 2 - 1
                        : Math.abs(axes.up(rule.value()) - place.getCenterY())
                            < place.getHeight() / 2 - 1)
            .count();
    for (ChartData.Series each : data.series()) {
      for (int k = 0; k < each.x().length; k++) {
        int last = data.kind() == ChartData.Kind.LINES ? Math.max(0, k - 1) : k;
        boolean known = !Double.isNaN(each.x()[k] + each.y()[k] + each.x()[last] + each.y()[last]);
        count +=
            known
                    && place.intersectsLine(
                        axes.across(each.x()[last]),
                        axes.up(each.y()[last]),
                        axes.across(each.x()[k]),
                        axes.up(each.y()[k]))
                ? 1
                : 0;
      }
    }
    return count;
  }

  /** One name of the legend, and where its sample starts. */
  private record Entry(List<String> lines, double left, double top) {}

  private List<Entry> lay(double width, double room, int mostLines) {
    List<Entry> entries = new ArrayList<>();
    double start = Math.min(44, width / 20);
    double left = start;
    double top = 10;
    int tallest = 1;
    for (ChartData.Series each : data.series()) {
      List<String> lines =
          Lettering.wrapped(each.name(), Lettering.SMALL, room - start - SAMPLE - 10, mostLines);
      double needed = SAMPLE + 5 + Lettering.widest(lines, Lettering.SMALL);
      if (left > start && left + needed > width - 4) {
        left = start;
        top += 3 + 13 * tallest;
        tallest = 1;
      }
      entries.add(new Entry(lines, left, top));
      tallest = Math.max(tallest, lines.size());
      left += needed + 12;
    }
    return entries;
  }

  private static double bottom(List<Entry> entries) {
    return entries.stream()
        .mapToDouble(each -> each.top + 13 * Math.max(1, each.lines.size()))
        .max()
        .orElse(0);
  }

  /** The legend stands above the plot, clear of the data. Returns its height. */
  private double drawLegend(Graphics2D g, double width, double height) {
    List<Entry> entries =
        Stream.of(
                lay(width, width, 2),
                lay(width, width, 1),
                lay(width, width / 2, 1),
                lay(width, width / 3, 1))
            .filter(laid -> bottom(laid) < 0.4 * height)
            .findFirst()
            .orElseThrow(
                () ->
                    new InputException(
                        "The legend of "
                            + data.series().size()
                            + " series does not fit. Take a larger size, or fewer series."));
    for (int i = 0; i < entries.size(); i++) {
      Entry entry = entries.get(i);
      SeriesPainter.sample(g, data.kind(), data.look(i), entry.left, entry.top, SAMPLE);
      Lettering.lines(g, entry.lines, Lettering.SMALL, entry.left + SAMPLE + 5, entry.top, 0);
    }
    return bottom(entries);
  }
}
