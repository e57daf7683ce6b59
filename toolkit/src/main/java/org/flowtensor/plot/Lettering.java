package org.flowtensor.plot;

import java.awt.Font;
import java.awt.FontFormatException;
import java.awt.Graphics2D;
import java.awt.font.FontRenderContext;
import java.awt.geom.AffineTransform;
import java.io.IOException;
import java.io.InputStream;
import java.text.BreakIterator;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.pdfbox.pdmodel.PDDocument;
import org.flowtensor.InputException;

/**
 * Measures, fits and draws the text of figures.
 *
 * <p>The font is PDFBox's own Liberation Sans, so a figure is laid out alike on every machine and a
 * PDF can embed it. It has the widths of Arial and Helvetica, which an SVG falls back on. Text with
 * a character that it lacks takes the machine's font.
 */
final class Lettering {
  private static final Font FACE = load();
  static final Font TITLE = FACE.deriveFont(14.5f);
  static final Font LABEL = FACE.deriveFont(12f);
  static final Font SMALL = FACE.deriveFont(11f);
  static final double LINE = 14;

  private static final FontRenderContext EXACT = new FontRenderContext(null, true, true);
  private static final String RAISED = "⁻⁰¹²³⁴⁵⁶⁷⁸⁹";
  private static final Pattern EXPONENT = Pattern.compile("(10)([" + RAISED + "]+)");
  private static final Pattern SYMBOL = Pattern.compile("(\\p{L})_(OD|P|L|\\d)");
  private static final float INDEX = 0.75f;

  private Lettering() {}

  static InputStream fontFile() {
    return Objects.requireNonNull(
        PDDocument.class.getResourceAsStream(
            "/org/apache/pdfbox/resources/ttf/LiberationSans-Regular.ttf"));
  }

  private static Font load() {
    try (InputStream in = fontFile()) {
      return Font.createFont(Font.TRUETYPE_FONT, in);
    } catch (IOException | FontFormatException e) {
      throw new InputException(
          "The figures' font cannot be loaded ("
              + e.getMessage()
              + "). Install fontconfig and one font, and make the temporary folder writable.",
          e);
    }
  }

  static boolean isOwn(Font font) {
    return font.getFamily(Locale.ROOT).equals(FACE.getFamily(Locale.ROOT));
  }

  /** A stretch of text in one font, so far below the base line. */
  private record Run(String text, Font font, double drop) {
    double width() {
      return font.getStringBounds(text, EXACT).getWidth();
    }
  }

  /** A power of ten gets its exponent raised, and a layer of the chain its index lowered. */
  private static List<Run> runs(String raw, Font font) {
    String text = raw.replaceAll("[\\p{Cc}\\uFFFE\\uFFFF]", " ");
    float size = font.getSize2D();
    Matcher power = EXPONENT.matcher(text);
    if (power.matches()) {
      var digits = new StringBuilder();
      power.group(2).chars().forEach(c -> digits.append("−0123456789".charAt(RAISED.indexOf(c))));
      return List.of(
          new Run("10", font, 0),
          new Run(digits.toString(), font.deriveFont(INDEX * size), -0.4 * size));
    }
    Matcher symbol = SYMBOL.matcher(text);
    if (symbol.matches()) {
      return List.of(
          new Run(symbol.group(1), font, 0),
          new Run(symbol.group(2), font.deriveFont(INDEX * size), 0.25 * size));
    }
    Font able =
        font.canDisplayUpTo(text) < 0
            ? font
            : new Font(Font.SANS_SERIF, Font.PLAIN, 1).deriveFont(size);
    return List.of(new Run(text, able, 0));
  }

  static double width(String text, Font font) {
    return runs(text, font).stream().mapToDouble(Run::width).sum();
  }

  static double widest(List<String> texts, Font font) {
    return texts.stream().mapToDouble(text -> width(text, font)).max().orElse(0);
  }

  /**
   * Draws text in ink, centred on {@code y}; {@code align} is 0 to start at {@code x}, 0.5 to
   * centre, 1 to end there.
   */
  static void text(Graphics2D g, String text, Font font, double x, double y, double align) {
    g.setColor(Theme.INK);
    coloured(g, text, font, x, y, align);
  }

  /** The same in the colour that is set. */
  static void coloured(Graphics2D g, String text, Font font, double x, double y, double align) {
    if (text.isEmpty()) {
      return;
    }
    double left = x - align * width(text, font);
    for (Run run : runs(text, font)) {
      g.setFont(run.font);
      g.drawString(run.text, (float) left, (float) (y + 0.35 * font.getSize2D() + run.drop));
      left += run.width();
    }
  }

  /** Lines downwards from the one centred on {@code y}. */
  static void lines(Graphics2D g, List<String> lines, Font font, double x, double y, double align) {
    for (int i = 0; i < lines.size(); i++) {
      text(g, lines.get(i), font, x, y + i * LINE * font.getSize2D() / 12, align);
    }
  }

  /** Centred text, a little smaller and then shortened if it would be wider than the room. */
  static void fitted(Graphics2D g, String text, Font font, double x, double y, double room) {
    double shrink = Math.max(0.85, Math.min(1, 0.99 * room / width(text, font)));
    Font smaller = font.deriveFont((float) (font.getSize2D() * shrink));
    text(g, shortened(text, smaller, room), smaller, x, y, 0.5);
  }

  /** An axis title that reads upwards. Its first line is centred on the point. */
  static void upright(Graphics2D g, List<String> lines, double x, double y) {
    for (int i = 0; i < lines.size(); i++) {
      turned(g, lines.get(i), LABEL, x + i * LINE, y, 90, 0.5);
    }
  }

  static void turned(
      Graphics2D g, String text, Font font, double x, double y, double degrees, double align) {
    AffineTransform before = g.getTransform();
    g.translate(x, y);
    g.rotate(-Math.toRadians(degrees));
    text(g, text, font, 0, 0, align);
    g.setTransform(before);
  }

  /** Text that is too wide loses its middle, since long names often differ only at their ends. */
  static String shortened(String text, Font font, double room) {
    if (width(text, font) <= room) {
      return text;
    }
    int[] points = text.codePoints().toArray();
    for (int kept = (int) Math.min(points.length - 1, room / 2); kept > 0; kept--) {
      int tail = kept / 2;
      String shown =
          new String(points, 0, kept - tail).stripTrailing()
              + "…"
              + new String(points, points.length - tail, tail).stripLeading();
      if (width(shown, font) <= room) {
        return shown;
      }
    }
    return "…";
  }

  /** Text in at most so many lines of a width; none if it is empty. The last may be shortened. */
  static List<String> wrapped(String text, Font font, double room, int mostLines) {
    List<String> lines = new ArrayList<>();
    String rest = text.strip();
    while (lines.size() + 1 < mostLines && width(rest, font) > room) {
      BreakIterator breaks = BreakIterator.getLineInstance(Locale.ROOT);
      breaks.setText(rest);
      int end = breaks.next();
      for (int next = breaks.next();
          next != BreakIterator.DONE && width(rest.substring(0, next).strip(), font) <= room;
          next = breaks.next()) {
        end = next;
      }
      lines.add(shortened(rest.substring(0, end).strip(), font, room));
      rest = rest.substring(end).strip();
    }
    if (!rest.isEmpty()) {
      lines.add(shortened(rest, font, room));
    }
    return lines;
  }
}
