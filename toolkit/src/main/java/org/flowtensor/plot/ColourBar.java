package org.flowtensor.plot;

import java.awt.BasicStroke;
import java.awt.Graphics2D;
import java.awt.geom.AffineTransform;
import java.awt.geom.Rectangle2D;
import org.jspecify.annotations.Nullable;

/**
 * The bar of a colour scale: at the right of a wide figure, and under a narrow one. An end with
 * values beyond it is pointed.
 *
 * @param beside the room that it takes at the right
 * @param below the room that it takes at the bottom
 */
record ColourBar(@Nullable ColourScale scale, double width, double beside, double below) {
  private static final double NARROW = 440;
  private static final double THICK = 11;
  private static final double LONGEST = 280;
  private static final int BANDS = 64;

  static ColourBar of(@Nullable ColourScale scale, double width) {
    if (scale == null) {
      return new ColourBar(null, width, 0, 0);
    }
    double ticks = Lettering.widest(Scale.labels(scale.ticks(7)), Lettering.SMALL);
    int lines =
        Lettering.wrapped(scale.label(), Lettering.LABEL, width < NARROW ? width - 12 : 220, 2)
            .size();
    return width < NARROW
        ? new ColourBar(scale, width, 0, 36 + lines * Lettering.LINE)
        : new ColourBar(scale, width, 38 + ticks + lines * Lettering.LINE, 0);
  }

  void draw(Graphics2D g, double height) {
    if (scale == null) {
      return;
    }
    boolean flat = below > 0;
    double length = Math.min(LONGEST, flat ? width - 70 : height - 60);
    // Along the bar is x, from the low end, and across it y.
    var place =
        flat
            ? AffineTransform.getTranslateInstance((width - length) / 2, height - below + 3)
            : new AffineTransform(0, -1, 1, 0, width - beside + 6, 18 + length);
    for (int band = 0; band < BANDS; band++) {
      g.setColor(scale.colour(scale.low() + (scale.high() - scale.low()) * (band + 0.5) / BANDS));
      g.fill(
          place.createTransformedShape(
              new Rectangle2D.Double(
                  length * band / BANDS, 0, length * Math.min(2, BANDS - band) / BANDS, THICK)));
    }
    if (scale.most() > scale.high()) {
      g.fill(
          place.createTransformedShape(
              Theme.polygon(length, 0, length + 9, THICK / 2, length, THICK)));
    }
    if (scale.least() < scale.low()) {
      g.setColor(scale.colour(scale.low()));
      g.fill(place.createTransformedShape(Theme.polygon(0, 0, -9, THICK / 2, 0, THICK)));
    }
    double widest = Lettering.widest(Scale.labels(scale.ticks(7)), Lettering.SMALL);
    g.setStroke(new BasicStroke(0.8f));
    for (Scale.Tick tick :
        scale.ticks(Math.max(2, Math.min(7, length / (flat ? widest + 22 : 26))))) {
      double at = length * (tick.position() - scale.low()) / (scale.high() - scale.low());
      double[] point = {at, THICK + (flat ? 11 : 6)};
      place.transform(point, 0, point, 0, 1);
      Lettering.text(g, tick.label(), Lettering.SMALL, point[0], point[1], flat ? 0.5 : 0);
      g.draw(place.createTransformedShape(Theme.path(at, THICK, at, THICK + 3)));
    }
    if (flat) {
      Lettering.lines(
          g,
          Lettering.wrapped(scale.label(), Lettering.LABEL, width - 12, 2),
          Lettering.LABEL,
          width / 2,
          height - below + 40,
          0.5);
    } else {
      int lines = Lettering.wrapped(scale.label(), Lettering.LABEL, 220, 2).size();
      Lettering.upright(
          g,
          Lettering.wrapped(scale.label(), Lettering.LABEL, length + 30, lines),
          width - beside + 36 + widest,
          18 + length / 2);
    }
  }
}
