package org.flowtensor.plot;

import java.awt.Graphics2D;
import java.util.function.Function;
import org.flowtensor.InputException;
import org.jspecify.annotations.Nullable;
import org.knowm.xchart.style.AxesChartStyler;

/**
 * Draws a user's XChart chart. XChart cannot lay out empty text, so a blank tick becomes a space.
 */
record OwnChart(org.knowm.xchart.internal.chartpart.Chart<?, ?> chart) implements Drawing.Painter {
  @Override
  public void draw(Graphics2D g, double width, double height) {
    if (!(chart.getStyler() instanceof AxesChartStyler style)) {
      paint(g, width, height);
      return;
    }
    Function<Double, String> x = style.getxAxisTickLabelsFormattingFunction();
    Function<Double, String> y = style.getyAxisTickLabelsFormattingFunction();
    style.setxAxisTickLabelsFormattingFunction(neverEmpty(x));
    style.setyAxisTickLabelsFormattingFunction(neverEmpty(y));
    try {
      paint(g, width, height);
    } finally {
      style.setxAxisTickLabelsFormattingFunction(x);
      style.setyAxisTickLabelsFormattingFunction(y);
    }
  }

  private static @Nullable Function<Double, String> neverEmpty(
      @Nullable Function<Double, String> format) {
    return format == null
        ? null
        : format.andThen(label -> label == null || label.isEmpty() ? " " : label);
  }

  private void paint(Graphics2D g, double width, double height) {
    try {
      chart.paint(g, (int) width, (int) height);
    } catch (IllegalArgumentException e) {
      throw new InputException(
          String.valueOf(e.getMessage()).contains("Zero length string")
              ? "The XChart chart has an empty category, tick label or annotation, which XChart"
                  + " cannot draw. Put a space there."
              : "XChart cannot draw this chart ("
                  + e.getMessage()
                  + "). Check its series and its style.",
          e);
    }
  }
}
