package org.flowtensor.plot;

import java.awt.BasicStroke;
import java.awt.Graphics2D;
import java.awt.geom.Rectangle2D;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The box of a chart or a heat map, with its ticks and titles. The box gives way to long text,
 * which is wrapped or shortened and never leaves the figure.
 */
final class Axes {
  private static final double RIGHT = 8;

  final Rectangle2D.Double box;
  private final Side x;
  private final Side y;
  private final double width;
  private final List<Scale.Tick> upTicks;
  private final List<Scale.Tick> acrossTicks;
  private final List<String> xTitle;
  private final List<String> yTitle;
  private final double slot;
  private final boolean slanted;
  private final double tickHeight;

  /**
   * One axis.
   *
   * @param categories if there are any, the names of the positions 0, 1, 2 and so on
   * @param nameAll whether each category should be named, even if that takes slanted text
   */
  record Side(String title, Scale scale, List<String> categories, boolean nameAll) {}

  Axes(Side x, Side y, double top, double width, double height) {
    this.x = x;
    this.y = y;
    this.width = width;
    double tall = height - top - 42;
    upTicks = y.categories.isEmpty() ? y.scale.ticks(tall / 38) : rowTicks(tall);
    int titleLines = Lettering.wrapped(y.title, Lettering.LABEL, 0.9 * tall, 2).size();
    double left =
        14 + titleLines * Lettering.LINE + Lettering.widest(Scale.labels(upTicks), Lettering.SMALL);
    double broad = width - left - RIGHT;
    slot = broad / Math.max(1, x.categories.size());
    double word =
        x.nameAll
            ? Lettering.widest(
                x.categories.stream().flatMap(name -> Stream.of(name.split(" "))).toList(),
                Lettering.SMALL)
            : 0;
    slanted = x.nameAll && word + 5 > slot;
    acrossTicks =
        columnTicks(broad, height).stream()
            .filter(tick -> Math.abs(x.scale.share(tick.position()) - 0.5) <= 0.5 + 1e-6)
            .toList();
    tickHeight =
        slanted
            ? 10 + 0.71 * Lettering.widest(Scale.labels(acrossTicks), Lettering.SMALL)
            : 13 * acrossTicks.stream().mapToInt(tick -> tickLines(tick).size()).max().orElse(1);
    xTitle = Lettering.wrapped(x.title, Lettering.LABEL, broad, 2);
    double bottom = 12 + tickHeight + xTitle.size() * (Lettering.LINE + 2);
    box =
        new Rectangle2D.Double(left, top, Math.max(10, broad), Math.max(10, height - top - bottom));
    yTitle =
        Lettering.wrapped(
            y.title, Lettering.LABEL, box.height + 2 * Math.min(top, bottom) - 4, titleLines);
  }

  private List<Scale.Tick> rowTicks(double tall) {
    int every = (int) Math.ceil(15 * y.categories.size() / Math.max(1, tall));
    return IntStream.iterate(0, i -> i < y.categories.size(), i -> i + every)
        .mapToObj(
            i ->
                new Scale.Tick(
                    i, Lettering.shortened(y.categories.get(i), Lettering.SMALL, width / 3)))
        .toList();
  }

  private List<Scale.Tick> columnTicks(double broad, double height) {
    if (x.categories.isEmpty()) {
      return x.scale.ticks(
          broad / (38 + Lettering.widest(Scale.labels(x.scale.ticks(5)), Lettering.SMALL)));
    }
    if (!x.nameAll) {
      return Scale.spaced(x.categories, broad);
    }
    int every = slanted ? (int) Math.ceil(16 / slot) : 1;
    // Slanted text runs down and to the left, and must stay within both edges.
    IntFunction<String> name =
        i ->
            slanted
                ? Lettering.shortened(
                    x.categories.get(i),
                    Lettering.SMALL,
                    Math.min(height / 3, width - broad - RIGHT + (i + 0.5) * slot - 8) / 0.71)
                : x.categories.get(i);
    return IntStream.iterate(0, i -> i < x.categories.size(), i -> i + every)
        .mapToObj(i -> new Scale.Tick(i, name.apply(i)))
        .toList();
  }

  private List<String> tickLines(Scale.Tick tick) {
    return x.nameAll
        ? Lettering.wrapped(tick.label(), Lettering.SMALL, slot - 4, 3)
        : List.of(tick.label());
  }

  /** Where a value lies on the canvas. */
  double across(double value) {
    return box.x + box.width * x.scale.share(x.scale.position(value));
  }

  double up(double value) {
    return box.getMaxY() - box.height * y.scale.share(y.scale.position(value));
  }

  void drawGrid(Graphics2D g) {
    g.setColor(Theme.FAINT);
    g.setStroke(new BasicStroke(0.6f));
    for (Scale.Tick tick : upTicks) {
      double at = box.getMaxY() - box.height * y.scale.share(tick.position());
      g.draw(Theme.path(box.x, at, box.getMaxX(), at));
    }
    for (Scale.Tick tick : x.nameAll ? List.<Scale.Tick>of() : acrossTicks) {
      double at = box.x + box.width * x.scale.share(tick.position());
      g.draw(Theme.path(at, box.y, at, box.getMaxY()));
    }
  }

  /** Draws the box, the ticks and the titles. */
  void draw(Graphics2D g) {
    g.setColor(Theme.RULE);
    g.setStroke(new BasicStroke(0.8f));
    g.draw(box);
    for (Scale.Tick tick : upTicks) {
      double at = box.getMaxY() - box.height * y.scale.share(tick.position());
      Lettering.text(g, tick.label(), Lettering.SMALL, box.x - 5, at, 1);
    }
    for (Scale.Tick tick : acrossTicks) {
      double at = box.x + box.width * x.scale.share(tick.position());
      if (slanted) {
        Lettering.turned(g, tick.label(), Lettering.SMALL, at + 2, box.getMaxY() + 8, 45, 1);
      } else {
        List<String> lines = tickLines(tick);
        double half = Lettering.widest(lines, Lettering.SMALL) / 2 + 1;
        Lettering.lines(
            g,
            lines,
            Lettering.SMALL,
            Math.max(half, Math.min(width - half, at)),
            box.getMaxY() + 11,
            0.5);
      }
    }
    Lettering.lines(
        g, xTitle, Lettering.LABEL, box.getCenterX(), box.getMaxY() + tickHeight + 16, 0.5);
    Lettering.upright(g, yTitle, 10, box.getCenterY());
  }
}
