package org.flowtensor.plot;

import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.geom.Rectangle2D;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.flowtensor.network.Link;
import org.flowtensor.network.Network;

/** Puts each label of a map beside its own link, clear of the other labels and within the map. */
final class MapLabels {
  private static final double[] SHARES = {0.5, 0.38, 0.62, 0.26};
  private static final double HALF_HEIGHT = 7.5;

  /** Among more links than this, a label must cover some. */
  private static final int FEW_LINKS = 100;

  private final Network network;
  private final Rectangle2D area;
  private final List<MapPainter.Band> bands;
  private final List<Rectangle2D> taken = new ArrayList<>();

  MapLabels(Network network, Rectangle2D area, List<MapPainter.Band> bands) {
    this.network = network;
    this.area = area;
    this.bands = bands;
  }

  void avoid(Rectangle2D place) {
    taken.add(place);
  }

  /** Returns how many labels in view found no room. */
  int draw(Graphics2D g, Map<Integer, String> labels) {
    Set<Set<String>> done = new HashSet<>();
    int leftOut = 0;
    for (MapPainter.Band band : bands) {
      String text = labels.getOrDefault(band.link(), "");
      Link link = network.links().get(band.link());
      if (text.isEmpty()
          || !done.add(new HashSet<>(List.of(link.from(), link.to(), "\n" + text)))) {
        continue;
      }
      String shown = Lettering.shortened(text, Lettering.SMALL, area.getWidth() / 2);
      double half = Lettering.width(shown, Lettering.SMALL) / 2 + 2.5;
      Optional<Rectangle2D> box =
          place(band, half, free -> bands.size() > FEW_LINKS || isClear(free, band))
              .or(() -> place(band, half, free -> true));
      if (box.isPresent()) {
        taken.add(box.get());
        g.setColor(new Color(0xE0FFFFFF, true));
        g.fill(box.get());
        Lettering.text(
            g, shown, Lettering.SMALL, box.get().getCenterX(), box.get().getCenterY(), 0.5);
      } else if (area.contains(
          Polylines.at(band.line(), 0.5).x(), Polylines.at(band.line(), 0.5).y())) {
        leftOut++;
      }
    }
    return leftOut;
  }

  /** Right of the link, else left of it, else on it. */
  private Optional<Rectangle2D> place(
      MapPainter.Band band, double half, Predicate<Rectangle2D> good) {
    for (int side : new int[] {1, -1, 0}) {
      for (double share : SHARES) {
        Polylines.Spot at = Polylines.at(band.line(), share);
        double away =
            side
                * (band.width() / 2
                    + 2.5
                    + half * Math.abs(at.dy())
                    + HALF_HEIGHT * Math.abs(at.dx()));
        var box =
            new Rectangle2D.Double(
                at.x() - at.dy() * away - half,
                at.y() + at.dx() * away - HALF_HEIGHT,
                2 * half,
                2 * HALF_HEIGHT);
        if (area.contains(box) && taken.stream().noneMatch(box::intersects) && good.test(box)) {
          return Optional.of(box);
        }
      }
    }
    return Optional.empty();
  }

  private boolean isClear(Rectangle2D box, MapPainter.Band own) {
    return bands.stream()
        .filter(band -> band.link() != own.link())
        .map(MapPainter.Band::line)
        .noneMatch(
            line ->
                IntStream.range(1, line.length / 2)
                    .anyMatch(
                        k ->
                            box.intersectsLine(
                                line[2 * k - 2], line[2 * k - 1], line[2 * k], line[2 * k + 1])));
  }
}
