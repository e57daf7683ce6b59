package org.flowtensor.plot;

import org.flowtensor.InputException;
import org.flowtensor.internal.display.Text;

/**
 * What every figure has. Sizes are points. Painters work on a canvas on which an axis title is 12
 * units high, and the canvas is scaled to the page, so lines and markers keep in step with the
 * text.
 *
 * @param font the size of an axis title
 * @param fontChosen whether the user chose it, or else it follows the figure's size
 * @param live whether a notebook shows the figure with hover and zoom
 */
record Frame(String title, int width, int height, double font, boolean fontChosen, boolean live) {
  private static final double UNITS = 12;

  static Frame of(String title, double width, double height) {
    return new Frame(title, (int) Math.ceil(width), (int) Math.ceil(height), UNITS, false, false);
  }

  Frame titled(String text) {
    return new Frame(text, width, height, font, fontChosen, live);
  }

  Frame sized(int w, int h) {
    if (Math.min(w, h) < 100 || Math.max(w, h) > 4000) {
      throw new InputException(
          "The figure's size is " + w + " × " + h + "; each side must be 100 to 4000 points.");
    }
    double fitting = Math.max(7, Math.min(UNITS, Math.min(w / 31.5, h / 20.0)));
    return new Frame(title, w, h, fontChosen ? font : fitting, fontChosen, live);
  }

  Frame lettered(double points) {
    if (!(points >= 4 && points <= 48)) {
      throw new InputException(
          "The font size is " + Text.exact(points) + "; it must be 4 to 48 points.");
    }
    return new Frame(title, width, height, points, true, live);
  }

  Frame alive() {
    return new Frame(title, width, height, font, fontChosen, true);
  }

  /** Points of the page for each unit of the canvas. */
  double zoom() {
    return font / UNITS;
  }

  double canvasWidth() {
    return width / zoom();
  }

  double canvasHeight() {
    return height / zoom();
  }
}
