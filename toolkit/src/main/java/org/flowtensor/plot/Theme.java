package org.flowtensor.plot;

import java.awt.Color;
import java.awt.Font;
import java.awt.Graphics2D;
import java.awt.geom.AffineTransform;
import java.awt.geom.Path2D;

/** The fonts and colours of every figure. */
final class Theme {
  static final Font TITLE = new Font(Font.SANS_SERIF, Font.BOLD, 14);
  static final Font LABEL = new Font(Font.SANS_SERIF, Font.PLAIN, 12);
  static final Font SMALL = new Font(Font.SANS_SERIF, Font.PLAIN, 11);
  static final Color INK = new Color(0x222222);
  static final Color RULE = new Color(0x888888);
  static final Color FAINT = new Color(0xE2E2E2);
  static final int TITLE_HEIGHT = 32;

  /** Okabe and Ito's palette, darkest first. */
  private static final int[] SERIES = {
    0x0072B2, 0xD55E00, 0x009E73, 0xCC79A7, 0xE69F00, 0x56B4E9, 0x000000, 0x999999
  };

  private Theme() {}

  static Color series(int index) {
    return new Color(SERIES[index % SERIES.length]);
  }

  /**
   * Draws text in ink, centred on {@code y}; {@code align} is 0 to start at {@code x}, 0.5 to
   * centre, 1 to end there.
   */
  static void text(Graphics2D g, String text, Font font, double x, double y, double align) {
    if (text.isEmpty()) {
      return;
    }
    g.setFont(font);
    g.setColor(INK);
    g.drawString(
        text, (float) (x - align * width(g, text, font)), (float) (y + 0.36 * font.getSize()));
  }

  /** Draws centred text, made smaller if it would be wider than {@code room}. */
  static void fitted(Graphics2D g, String text, Font font, double x, double y, double room) {
    text(
        g,
        text,
        font.deriveFont((float) (font.getSize() * Math.min(1, room / width(g, text, font)))),
        x,
        y,
        0.5);
  }

  /** Draws an axis title that reads upwards, centred on a point. */
  static void upright(Graphics2D g, String text, double x, double y) {
    turned(g, text, LABEL, x, y, 90, 0.5);
  }

  static void turned(
      Graphics2D g, String text, Font font, double x, double y, double degrees, double align) {
    AffineTransform before = g.getTransform();
    g.translate(x, y);
    g.rotate(-Math.toRadians(degrees));
    text(g, text, font, 0, 0, align);
    g.setTransform(before);
  }

  static double width(Graphics2D g, String text, Font font) {
    return font.getStringBounds(text, g.getFontRenderContext()).getWidth();
  }

  /** A filled arrow head with its tip at a point, heading along a unit vector. */
  static void arrowHead(Graphics2D g, double x, double y, double dx, double dy, double size) {
    var head = new Path2D.Double();
    head.moveTo(x, y);
    head.lineTo(x - size * (dx + 0.45 * dy), y - size * (dy - 0.45 * dx));
    head.lineTo(x - size * (dx - 0.45 * dy), y - size * (dy + 0.45 * dx));
    head.closePath();
    g.fill(head);
  }

  /** The largest of 1, 2 and 5 times a power of ten that does not exceed a positive value. */
  static double roundDown(double value) {
    double decade = Math.pow(10, Math.floor(Math.log10(value)));
    return decade * (value >= 5 * decade ? 5 : value >= 2 * decade ? 2 : 1);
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
