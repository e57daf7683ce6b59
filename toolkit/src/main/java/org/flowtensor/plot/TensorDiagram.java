package org.flowtensor.plot;

import java.awt.Color;
import java.awt.Font;
import java.awt.Graphics2D;
import java.awt.geom.Rectangle2D;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.flowtensor.InputException;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;

/**
 * Draws a small tensor with its numbers, as the paper's Fig. 3. Its last two axes are the rows and
 * columns of a sheet, and along a first there is one sheet behind another. A gap shows as a dash.
 */
record TensorDiagram(Tensor tensor, ColourScale colours) implements Drawing.Painter {
  private static final int MOST_CELLS = 300;
  private static final double ROW = 21;
  private static final double TOP = 40;
  private static final double BETWEEN = 12;

  static TensorDiagram of(Tensor tensor, String label) {
    int[] shape = tensor.shape();
    if (shape.length < 2
        || shape.length > 3
        || shape[shape.length - 1] > 12
        || Arrays.stream(shape).asDoubleStream().reduce(1, (a, b) -> a * b) > MOST_CELLS
        || tensor.values().length / shape[shape.length - 1] > 60) {
      throw new InputException(
          "Plots.tensor writes out every cell, so it takes two or three axes, up to 12 columns, 60"
              + " rows in all and "
              + MOST_CELLS
              + " cells; the tensor is "
              + new org.flowtensor.tensor.internal.Shape(tensor.axes())
              + ". Use select or sumTo first, or Plots.heatMap.");
    }
    return new TensorDiagram(tensor, ColourScale.of(label, tensor.values()));
  }

  private Axis rows() {
    return tensor.axes().get(tensor.order() - 2);
  }

  private Axis columns() {
    return tensor.axes().get(tensor.order() - 1);
  }

  private int sheets() {
    return tensor.order() == 3 ? tensor.shape()[0] : 1;
  }

  double width() {
    return Math.max(300, 150 + 62 * columns().size() + 30 * (sheets() - 1));
  }

  @Override
  public Drawing.Painter recoloured(ColourScale scale) {
    return new TensorDiagram(tensor, scale);
  }

  @Override
  public boolean isRigid() {
    return true;
  }

  @Override
  public double heightAt(double width) {
    return TOP + sheets() * (rows().size() * ROW + BETWEEN) + 4;
  }

  @Override
  public void draw(Graphics2D g, double width, double height) {
    int sheets = sheets();
    List<String> names =
        IntStream.range(0, sheets)
            .mapToObj(
                k ->
                    sheets == 1 && tensor.order() == 2
                        ? ""
                        : Lettering.shortened(
                            TensorCharts.title(tensor.axes().get(0), k),
                            Lettering.LABEL,
                            width / 5))
            .toList();
    List<String> rowNames =
        rows().labels().stream()
            .map(label -> Lettering.shortened(label, Lettering.SMALL, width / 5))
            .toList();
    double before = 30 + Lettering.widest(rowNames, Lettering.SMALL);
    double room = width - before - Lettering.widest(names, Lettering.LABEL) - 16;
    double shift = Math.min(30, room / 4 / Math.max(1, sheets - 1));
    double broad = Math.min(62 * columns().size(), room - shift * (sheets - 1));
    double left = before + (room - broad - shift * (sheets - 1)) / 2;
    double tall = Math.min(rows().size() * ROW * 1.3, (height - TOP - 4) / sheets - BETWEEN);
    g.setColor(Theme.RULE);
    g.setStroke(Theme.line(2, 0.8f));
    for (int corner = 0; corner < 4; corner++) {
      double x = left + corner % 2 * broad;
      double y = TOP + (corner < 2 ? 0 : tall);
      g.draw(Theme.path(x, y, x + shift * (sheets - 1), y + (tall + BETWEEN) * (sheets - 1)));
    }
    double[] values = tensor.values();
    int cells = rows().size() * columns().size();
    for (int k = 0; k < sheets; k++) {
      var sheet = new Rectangle2D.Double(left + k * shift, TOP + k * (tall + BETWEEN), broad, tall);
      drawSheet(g, sheet, Arrays.copyOfRange(values, k * cells, (k + 1) * cells));
      Lettering.text(g, names.get(k), Lettering.LABEL, sheet.getMaxX() + 7, sheet.y + 9, 0);
    }
    for (int r = 0; r < rowNames.size(); r++) {
      Lettering.text(
          g,
          rowNames.get(r),
          Lettering.SMALL,
          left - 5,
          TOP + (r + 0.5) * tall / rowNames.size(),
          1);
    }
    double each = broad / columns().size();
    for (int c = 0; c < columns().size(); c++) {
      Lettering.fitted(
          g, columns().label(c), Lettering.SMALL, left + (c + 0.5) * each, TOP - 10, each - 3);
    }
    Lettering.fitted(
        g, Theme.label(columns().name()), Lettering.LABEL, left + broad / 2, TOP - 27, broad);
    Lettering.upright(
        g,
        Lettering.wrapped(Theme.label(rows().name()), Lettering.LABEL, tall + 40, 1),
        left - before + 14,
        TOP + tall / 2);
  }

  private void drawSheet(Graphics2D g, Rectangle2D.Double sheet, double[] values) {
    int columns = columns().size();
    double broad = sheet.width / columns;
    double tall = sheet.height / rows().size();
    for (int at = 0; at < values.length; at++) {
      int row = at / columns;
      var cell =
          new Rectangle2D.Double(sheet.x + at % columns * broad, sheet.y + row * tall, broad, tall);
      Color fill = Double.isNaN(values[at]) ? Color.WHITE : colours.colour(values[at]);
      Theme.outlined(g, cell, fill);
      String text = Double.isNaN(values[at]) ? "–" : Theme.number(values[at]);
      g.setColor(
          0.3 * fill.getRed() + 0.59 * fill.getGreen() + 0.11 * fill.getBlue() < 135
              ? Color.WHITE
              : Theme.INK);
      Font font =
          Lettering.SMALL.deriveFont(
              (float) (11 * Math.min(1, (broad - 3) / Lettering.width(text, Lettering.SMALL))));
      Lettering.coloured(g, text, font, cell.getCenterX(), cell.getCenterY(), 0.5);
    }
  }
}
