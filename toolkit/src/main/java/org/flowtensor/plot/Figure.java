package org.flowtensor.plot;

import java.awt.Color;
import java.awt.Font;
import java.awt.Graphics2D;
import java.awt.RenderingHints;
import java.awt.geom.AffineTransform;
import java.nio.file.Path;
import java.util.Base64;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import org.flowtensor.Displayable;
import org.flowtensor.InputException;
import org.flowtensor.internal.AtomicFiles;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.display.Notices;
import org.flowtensor.internal.display.Text;
import org.jspecify.annotations.Nullable;

/**
 * A picture that shows inline in a notebook, and saves as PNG, SVG or PDF. Immutable: each setting
 * returns a new figure. The same figure gives the same bytes.
 */
public abstract class Figure implements Displayable {
  private static final double TITLE_LINE = 17;
  private static final double LEAST_CANVAS = 150;

  final Frame frame;

  Figure(Frame frame) {
    this.frame = frame;
  }

  abstract Figure with(Frame changed);

  /** Draws all but the title and the colour bar into a white area of this size. */
  abstract void draw(Graphics2D g, double width, double height);

  /** The scale that needs a colour bar, if there is one. */
  @Nullable ColourScale colours() {
    return null;
  }

  /** A copy whose scales also hold the same quantities in other figures. */
  Figure sharing(List<Figure> others) {
    return this;
  }

  /** The height that suits the drawing at a width, without title or colour bar. */
  double heightAt(double width) {
    double own = frame.canvasHeight();
    return Math.max(width * own / frame.canvasWidth(), Math.min(own, 270));
  }

  /** The drawing for Vega-Lite. */
  LiveView live() {
    throw LiveView.none();
  }

  /** A copy with this title; an empty one leaves the title out, as journals prefer. */
  public Figure title(String title) {
    return with(frame.titled(title));
  }

  /**
   * A copy of this size, in points, 100 to 4000 each way. Unless {@link #fontSize} is set, the text
   * shrinks with a small figure, to 7 points at the least.
   */
  public Figure size(int width, int height) {
    return with(frame.sized(width, height));
  }

  /** A copy whose axis titles have this size in points, 4 to 48. Other text and lines follow. */
  public Figure fontSize(double points) {
    return with(frame.lettered(points));
  }

  /** A copy for one column of a journal: 252 points wide, with text of 8 points. */
  public Figure oneColumn() {
    return printed(252, 8);
  }

  /** A copy for the whole width of a page: 522 points wide, with text of 9 points. */
  public Figure twoColumns() {
    return printed(522, 9);
  }

  private Figure printed(int width, double font) {
    Frame lettered = frame.fontChosen() ? frame : frame.lettered(font);
    double canvas = width / lettered.zoom();
    double height = fullHeight(canvas) * lettered.zoom();
    return with(lettered.sized(width, (int) Math.max(100, Math.min(4000, Math.ceil(height)))));
  }

  /**
   * A copy that JupyterLab shows with hover and zoom, and with a slider for {@link Plots#slices}.
   * Other viewers show its picture, and {@link #save} writes that.
   *
   * @throws InputException unless it is a map, a chart, a heat map, or panels of those
   */
  public Figure interactive() {
    live(); // Fails here, and not when the figure is shown.
    return with(frame.alive());
  }

  /** The title above the figure; empty if there is none. */
  public final String title() {
    return frame.title();
  }

  /** The width, in points. */
  public final int width() {
    return frame.width();
  }

  /** The height, in points. */
  public final int height() {
    return frame.height();
  }

  /**
   * Writes the figure in the format that the file's ending names: {@code .png}, at two pixels to
   * the point, or {@code .svg} or {@code .pdf}, in which text stays text.
   *
   * @throws InputException if the ending is another, the text leaves no room at this size, or the
   *     file cannot be written
   */
  public final void save(Path file) {
    String name = file.toString().toLowerCase(Locale.ROOT);
    byte[] content =
        switch (name.substring(name.lastIndexOf('.') + 1)) {
          case "png" -> ImageFormats.png(this, 2);
          case "svg" -> ImageFormats.svg(this);
          case "pdf" -> ImageFormats.pdf(this);
          default ->
              throw new InputException(
                  file + ": the ending names no figure format; use .png, .svg or .pdf.");
        };
    AtomicFiles.write(file, out -> out.write(content));
    Notices.saved(file);
  }

  /** The same by the file's name, such as {@code "map.pdf"}. */
  public final void save(String file) {
    save(Checks.path(file));
  }

  /** The height of all at a width of the canvas. */
  final double fullHeight(double width) {
    ColourBar bar = ColourBar.of(colours(), width);
    return titleHeight(titleLines(Lettering.TITLE, width))
        + heightAt(width - bar.beside())
        + bar.below();
  }

  private List<String> titleLines(Font font, double width) {
    return Lettering.wrapped(frame.title(), font, width - 12, 2);
  }

  private static double titleHeight(List<String> lines) {
    return lines.isEmpty() ? 0 : 10 + TITLE_LINE * lines.size();
  }

  final void paint(Graphics2D g) {
    if (Math.min(frame.canvasWidth(), frame.canvasHeight()) < LEAST_CANVAS) {
      throw new InputException(
          "Text of "
              + Text.number(frame.font())
              + " points leaves no room in a figure of "
              + width()
              + " × "
              + height()
              + ". Take a smaller fontSize, or a larger size.");
    }
    g.setRenderingHint(RenderingHints.KEY_ANTIALIASING, RenderingHints.VALUE_ANTIALIAS_ON);
    g.setRenderingHint(
        RenderingHints.KEY_TEXT_ANTIALIASING, RenderingHints.VALUE_TEXT_ANTIALIAS_ON);
    g.setRenderingHint(
        RenderingHints.KEY_FRACTIONALMETRICS, RenderingHints.VALUE_FRACTIONALMETRICS_ON);
    g.setRenderingHint(RenderingHints.KEY_STROKE_CONTROL, RenderingHints.VALUE_STROKE_PURE);
    g.setColor(Color.WHITE);
    g.fillRect(0, 0, width() + 1, height() + 1);
    g.scale(frame.zoom(), frame.zoom());
    compose(g, frame.canvasWidth(), frame.canvasHeight(), Lettering.TITLE, colours());
  }

  /** Draws the title, the drawing, and the bar of these colours. */
  final void compose(
      Graphics2D g, double width, double height, Font title, @Nullable ColourScale colours) {
    AffineTransform before = g.getTransform();
    List<String> lines = titleLines(title, width);
    Lettering.lines(g, lines, title, width / 2, 16, 0.5);
    double rest = height - titleHeight(lines);
    g.translate(0, height - rest);
    ColourBar bar = ColourBar.of(colours, width);
    bar.draw(g, rest);
    draw(g, width - bar.beside(), rest - bar.below());
    g.setTransform(before);
  }

  /** On a screen a figure for print is enlarged, until its text has the usual size. */
  @Override
  public final Map<String, String> mimeBundle() {
    Map<String, String> forms = new TreeMap<>();
    forms.put("text/plain", toString());
    forms.put(
        "image/png",
        Base64.getEncoder().encodeToString(ImageFormats.png(this, 2 / Math.min(1, frame.zoom()))));
    if (frame.live()) {
      forms.put(LiveView.MIME_TYPE, live().json(frame.title()));
    }
    return Collections.unmodifiableMap(forms);
  }

  @Override
  public final String toString() {
    return frame.title().isEmpty() ? "Figure" : "Figure: " + frame.title();
  }
}
