package org.flowtensor.plot;

import java.awt.Graphics2D;

/** A figure with no options of its own. */
final class Drawing extends Figure {
  private final Painter painter;

  /** Draws into an area of this size. */
  @FunctionalInterface
  interface Painter {
    void draw(Graphics2D g, int width, int height);
  }

  Drawing(Frame frame, Painter painter) {
    super(frame);
    this.painter = painter;
  }

  @Override
  void draw(Graphics2D g, int width, int height) {
    painter.draw(g, width, height);
  }

  @Override
  public Figure title(String title) {
    return new Drawing(frame.titled(title), painter);
  }

  @Override
  public Figure size(int width, int height) {
    return new Drawing(frame.sized(width, height), painter);
  }
}
