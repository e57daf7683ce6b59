package org.flowtensor.plot;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.geom.Rectangle2D;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.flowtensor.internal.Text;
import org.flowtensor.internal.Vectors;
import org.knowm.xchart.CategoryChart;
import org.knowm.xchart.XYChart;
import org.knowm.xchart.XYSeries;
import org.knowm.xchart.style.AxesChartStyler;
import org.knowm.xchart.style.markers.Marker;
import org.knowm.xchart.style.markers.SeriesMarkers;

/** Draws a {@link Chart} with XChart, in our theme. */
record ChartPainter(Chart.Kind kind, List<Chart.Series> series, Chart.Axis x, Chart.Axis y) {
  private static final List<Marker> MARKERS =
      List.of(
          SeriesMarkers.CIRCLE,
          SeriesMarkers.SQUARE,
          SeriesMarkers.TRIANGLE_UP,
          SeriesMarkers.DIAMOND,
          SeriesMarkers.TRIANGLE_DOWN);
  private static final int MOST_POINTS_MARKED_ON_A_LINE = 25;
  private static final int LEGEND_ROW = 18;
  private static final int RIGHT_MARGIN = 14;

  void draw(Graphics2D g, int width, int height) {
    int legend = series.size() > 1 ? drawLegend(g, width) : 0;
    g.translate(0, legend);
    org.knowm.xchart.internal.chartpart.Chart<?, ?> chart =
        kind == Chart.Kind.BARS ? bars(g, width, height) : xy(width, height);
    chart.setXAxisTitle(x.label());
    chart.setYAxisTitle(y.label());
    chart.paint(g, width - RIGHT_MARGIN, height - legend);
  }

  /**
   * XChart's legend neither wraps nor keeps off the data, so this one stands above the plot.
   * Returns its height.
   */
  private int drawLegend(Graphics2D g, int width) {
    double start = 70;
    double left = start;
    int top = 10;
    for (int i = 0; i < series.size(); i++) {
      double needed = 40 + Theme.width(g, series.get(i).name(), Theme.SMALL);
      if (left > start && left + needed > width) {
        left = start;
        top += LEGEND_ROW;
      }
      g.setColor(Theme.series(i));
      if (kind == Chart.Kind.LINES || kind == Chart.Kind.BARS) {
        double thickness = kind == Chart.Kind.LINES ? 2.5 : 10;
        g.fill(new Rectangle2D.Double(left, top - thickness / 2, 18, thickness));
      } else {
        MARKERS.get(i % MARKERS.size()).paint(g, left + 11, top, 8);
      }
      Theme.text(g, series.get(i).name(), Theme.SMALL, left + 23, top, 0);
      left += needed;
    }
    return top + 8;
  }

  private XYChart xy(int width, int height) {
    var chart = new XYChart(width, height);
    style(chart.getStyler());
    chart
        .getStyler()
        .setXAxisLogarithmic(x.log())
        .setxAxisTickLabelsFormattingFunction(value -> tick(value, x));
    int points = series.stream().mapToInt(each -> each.x().length).sum();
    chart.getStyler().setMarkerSize(kind == Chart.Kind.LINES ? 5 : points > 300 ? 4 : 7);
    if (kind == Chart.Kind.POINTS_WITH_DIAGONAL) {
      var all =
          series.stream()
              .flatMapToDouble(
                  each -> DoubleStream.concat(Arrays.stream(each.x()), Arrays.stream(each.y())))
              .filter(Double::isFinite)
              .summaryStatistics();
      double[] ends = {all.getMin(), all.getMax()};
      chart
          .addSeries("diagonal", ends, ends)
          .setMarker(SeriesMarkers.NONE)
          .setLineColor(Theme.RULE)
          .setLineStyle(new BasicStroke(1));
    }
    for (int i = 0; i < series.size(); i++) {
      Chart.Series each = series.get(i);
      int[] known =
          IntStream.range(0, each.x().length).filter(row -> !Double.isNaN(each.x()[row])).toArray();
      XYSeries drawn =
          chart.addSeries(
              "series " + i,
              Vectors.of(known.length, k -> each.x()[known[k]]),
              Vectors.of(known.length, k -> each.y()[known[k]]));
      boolean line = kind == Chart.Kind.LINES;
      Color colour = Theme.series(i);
      drawn.setXYSeriesRenderStyle(
          line ? XYSeries.XYSeriesRenderStyle.Line : XYSeries.XYSeriesRenderStyle.Scatter);
      drawn.setMarker(
          line && known.length > MOST_POINTS_MARKED_ON_A_LINE
              ? SeriesMarkers.NONE
              : MARKERS.get(i % MARKERS.size()));
      drawn
          .setMarkerColor(
              points > 300 && !line ? new Color(colour.getRGB() & 0x90FFFFFF, true) : colour)
          .setLineColor(colour)
          .setLineStyle(new BasicStroke(1.8f, BasicStroke.CAP_ROUND, BasicStroke.JOIN_ROUND));
    }
    return chart;
  }

