package org.flowtensor.plot;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.Shape;
import java.awt.geom.Ellipse2D;
import java.awt.geom.Path2D;
import java.awt.geom.Rectangle2D;
import java.awt.geom.RoundRectangle2D;
import org.flowtensor.internal.display.Text;

/**
 * The colours, dashes and markers of every figure. A series has one of each, so grey print reads.
 */
final class Theme {
  static final Color INK = new Color(0x222222);
  static final Color RULE = new Color(0x888888);
  static final Color FAINT = new Color(0xE2E2E2);
  static final Color FLOW = new Color(0xD7EAF6);
  static final Color TIME = new Color(0xFCE3C8);
  static final Color PLAIN = new Color(0xF4F4F4);

  /** Okabe and Ito's palette, darkest first. */
  private static final int[] SERIES = {
    0x0072B2, 0xD55E00, 0x009E73, 0xCC79A7, 0xE69F00, 0x56B4E9, 0x000000, 0x999999
  };

  private static final float[][] DASHES = {
    {}, {7, 3}, {2, 2.5f}, {8, 2.5f, 2, 2.5f}, {13, 3}, {4, 4}, {8, 2, 2, 2, 2, 2}
  };

  private Theme() {}

  static Color series(int index) {
    return new Color(SERIES[index % SERIES.length]);
  }

  /** The lengths of a series' dashes and gaps; none for the first. */
  static float[] dashes(int index) {
    return DASHES[index % DASHES.length].clone();
  }

  static BasicStroke line(int index, float width) {
    float[] dashes = dashes(index);
    return new BasicStroke(
        width,
        BasicStroke.CAP_BUTT,
        BasicStroke.JOIN_ROUND,
        1,
        dashes.length == 0 ? null : dashes,
        0);
  }

  /** A circle, a square, a triangle, a diamond or a triangle on its tip. */
  static Shape marker(int index, double x, double y, double size) {
    double r = size / 2;
    return switch (index % 5) {
      case 0 -> new Ellipse2D.Double(x - r, y - r, size, size);
      case 1 -> new Rectangle2D.Double(x - 0.9 * r, y - 0.9 * r, 0.9 * size, 0.9 * size);
      case 2 -> polygon(x, y - 1.3 * r, x + 1.2 * r, y + 0.8 * r, x - 1.2 * r, y + 0.8 * r);
      case 3 -> polygon(x, y - 1.25 * r, x + 1.25 * r, y, x, y + 1.25 * r, x - 1.25 * r, y);
      default -> polygon(x, y + 1.3 * r, x + 1.2 * r, y - 0.8 * r, x - 1.2 * r, y - 0.8 * r);
    };
  }

  /** A line through points given as x, y, x, y and so on. */
  static Path2D path(double... points) {
    var path = new Path2D.Double();
    path.moveTo(points[0], points[1]);
    for (int i = 2; i < points.length; i += 2) {
      path.lineTo(points[i], points[i + 1]);
    }
    return path;
  }

  static Path2D polygon(double... corners) {
    Path2D path = path(corners);
    path.closePath();
    return path;
  }

  /** A filled arrow head with its tip at a point, heading along a unit vector. */
  static void arrowHead(Graphics2D g, double x, double y, double dx, double dy, double size) {
    g.fill(
        polygon(
            x,
            y,
            x - size * (dx + 0.45 * dy),
            y - size * (dy - 0.45 * dx),
            x - size * (dx - 0.45 * dy),
            y - size * (dy + 0.45 * dx)));
  }

  static void arrow(Graphics2D g, double x1, double y1, double x2, double y2) {
    double length = Math.hypot(x2 - x1, y2 - y1);
    double dx = (x2 - x1) / length;
    double dy = (y2 - y1) / length;
    g.setColor(INK);
    g.setStroke(new BasicStroke(1.2f));
    g.draw(path(x1, y1, x2 - 4 * dx, y2 - 4 * dy));
    arrowHead(g, x2, y2, dx, dy, 8);
  }

  static void outlined(Graphics2D g, Shape shape, Color fill) {
    g.setColor(fill);
    g.fill(shape);
    g.setColor(RULE);
    g.setStroke(new BasicStroke(0.8f));
    g.draw(shape);
  }

  static void box(Graphics2D g, Rectangle2D box, Color fill) {
    outlined(
        g,
        new RoundRectangle2D.Double(box.getX(), box.getY(), box.getWidth(), box.getHeight(), 8, 8),
        fill);
  }

  /** The largest of 1, 2 and 5 times a power of ten that does not exceed a positive value. */
  static double roundDown(double value) {
    double decade = Math.pow(10, Math.floor(Math.log10(value)));
    return decade * (value >= 5 * decade ? 5 : value >= 2 * decade ? 2 : 1);
  }

  /** A number as a figure prints it: four digits, or all before the point. */
  static String number(double value) {
    return Text.number(Math.abs(value) >= 1000 ? Math.rint(value) : Text.rounded(value, 4));
  }

  /** A column's name as an axis title. */
  static String label(String column) {
    return switch (column) {
      case "travel_time", "free_flow_time", "total_time", "travel_time_change" ->
          column.replace('_', ' ') + " (min)";
      case "volume" -> "volume (vehicles)";
      case "o_zone_id" -> "origin zone";
      case "d_zone_id" -> "destination zone";
      case "VOC" -> "flow / capacity";
      case "gap" -> "relative gap";
      default -> column.replace('_', ' ');
    };
  }
}
