package org.flowtensor.plot;

import java.awt.BasicStroke;
import java.awt.Graphics2D;
import java.awt.geom.Rectangle2D;
import java.util.stream.DoubleStream;
import org.flowtensor.internal.display.Text;
import org.flowtensor.network.Network;
import org.flowtensor.network.Node;

/**
 * What a map's coordinates mean.
 *
 * @param squeeze the length of a unit of x, in units of y
 * @param size the length of a unit of y
 * @param unit the unit of that length; empty if the map is a sketch and has no scale
 */
record MapScale(double squeeze, double size, String unit) {
  static final MapScale NONE = new MapScale(1, 1, "");
  private static final double KM_IN_A_DEGREE = 111.2;
  private static final double KM_IN_A_FOOT = 0.0003048;
  private static final double KM_IN_A_MILE = 1.609344;

  /**
   * Coordinates count as degrees if they fit, span a region at most, and do not lie in the sea
   * around 0° N 0° E, where sketches do.
   */
  static MapScale of(Rectangle2D extent) {
    double x = Math.abs(extent.getCenterX());
    double y = Math.abs(extent.getCenterY());
    double span = Math.max(extent.getWidth(), extent.getHeight());
    return x <= 180 && y < 80 && span < 5 && (x > 6 || y > 4.5)
        ? new MapScale(Math.cos(Math.toRadians(y)), KM_IN_A_DEGREE, "km")
        : span > 100 ? new MapScale(1, 1, "units of x and y") : NONE;
  }

  /**
   * Other coordinates are metres or feet if the links' lengths then come out in kilometres or
   * miles.
   */
  static MapScale of(Network network, Rectangle2D extent) {
    MapScale plain = of(extent);
    double[] ratios =
        network.links().stream()
            .mapToDouble(
                link -> {
                  Node from = network.nodes().get(network.indexOfNode(link.from()));
                  Node to = network.nodes().get(network.indexOfNode(link.to()));
                  return link.length() / Math.hypot(to.x() - from.x(), to.y() - from.y());
                })
            .filter(ratio -> ratio > 0 && Double.isFinite(ratio))
            .sorted()
            .toArray();
    if (plain.size == KM_IN_A_DEGREE || ratios.length == 0) {
      return plain;
    }
    double usual = ratios[ratios.length / 2];
    for (double km : new double[] {0.001, KM_IN_A_FOOT}) {
      if (DoubleStream.of(usual / km, usual * KM_IN_A_MILE / km)
          .anyMatch(detour -> detour > 0.93 && detour < 1.2)) {
        return new MapScale(1, km, "km");
      }
    }
    return plain;
  }

  /**
   * Draws a bar of a round length, on a map of so many canvas units to a unit of y. Returns its
   * end.
   */
  double drawBar(Graphics2D g, double left, double y, double zoom, double longest) {
    if (unit.isEmpty()) {
      return left;
    }
    double length = Theme.roundDown(longest / zoom * size);
    double right = left + length / size * zoom;
    g.setColor(Theme.INK);
    g.setStroke(new BasicStroke(1.1f));
    g.draw(Theme.path(left, y - 3, left, y + 2, right, y + 2, right, y - 3));
    String label =
        length < 1 && unit.equals("km")
            ? Text.number(1000 * length) + " m"
            : Text.number(length) + " " + unit;
    Lettering.text(g, label, Lettering.SMALL, right + 5, y, 0);
    return right + 5 + Lettering.width(label, Lettering.SMALL);
  }
}
