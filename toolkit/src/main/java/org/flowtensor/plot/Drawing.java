package org.flowtensor.plot;

import java.awt.Graphics2D;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A figure with no options of its own. */
final class Drawing extends Figure {
  private final Painter painter;

  /** What a {@link Figure} draws; the methods are those of that class. */
  @FunctionalInterface
  interface Painter {
    void draw(Graphics2D g, double width, double height);

    default @Nullable ColourScale colours() {
      return null;
    }

    default Painter recoloured(ColourScale scale) {
      return this;
    }

    /** NaN leaves the height to the figure's own shape. */
    default double heightAt(double width) {
      return Double.NaN;
    }

    /** Whether it needs that height, and must be scaled down if it gets less. */
    default boolean isRigid() {
      return false;
    }

    default LiveView live() {
      throw LiveView.none();
    }
  }

  Drawing(Frame frame, Painter painter) {
    super(frame);
    this.painter = painter;
  }

  /** A drawing of this width and its own height, with room for a title. */
  static Figure of(double width, Painter painter) {
    ColourBar bar = ColourBar.of(painter.colours(), width);
    return new Drawing(
        Frame.of(
            "", width, Math.max(160, 27 + painter.heightAt(width - bar.beside()) + bar.below())),
        painter);
  }

  @Override
  Figure with(Frame changed) {
    return new Drawing(changed, painter);
  }

  @Override
  void draw(Graphics2D g, double width, double height) {
    double shrink = painter.isRigid() ? Math.min(1, height / painter.heightAt(width)) : 1;
    g.scale(shrink, shrink);
    painter.draw(g, width / shrink, height / shrink);
  }

  @Override
  @Nullable ColourScale colours() {
    return painter.colours();
  }

  @Override
  Figure sharing(List<Figure> others) {
    ColourScale own = colours();
    return own == null ? this : new Drawing(frame, painter.recoloured(own.sharing(others)));
  }

  @Override
  double heightAt(double width) {
    double own = painter.heightAt(width);
    return Double.isNaN(own) ? super.heightAt(width) : own;
  }

  @Override
  LiveView live() {
    return painter.live();
  }
}
