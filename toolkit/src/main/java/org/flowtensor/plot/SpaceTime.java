package org.flowtensor.plot;

import java.awt.BasicStroke;
import java.awt.Graphics2D;
import java.awt.RenderingHints;
import java.awt.geom.Rectangle2D;
import java.util.List;
import java.util.Locale;
import org.flowtensor.InputException;
import org.flowtensor.internal.Vectors;
import org.flowtensor.linalg.internal.Matrix;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;

/** Draws a field over position and time: time runs right, and traffic runs up. */
record SpaceTime(
    Matrix cells, double[] positions, double[] times, String positionLabel, ColourScale scale)
    implements Drawing.Painter {
  static SpaceTime of(Tensor field, String positionLabel, String label) {
    Matrix cells = TensorCharts.matrix(field, 2, "A space-time map");
    ColourScale scale = ColourScale.of(label, cells.values());
    // Dark always means congestion, so a speed's colours run the other way.
    return new SpaceTime(
        cells,
        edges(field.axes().get(0)),
        edges(field.axes().get(1)),
        positionLabel,
        label.toLowerCase(Locale.ROOT).contains("speed") ? scale.reversed() : scale);
  }

  private static double[] edges(Axis axis) {
    double[] starts =
        TensorCharts.numbers(axis)
            .orElseThrow(
                () ->
                    new InputException(
                        "The labels of axis '"
                            + axis.name()
                            + "' are no rising numbers; use Plots.heatMap."));
    int last = starts.length - 1;
    return Vectors.of(
        last + 2,
        i ->
            i <= last
                ? starts[i]
                : last == 0 ? starts[0] + 1 : 2 * starts[last] - starts[last - 1]);
  }

  @Override
  public void draw(Graphics2D g, int width, int height) {
    var across = new Scale(times[0], times[times.length - 1], false);
    var up = new Scale(positions[0], positions[positions.length - 1], false);
    List<Scale.Tick> ticks = up.ticks(7);
    double left =
        36
            + ticks.stream()
                .mapToDouble(tick -> Theme.width(g, tick.label(), Theme.SMALL))
                .max()
                .orElse(0);
    var box = new Rectangle2D.Double(left, 10, width - left - ColourScale.BAR_SPACE, height - 56.0);
    g.setRenderingHint(RenderingHints.KEY_ANTIALIASING, RenderingHints.VALUE_ANTIALIAS_OFF);
    for (int i = 0; i < cells.rows(); i++) {
      double top = box.getMaxY() - box.height * up.share(positions[i + 1]);
      double bottom = box.getMaxY() - box.height * up.share(positions[i]);
      for (int j = 0; j < cells.columns(); j++) {
        double x = left + box.width * across.share(times[j]);
        if (!Double.isNaN(cells.get(i, j))) {
          g.setColor(scale.colour(cells.get(i, j)));
          g.fill(
              new Rectangle2D.Double(
                  x, top, left + box.width * across.share(times[j + 1]) - x, bottom - top));
        }
      }
    }
    g.setRenderingHint(RenderingHints.KEY_ANTIALIASING, RenderingHints.VALUE_ANTIALIAS_ON);
    g.setColor(Theme.RULE);
    g.setStroke(new BasicStroke(1));
    g.draw(box);
    ticks.forEach(
        tick ->
            Theme.text(
                g,
                tick.label(),
                Theme.SMALL,
                left - 5,
                box.getMaxY() - box.height * up.share(tick.position()),
                1));
    across
        .ticks(box.width / 55)
        .forEach(
            tick ->
                Theme.text(
                    g,
                    tick.label(),
                    Theme.SMALL,
                    left + box.width * across.share(tick.position()),
                    box.getMaxY() + 11,
                    0.5));
    Theme.text(g, "time (min)", Theme.LABEL, box.getCenterX(), box.getMaxY() + 31, 0.5);
    Theme.upright(g, positionLabel, 14, box.getCenterY());
    scale.drawBar(g, box.getMaxX() + 12, box.y, box.height);
  }
}
