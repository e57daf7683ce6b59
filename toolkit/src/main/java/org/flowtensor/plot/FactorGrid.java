package org.flowtensor.plot;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Font;
import java.awt.Graphics2D;
import java.awt.geom.Line2D;
import java.awt.geom.Path2D;
import java.awt.geom.Rectangle2D;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.flowtensor.InputException;
import org.flowtensor.decompose.TuckerModel;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Text;
import org.flowtensor.linalg.internal.Matrix;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.CpTensor;
import org.flowtensor.tensor.Tensor;

/**
 * Draws a model's vectors as small charts: a row for each component and a column for each axis. A
 * short axis gets bars, and a long one a line. Each chart has its own scale, and shows its peak.
 *
 * @param factors for each axis, that axis × its components
 */
record FactorGrid(List<Tensor> factors, List<String> rows, String unit) implements Drawing.Painter {
  private static final int MOST_BARS = 100;
  private static final int MOST_ROWS = 60;
  private static final int LEFT = 84;
  private static final int GAP = 16;
  private static final int TOP = 22;
  private static final int BOTTOM = 66;

  static FactorGrid of(CpTensor model) {
    double[] shares = model.shares();
    return new FactorGrid(
        model.axes().stream().map(axis -> model.profile(axis.name()).times(100)).toList(),
        Arrays.stream(shares).mapToObj(Text::percent).toList(),
        "%");
  }

  static FactorGrid of(TuckerModel model) {
    return new FactorGrid(
        model.axes().stream().map(axis -> model.factor(axis.name())).toList(),
        Collections.nCopies(Arrays.stream(model.ranks()).max().orElse(0), ""),
        "");
  }

  Frame frame() {
    if (rows.size() > MOST_ROWS) {
      throw new InputException(
          "A figure holds "
              + MOST_ROWS
              + " components at most, not "
              + rows.size()
              + ". Use Plots.heatMap on one factor.");
    }
    return Frame.of(
        "Components",
        Math.max(720, LEFT + 104 * factors.size()),
        Math.max(200, TOP + BOTTOM + 27 + rows.size() * (rows.size() > 6 ? 52 : 66)));
  }

  @Override
  public double heightAt(double width) {
    return frame().height() - 27;
  }

  @Override
  public void draw(Graphics2D g, double width, double height) {
    double rowHeight = (height - TOP - BOTTOM) / rows.size();
    for (int r = 0; r < rows.size(); r++) {
      double middle = TOP + (r + 0.6) * rowHeight;
      Lettering.text(
          g,
          (rows.get(r).isEmpty() ? "vector " : "no. ") + (r + 1),
          Lettering.LABEL,
          LEFT - 14,
          rows.get(r).isEmpty() ? middle : middle - 7,
          1);
      Lettering.text(g, rows.get(r), Lettering.SMALL, LEFT - 14, middle + 8, 1);
    }
    Lettering.upright(
        g,
        Lettering.wrapped(
            unit.isEmpty() ? "" : "component, and its share",
            Lettering.LABEL,
            rows.size() * rowHeight + 2 * TOP,
            1),
        12,
        TOP + rows.size() * rowHeight / 2);
    double[] room =
        factors.stream()
            .mapToDouble(factor -> Math.min(6, 2 + Math.log(factor.shape()[0]) / 1.5))
            .toArray();
    double left = LEFT;
    for (int n = 0; n < factors.size(); n++) {
      Axis axis = factors.get(n).axes().get(0);
      Matrix vectors = TensorCharts.matrix(factors.get(n), 2, "A factor");
      double own = (width - LEFT) * room[n] / Vectors.sum(room) - GAP;
      Lettering.fitted(g, Theme.label(axis.name()), Lettering.LABEL, left + own / 2, 10, own + GAP);
      for (int r = 0; r < vectors.columns(); r++) {
        drawPanel(
            g,
            new Rectangle2D.Double(left, TOP + r * rowHeight + 14, own, rowHeight - 18),
            axis,
            vectors.columns(r, r + 1).toArray(),
            Theme.series(r % 6));
      }
      drawLabels(g, axis, left, own, TOP + rows.size() * rowHeight);
      left += own + GAP;
    }
  }

  private void drawPanel(
      Graphics2D g, Rectangle2D.Double box, Axis axis, double[] values, Color colour) {
    double low = Math.min(0, Arrays.stream(values).min().orElse(0));
    double high = Math.max(0, Arrays.stream(values).max().orElse(0));
    double scale = high > low ? box.height / (high - low) : 0;
    double zero = box.getMaxY() + low * scale;
    double step = box.width / values.length;
    var line = new Path2D.Double();
    line.moveTo(box.x + step / 2, zero - values[0] * scale);
    g.setColor(colour);
    for (int i = 0; i < values.length; i++) {
      if (values.length <= MOST_BARS) {
        g.fill(
            new Rectangle2D.Double(
                box.x + (i + 0.1) * step,
                zero - Math.max(0, values[i]) * scale,
                0.8 * step,
                Math.abs(values[i]) * scale));
      } else {
        line.lineTo(box.x + (i + 0.5) * step, zero - values[i] * scale);
      }
    }
    g.setStroke(
        new BasicStroke(
            values.length > 4 * box.width ? 0.4f : 0.9f,
            BasicStroke.CAP_BUTT,
            BasicStroke.JOIN_ROUND));
    g.draw(line);
    g.setColor(Theme.RULE);
    g.setStroke(new BasicStroke(0.6f));
    g.draw(new Line2D.Double(box.x, zero, box.getMaxX(), zero));
    int peak =
        IntStream.range(0, values.length)
            .reduce((a, b) -> Math.abs(values[b]) > Math.abs(values[a]) ? b : a)
            .orElse(0);
    Font font = Lettering.SMALL.deriveFont(9f);
    String size =
        Text.number(BigDecimal.valueOf(values[peak]).round(new MathContext(2)).doubleValue())
            + unit;
    Lettering.text(
        g,
        Lettering.shortened(size + " at " + axis.label(peak), font, box.width + GAP - 4),
        font,
        box.x,
        box.y - 7,
        0);
  }

  private static void drawLabels(Graphics2D g, Axis axis, double left, double width, double top) {
    Font font = Lettering.SMALL.deriveFont(9.5f);
    boolean digits =
        axis.isNumbered() || axis.labels().stream().allMatch(label -> label.matches("\\d{1,3}"));
    int every =
        (int)
            Math.ceil(
                axis.size()
                    * (digits
                        ? 10 + Lettering.width(axis.label(axis.size() - 1), font)
                        : axis.size() > 12 ? 26 : 13)
                    / width);
    every = digits && every > 2 ? (int) Theme.roundDown(2.4 * every) : every;
    for (long i = 0; i < axis.size(); i += every) {
      double x = left + ((double) i + 0.5) * width / axis.size();
      Lettering.turned(
          g,
          Lettering.shortened(axis.label((int) i), font, 1.1 * BOTTOM),
          font,
          x,
          top + (digits ? 6 : 3),
          digits ? 0 : 55,
          digits ? 0.5 : 1);
    }
  }
}