  private CategoryChart bars(Graphics2D g, int width, int height) {
    var chart = new CategoryChart(width, height);
    style(chart.getStyler());
    chart.getStyler().setAvailableSpaceFill(0.7).setPlotGridVerticalLinesVisible(false);
    double widest =
        x.categories().stream()
            .mapToDouble(name -> Theme.width(g, name, Theme.SMALL))
            .max()
            .orElse(0);
    if ((widest + 6) * x.categories().size() > width - 110) {
      chart
          .getStyler()
          .setXAxisLabelRotation(x.categories().size() > 20 ? 90 : 40)
          .setXAxisLabelAlignment(AxesChartStyler.TextAlignment.Centre)
          .setXAxisLabelAlignmentVertical(AxesChartStyler.TextAlignment.Right);
    }
    for (int i = 0; i < series.size(); i++) {
      chart
          .addSeries(
              "series " + i, x.categories(), Arrays.stream(series.get(i).y()).boxed().toList())
          .setFillColor(Theme.series(i));
    }
    return chart;
  }

  private void style(AxesChartStyler style) {
    style
        .setLegendVisible(false)
        .setChartTitleVisible(false)
        .setChartBackgroundColor(Color.WHITE)
        .setPlotBackgroundColor(Color.WHITE)
        .setPlotBorderColor(Theme.RULE)
        .setChartFontColor(Theme.INK)
        .setChartPadding(8)
        .setPlotContentSize(0.95);
    style
        .setAxisTitleFont(Theme.LABEL)
        .setAxisTickLabelsFont(Theme.SMALL)
        .setAxisTickLabelsColor(Theme.INK)
        .setAxisTickMarksColor(Theme.RULE)
        .setAxisTicksLineVisible(false)
        .setPlotMargin(0)
        .setPlotTicksMarksVisible(false);
    style
        .setPlotGridLinesColor(Theme.FAINT)
        .setPlotGridLinesStroke(new BasicStroke(0.6f))
        .setLocale(Locale.ROOT);
    style
        .setYAxisLogarithmic(y.log())
        .setYAxisLogarithmicDecadeOnly(true)
        .setXAxisLogarithmicDecadeOnly(true)
        .setyAxisTickLabelsFormattingFunction(value -> tick(value, y));
  }

  private static String tick(double value, Chart.Axis axis) {
    long exponent = Math.round(Math.log10(value));
    if (!axis.log()
        || Math.abs(Math.log10(value) - (double) exponent) > 1e-9
        || (exponent >= 0 && exponent <= 3)) {
      return Text.number(Math.abs(value) < 1e-14 && !axis.log() ? 0 : value);
    }
    return Long.toString(exponent)
        .chars()
        .mapToObj(c -> c == '-' ? "⁻" : "⁰¹²³⁴⁵⁶⁷⁸⁹".substring(c - '0', c - '0' + 1))
        .collect(Collectors.joining("", "10", ""));
  }
}
