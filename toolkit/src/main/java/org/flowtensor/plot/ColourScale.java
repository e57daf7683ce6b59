package org.flowtensor.plot;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.geom.Line2D;
import java.awt.geom.Rectangle2D;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/**
 * Maps numbers to colours, and draws its own colour bar.
 *
 * @param clipped whether some values lie beyond the ends of the scale
 */
record ColourScale(String label, double low, double high, boolean clipped, List<Color> stops) {
  /** The room that the bar takes at a figure's right edge. */
  static final int BAR_SPACE = 96;

  private static final List<Color> RISING =
      colours(0xF9DC7C, 0xF29A4A, 0xD1495B, 0x86288F, 0x24125F);
  private static final List<Color> SIGNED =
      colours(0x053F73, 0x3D97D0, 0xDADADA, 0xEE8A3C, 0x932B00);
  private static final int BANDS = 64;

  /**
   * From the lower of 0 and the least value to the greatest; symmetric about 0 if the signs are
   * mixed.
   */
  static ColourScale of(String label, double[] values) {
    double least = Arrays.stream(values).filter(Double::isFinite).min().orElse(0);
    double most = Arrays.stream(values).filter(Double::isFinite).max().orElse(0);

    return least < 0
        ? new ColourScale(label, Math.min(least, -most), Math.max(-least, most), false, SIGNED)
        : rising(label, 0, most > 0 ? most : 1, most);
  }

  static ColourScale rising(String label, double low, double high, double greatestValue) {
    return new ColourScale(label, low, high, greatestValue > high, RISING);
  }

  /**
   * Symmetric about 0. The few largest changes lie beyond its ends, or they would leave all else
   * grey.
   */
  static ColourScale signed(String label, double[] values) {
    double[] sizes = Arrays.stream(values).map(Math::abs).sorted().toArray();
    double largest = sizes[sizes.length - 1];
    double usual = sizes[(int) (0.995 * sizes.length)];
    double reach =
        largest == 0
            ? 1
            : usual > 0.01 * largest && usual < largest ? Theme.roundDown(usual) : largest;
    return new ColourScale(label, -reach, reach, largest > reach, SIGNED);
  }

  private static List<Color> colours(int... rgb) {
    return Arrays.stream(rgb).mapToObj(Color::new).toList();
  }

  ColourScale reversed() {
    List<Color> backwards = new ArrayList<>(stops);
    Collections.reverse(backwards);
    return new ColourScale(label, low, high, clipped, backwards);
  }

  Color colour(double value) {
    double at = Math.max(0, Math.min(1, (value - low) / (high - low))) * (stops.size() - 1);
    int below = Math.min((int) at, stops.size() - 2);
    float[] rgb = stops.get(below).getRGBColorComponents(null);
    float[] next = stops.get(below + 1).getRGBColorComponents(null);
    for (int c = 0; c < rgb.length; c++) {
      rgb[c] += (float) ((at - below) * (next[c] - rgb[c]));
    }
    return new Color(rgb[0], rgb[1], rgb[2]);
  }

  void drawBar(Graphics2D g, double left, double top, double height) {
    for (int band = 0; band < BANDS; band++) {
      g.setColor(colour(high - (high - low) * (band + 0.5) / BANDS));
      g.fill(
          new Rectangle2D.Double(
              left, top + height * band / BANDS, 12, height * Math.min(2, BANDS - band) / BANDS));
    }
    var axis = new Scale(low, high, false);
    g.setStroke(new BasicStroke(1));
    double widest = 0;
    for (Scale.Tick each : axis.ticks(7)) {
      double share = axis.share(each.position());
      double y = top + height * (1 - share);
      String tick =
          (!clipped ? "" : share > 1 - 1e-9 ? "≥ " : share < 1e-9 && low < 0 ? "≤ " : "")
              + each.label();
      Theme.text(g, tick, Theme.SMALL, left + 18, y, 0);
      g.draw(new Line2D.Double(left + 12, y, left + 15, y));
      widest = Math.max(widest, Theme.width(g, tick, Theme.SMALL));
    }
    Theme.upright(g, label, left + 30 + widest, top + height / 2);
  }
}
