package org.flowtensor.plot;

import java.awt.BasicStroke;
import java.awt.Graphics2D;
import java.awt.RenderingHints;
import java.awt.geom.Rectangle2D;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Tables;
import tech.tablesaw.api.Table;
import tech.tablesaw.columns.Column;

/** Draws a matrix as coloured cells, the first row on top. A missing cell stays white. */
record HeatMap(double[][] cells, Chart.Axis rows, Chart.Axis columns, ColourScale scale)
    implements Drawing.Painter {
  private static final double PIXEL = 0.5;

  static HeatMap of(Table table, String rowColumn, String columnColumn, String valueColumn) {
    double[] values = Checks.numbers(table, valueColumn);
    Checks.atLeast("The number of rows", values.length, 1);
    Column<?> down = Checks.column(table, rowColumn);
    Column<?> across = Checks.column(table, columnColumn);
    Map<String, Integer> rowAt = positions(down);
    Map<String, Integer> columnAt = positions(across);
    double[][] cells =
        Stream.generate(() -> Vectors.filled(columnAt.size(), Double.NaN))
            .limit(rowAt.size())
            .toArray(double[][]::new);
    for (int i = 0; i < values.length; i++) {
      double[] row = cells[rowAt.getOrDefault(Tables.shown(down, i), 0)];
      int column = columnAt.getOrDefault(Tables.shown(across, i), 0);
      if (!Double.isNaN(row[column])) {
        throw new InputException(
            "Row "
                + i
                + " repeats the cell ("
                + down.getString(i)
                + ", "
                + across.getString(i)
                + "); sum or filter the table first.");
      }
      row[column] = values[i];
    }
    return new HeatMap(
        cells,
        new Chart.Axis(Theme.label(rowColumn), false, List.copyOf(rowAt.keySet())),
        new Chart.Axis(Theme.label(columnColumn), false, List.copyOf(columnAt.keySet())),
        ColourScale.of(Theme.label(valueColumn), values));
  }

  /** Numbers go in order of value, and other labels in the order met. */
  private static Map<String, Integer> positions(Column<?> column) {
    List<String> labels =
        IntStream.range(0, column.size())
            .mapToObj(i -> Tables.shown(column, i))
            .distinct()
            .collect(Collectors.toCollection(ArrayList::new));
    if (labels.stream().allMatch(label -> label.matches("-?\\d[\\d,]*(\\.\\d+)?"))) {
      labels.sort(Comparator.comparingDouble(label -> Double.parseDouble(label.replace(",", ""))));
    }
    Map<String, Integer> positions = new LinkedHashMap<>();
    labels.forEach(label -> positions.put(label, positions.size()));
    return positions;
  }

  @Override
  public void draw(Graphics2D g, int width, int height) {
    double left = 34 + widest(g, rows);
    double top = 10;
    double cellWidth = (width - left - ColourScale.BAR_SPACE - 10) / cells[0].length;
    double cellHeight = (height - top - 46) / cells.length;
    // Smoothing would leave pale seams between the cells.
    g.setRenderingHint(RenderingHints.KEY_ANTIALIASING, RenderingHints.VALUE_ANTIALIAS_OFF);
    int tall = (int) Math.ceil(PIXEL / cellHeight);
    int wide = (int) Math.ceil(PIXEL / cellWidth);
    for (int r = 0; r < cells.length; r += tall) {
      for (int c = 0; c < cells[r].length; c += wide) {
        int high = Math.min(tall, cells.length - r);
        int broad = Math.min(wide, cells[r].length - c);
        double value = strongest(r, high, c, broad);
        if (!Double.isNaN(value)) {
          g.setColor(scale.colour(value));
          g.fill(
              new Rectangle2D.Double(
                  left + c * cellWidth,
                  top + r * cellHeight,
                  broad * cellWidth,
                  high * cellHeight));
        }
      }
    }
    g.setRenderingHint(RenderingHints.KEY_ANTIALIASING, RenderingHints.VALUE_ANTIALIAS_ON);
    var box =
        new Rectangle2D.Double(left, top, cellWidth * cells[0].length, cellHeight * cells.length);
    g.setColor(Theme.RULE);
    g.setStroke(new BasicStroke(1));
    g.draw(box);
    for (int r = 0; r < cells.length; r += (int) Math.ceil(16 / cellHeight)) {
      Theme.text(
          g, rows.categories().get(r), Theme.SMALL, left - 5, top + (r + 0.5) * cellHeight, 1);
    }
    int every = (int) Math.ceil((widest(g, columns) + 8) / cellWidth);
    for (int c = 0; c < cells[0].length; c += every) {
      Theme.text(
          g,
          columns.categories().get(c),
          Theme.SMALL,
          left + (c + 0.5) * cellWidth,
          box.getMaxY() + 11,
          0.5);
    }
    Theme.text(g, columns.label(), Theme.LABEL, box.getCenterX(), box.getMaxY() + 31, 0.5);
    Theme.upright(g, rows.label(), 14, box.getCenterY());
    scale.drawBar(g, box.getMaxX() + 12, top, box.height);
  }

  private static double widest(Graphics2D g, Chart.Axis axis) {
    return axis.categories().stream()
        .mapToDouble(label -> Theme.width(g, label, Theme.SMALL))
        .max()
        .orElse(0);
  }

  /** Cells that share a pixel show the one of greatest size, so that no peak is lost. */
  private double strongest(int row, int rowCount, int column, int columnCount) {
    return Arrays.stream(cells, row, row + rowCount)
        .flatMapToDouble(own -> Arrays.stream(own, column, column + columnCount))
        .reduce(Double.NaN, (a, b) -> Double.isNaN(a) || Math.abs(b) > Math.abs(a) ? b : a);
  }
}
