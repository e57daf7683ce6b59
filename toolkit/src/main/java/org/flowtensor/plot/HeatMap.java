package org.flowtensor.plot;

import java.awt.Graphics2D;
import java.awt.RenderingHints;
import java.awt.geom.Rectangle2D;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.internal.display.Text;
import org.flowtensor.linalg.internal.Matrix;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;
import tech.tablesaw.api.Table;
import tech.tablesaw.columns.Column;

/** Draws a matrix as coloured cells. A missing cell stays white. */
record HeatMap(double[][] cells, Strips rows, Strips columns, ColourScale colours)
    implements Drawing.Painter {
  /** In the canvas's units, of which a figure with small text has about one to a pixel. */
  private static final double PIXEL = 1;

  /** The rows or the columns, with the edges between them on their axis. */
  record Strips(Axes.Side side, double[] edges) {
    static Strips across(String name, List<String> labels) {
      return named(name, labels, new Scale(-0.5, labels.size() - 0.5, false));
    }

    /** The first is on top. */
    static Strips down(String name, List<String> labels) {
      return named(name, labels, new Scale(labels.size() - 0.5, -0.5, false));
    }

    private static Strips named(String name, List<String> labels, Scale scale) {
      return new Strips(
          new Axes.Side(Theme.label(name), scale, labels, false),
          Vectors.of(labels.size() + 1, i -> i - 0.5));
    }

    /** Strips that start at an axis's labels. */
    static Strips measured(String title, Axis axis) {
      double[] starts =
          TensorCharts.numbers(axis.labels())
              .orElseThrow(
                  () ->
                      new InputException(
                          "The labels of axis '"
                              + axis.name()
                              + "' are no rising numbers; use Plots.heatMap."));
      int last = starts.length - 1;
      double end = last == 0 ? starts[0] + 1 : 2 * starts[last] - starts[last - 1];
      return new Strips(
          new Axes.Side(title, new Scale(starts[0], end, false), List.of(), false),
          Vectors.of(last + 2, i -> i <= last ? starts[i] : end));
    }

    String label(int strip) {
      return side.categories().isEmpty() ? Text.number(edges[strip]) : side.categories().get(strip);
    }
  }

  static HeatMap of(Tensor tensor, String label) {
    double[][] cells = cells(tensor, "A heat map");
    Axis down = tensor.axes().get(0);
    Axis across = tensor.axes().get(1);
    return new HeatMap(
        cells,
        Strips.down(down.name(), down.labels()),
        Strips.across(across.name(), across.labels()),
        ColourScale.of(label, tensor.values()));
  }

  /** A field over position and time: time runs right, and traffic runs up. */
  static HeatMap spaceTime(Tensor field, String positionLabel, String label) {
    double[][] cells = cells(field, "A space-time map");
    ColourScale scale = ColourScale.of(label, field.values());
    // Dark always means congestion, so a speed's colours run the other way.
    return new HeatMap(
        cells,
        Strips.measured(positionLabel, field.axes().get(0)),
        Strips.measured("time (min)", field.axes().get(1)),
        label.toLowerCase(Locale.ROOT).contains("speed") ? scale.reversed() : scale);
  }

  private static double[][] cells(Tensor tensor, String figure) {
    Matrix cells = TensorCharts.matrix(tensor, 2, figure);
    return IntStream.range(0, cells.rows())
        .mapToObj(row -> cells.rows(row, row + 1).toArray())
        .toArray(double[][]::new);
  }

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
        Strips.down(rowColumn, List.copyOf(rowAt.keySet())),
        Strips.across(columnColumn, List.copyOf(columnAt.keySet())),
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
  public Drawing.Painter recoloured(ColourScale scale) {
    return new HeatMap(cells, rows, columns, scale);
  }

  @Override
  public LiveView live() {
    return LiveCharts.of(this);
  }

  @Override
  public void draw(Graphics2D g, double width, double height) {
    var axes = new Axes(columns.side(), rows.side(), 8, width, height);
    // Smoothing would leave pale seams between the cells.
    g.setRenderingHint(RenderingHints.KEY_ANTIALIASING, RenderingHints.VALUE_ANTIALIAS_OFF);
    int tall = (int) Math.ceil(PIXEL * cells.length / axes.box.height);
    int wide = (int) Math.ceil(PIXEL * cells[0].length / axes.box.width);
    for (int r = 0; r < cells.length; r += tall) {
      for (int c = 0; c < cells[r].length; c += wide) {
        int high = Math.min(tall, cells.length - r);
        int broad = Math.min(wide, cells[r].length - c);
        double value = strongest(r, high, c, broad);
        if (!Double.isNaN(value)) {
          var cell = new Rectangle2D.Double();
          cell.setFrameFromDiagonal(
              axes.across(columns.edges[c]), axes.up(rows.edges[r]),
              axes.across(columns.edges[c + broad]), axes.up(rows.edges[r + high]));
          g.setColor(colours.colour(value));
          g.fill(cell);
        }
      }
    }
    g.setRenderingHint(RenderingHints.KEY_ANTIALIASING, RenderingHints.VALUE_ANTIALIAS_ON);
    axes.draw(g);
  }

  /** Cells that share a pixel show the one of greatest size, so that no peak is lost. */
  private double strongest(int row, int rowCount, int column, int columnCount) {
    return Arrays.stream(cells, row, row + rowCount)
        .flatMapToDouble(own -> Arrays.stream(own, column, column + columnCount))
        .reduce(Double.NaN, (a, b) -> Double.isNaN(a) || Math.abs(b) > Math.abs(a) ? b : a);
  }
}
