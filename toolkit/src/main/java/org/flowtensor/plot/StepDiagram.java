package org.flowtensor.plot;

import java.awt.Color;
import java.awt.Font;
import java.awt.Graphics2D;
import java.awt.geom.Rectangle2D;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.internal.display.Tables;
import tech.tablesaw.api.Table;

/**
 * Draws a table as rising steps, as the paper's Fig. 5: a box for each row, headed by its first
 * cell. The other columns run across, each named at the left.
 */
record StepDiagram(Table table) implements Drawing.Painter {
  private static final double RISE = 22;
  private static final double BETWEEN = 16;
  private static final int MOST_LINES = 7;

  StepDiagram {
    if (table.rowCount() < 1
        || table.rowCount() > 8
        || table.columnCount() < 1
        || table.columnCount() > 6) {
      throw new InputException(
          "Steps take 1 to 8 rows and 1 to 6 columns, not "
              + table.rowCount()
              + " and "
              + table.columnCount()
              + ". Select some.");
    }
  }

  private double left(double width) {
    return Math.min(width / 8, 10 + Lettering.widest(table.columnNames(), Lettering.SMALL));
  }

  private double broad(double width) {
    return (width - left(width) - 4 + BETWEEN) / table.rowCount() - BETWEEN;
  }

  /** A column's text shrinks a little, so that its longest word need not be shortened. */
  private Font font(int column, double width) {
    Font font = column == 0 ? Lettering.LABEL : Lettering.SMALL;
    List<String> words =
        IntStream.range(0, table.rowCount())
            .mapToObj(row -> Tables.shown(table.column(column), row))
            .flatMap(text -> Stream.of(text.split(" ")))
            .toList();
    return font.deriveFont(
        (float)
            (font.getSize2D()
                * Math.max(0.85, Math.min(1, (broad(width) - 5) / Lettering.widest(words, font)))));
  }

  private List<String> lines(int row, int column, double width) {
    return Lettering.wrapped(
        Tables.shown(table.column(column), row), font(column, width), broad(width) - 4, MOST_LINES);
  }

  private double bandHeight(int column, double width) {
    return 12
        + Lettering.LINE
            * IntStream.range(0, table.rowCount())
                .map(row -> lines(row, column, width).size())
                .max()
                .orElse(1);
  }

  @Override
  public boolean isRigid() {
    return true;
  }

  @Override
  public double heightAt(double width) {
    return 10
        + RISE * (table.rowCount() - 1)
        + IntStream.range(0, table.columnCount())
            .mapToDouble(column -> bandHeight(column, width))
            .sum();
  }

  @Override
  public void draw(Graphics2D g, double width, double height) {
    double broad = broad(width);
    double head = bandHeight(0, width);
    double ground = (height - heightAt(width)) / 2 + 5 + RISE * (table.rowCount() - 1) + head;
    for (int row = 0; row < table.rowCount(); row++) {
      double x = left(width) + row * (broad + BETWEEN);
      double top = ground - head - row * RISE;
      Theme.outlined(g, new Rectangle2D.Double(x, top, broad, ground - top), Theme.FLOW);
      Lettering.lines(g, lines(row, 0, width), font(0, width), x + broad / 2, top + 13, 0.5);
      if (row > 0) {
        Theme.arrow(g, x - BETWEEN + 1, top + RISE + 12, x - 1, top + RISE + 12);
      }
      double y = ground;
      for (int column = 1; column < table.columnCount(); column++) {
        double tall = bandHeight(column, width);
        Theme.outlined(
            g,
            new Rectangle2D.Double(x, y, broad, tall),
            column % 2 == 1 ? Color.WHITE : Theme.PLAIN);
        Lettering.lines(
            g, lines(row, column, width), font(column, width), x + broad / 2, y + 13, 0.5);
        if (row == 0) {
          Lettering.lines(
              g,
              Lettering.wrapped(table.column(column).name(), Lettering.SMALL, x - 8, 2),
              Lettering.SMALL,
              x - 5,
              y + 13,
              1);
        }
        y += tall;
      }
    }
  }
}
