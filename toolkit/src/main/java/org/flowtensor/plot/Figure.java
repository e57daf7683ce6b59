package org.flowtensor.plot;

import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.RenderingHints;
import java.nio.file.Path;
import java.util.Base64;
import java.util.Locale;
import java.util.Map;
import org.flowtensor.Displayable;
import org.flowtensor.InputException;
import org.flowtensor.internal.AtomicFiles;

/**
 * A picture that shows inline in a notebook, and saves as PNG, SVG or PDF. Immutable. The same
 * figure gives the same bytes.
 */
public abstract class Figure implements Displayable {
  final Frame frame;

  /** What every figure has. Sizes are points; a PNG has two pixels to the point. */
  record Frame(String title, int width, int height) {
    Frame titled(String text) {
      return new Frame(text, width, height);
    }

    Frame sized(int w, int h) {
      if (Math.min(w, h) < 200 || Math.max(w, h) > 4000) {
        throw new InputException(
            "The figure's size is " + w + " × " + h + "; each side must be 200 to 4000 points.");
      }
      return new Frame(title, w, h);
    }
  }

  Figure(Frame frame) {
    this.frame = frame;
  }

  /** Draws everything but the title into a white area of this size. */
  abstract void draw(Graphics2D g, int width, int height);

  /** A copy with this title; an empty one leaves the title out, as journals prefer. */
  public abstract Figure title(String title);

  /** A copy of this size, in points. */
  public abstract Figure size(int width, int height);

  /** The title. */
  public final String title() {
    return frame.title;
  }

  /** The width, in points. */
  public final int width() {
    return frame.width;
  }

  /**
   * Writes the figure in the format that the file's ending names: {@code .png}, {@code .svg} or
   * {@code .pdf}.
   */
  public final void save(Path file) {
    String name = file.toString().toLowerCase(Locale.ROOT);
    byte[] content =
        switch (name.substring(name.lastIndexOf('.') + 1)) {
          case "png" -> ImageFormats.png(this);
          case "svg" -> ImageFormats.svg(this);
          case "pdf" -> ImageFormats.pdf(this);
          default ->
              throw new InputException(
                  file + ": the ending names no figure format; use .png, .svg or .pdf.");
        };
    AtomicFiles.write(file, out -> out.write(content));
  }

  final void paint(Graphics2D g) {
    g.setRenderingHint(RenderingHints.KEY_ANTIALIASING, RenderingHints.VALUE_ANTIALIAS_ON);
    g.setRenderingHint(
        RenderingHints.KEY_TEXT_ANTIALIASING, RenderingHints.VALUE_TEXT_ANTIALIAS_ON);
    g.setRenderingHint(
        RenderingHints.KEY_FRACTIONALMETRICS, RenderingHints.VALUE_FRACTIONALMETRICS_ON);
    g.setRenderingHint(RenderingHints.KEY_STROKE_CONTROL, RenderingHints.VALUE_STROKE_PURE);
    g.setColor(Color.WHITE);
    g.fillRect(0, 0, frame.width, frame.height);
    int top = frame.title.isEmpty() ? 0 : Theme.TITLE_HEIGHT;
    Theme.fitted(g, frame.title, Theme.TITLE, frame.width / 2.0, 19, frame.width - 16);
    g.translate(0, top);
    draw(g, frame.width, frame.height - top);
  }

  @Override
  public final Map<String, String> mimeBundle() {
    return Map.of(
        "text/plain",
        toString(),
        "image/png",
        Base64.getEncoder().encodeToString(ImageFormats.png(this)));
  }

  @Override
  public final String toString() {
    return frame.title.isEmpty() ? "Figure" : "Figure: " + frame.title;
  }
}
