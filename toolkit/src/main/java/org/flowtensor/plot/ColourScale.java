package org.flowtensor.plot;

import java.awt.Color;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import org.flowtensor.internal.display.Text;

/**
 * Maps numbers from {@code low} to {@code high} to colours. The values run from {@code least} to
 * {@code most}, which may lie beyond.
 */
record ColourScale(
    String label, double low, double high, double least, double most, List<Color> stops) {
  private static final List<Color> RISING =
      colours(0xF9DC7C, 0xF29A4A, 0xD1495B, 0x86288F, 0x24125F);
  private static final List<Color> SIGNED =
      colours(0x053F73, 0x3D97D0, 0xD4D4D4, 0xEE8A3C, 0x932B00);

  /**
   * From the lower of 0 and the least value to the greatest; symmetric about 0 if the signs are
   * mixed.
   */
  static ColourScale of(String label, double[] values) {
    double least = Arrays.stream(values).filter(Double::isFinite).min().orElse(0);
    double most = Arrays.stream(values).filter(Double::isFinite).max().orElse(0);
    return least < 0
        ? new ColourScale(
            label, Math.min(least, -most), Math.max(-least, most), least, most, SIGNED)
        : rising(label, 0, most > 0 ? most : 1, most);
  }

  static ColourScale rising(String label, double low, double high, double most) {
    return new ColourScale(label, low, high, low, most, RISING);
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
            : usual > 0.01 * largest && usual < 0.7 * largest ? Text.rounded(usual, 1) : largest;
    var range = Arrays.stream(values).summaryStatistics();
    return new ColourScale(label, -reach, reach, range.getMin(), range.getMax(), SIGNED);
  }

  private static List<Color> colours(int... rgb) {
    return Arrays.stream(rgb).mapToObj(Color::new).toList();
  }

  ColourScale reversed() {
    List<Color> backwards = new ArrayList<>(stops);
    Collections.reverse(backwards);
    return new ColourScale(label, low, high, least, most, backwards);
  }

  /** With grey for the low end, where that means that nothing is there. */
  ColourScale fromGrey() {
    List<Color> changed = new ArrayList<>(stops);
    changed.set(0, new Color(0xC8C8C8));
    return new ColourScale(label, low, high, least, most, changed);
  }

  /** The scale that also holds the figures whose colours have this label. */
  ColourScale sharing(List<Figure> figures) {
    List<ColourScale> alike =
        figures.stream()
            .map(Figure::colours)
            .filter(Objects::nonNull)
            .filter(each -> each.label.equals(label))
            .toList();
    // A figure of zeros alone has a made-up range, which must not stretch the others'.
    List<ColourScale> filled =
        alike.stream().filter(each -> each.least != 0 || each.most != 0).toList();
    return (filled.isEmpty() ? alike : filled).stream().reduce(ColourScale::union).orElse(this);
  }

  private ColourScale union(ColourScale other) {
    double top = Math.max(high, other.high);
    double bottom = Math.min(low, other.low);
    return new ColourScale(
        label,
        bottom < 0 ? -top : bottom,
        top,
        Math.min(least, other.least),
        Math.max(most, other.most),
        other.low < low ? other.stops : stops);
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

  /** Round ticks. An end with values beyond it always has one, which says so. */
  List<Scale.Tick> ticks(double room) {
    double near = (high - low) / room * 0.8;
    List<Scale.Tick> ticks = new ArrayList<>(new Scale(low, high, false).ticks(room));
    if (least < low) {
      ticks.removeIf(tick -> tick.position() < low + near);
      ticks.add(0, new Scale.Tick(low, "≤ " + Theme.number(low)));
    }
    if (most > high) {
      ticks.removeIf(tick -> tick.position() > high - near);
      ticks.add(new Scale.Tick(high, "≥ " + Theme.number(high)));
    }
    return ticks;
  }
}
