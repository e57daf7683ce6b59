package org.flowtensor.plot;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.geom.Line2D;
import java.awt.geom.Rectangle2D;
import java.util.List;
import java.util.stream.IntStream;
import org.flowtensor.internal.Vectors;
import org.knowm.xchart.XYChart;
import org.knowm.xchart.XYSeries;
import org.knowm.xchart.style.XYStyler;
import org.knowm.xchart.style.markers.Marker;
import org.knowm.xchart.style.markers.SeriesMarkers;

/** Draws a chart's data into its plot area: lines and points with XChart, bars as rectangles. */
record SeriesPainter(Chart.Kind kind, List<Chart.Series> series, Scale across, Scale up) {
  private static final List<Marker> MARKERS =
      List.of(
          SeriesMarkers.CIRCLE,
          SeriesMarkers.SQUARE,
          SeriesMarkers.TRIANGLE_UP,
          SeriesMarkers.DIAMOND,
          SeriesMarkers.TRIANGLE_DOWN);
  private static final int MOST_POINTS_MARKED_ON_A_LINE = 25;
  private static final int CROWD = 300;
  private static final double BAR_FILL = 0.72;

  static Marker marker(int series) {
    return MARKERS.get(series % MARKERS.size());
  }

  void draw(Graphics2D g, int width, int height) {
    if (kind == Chart.Kind.BARS) {
      drawBars(g, width, height);
      return;
    }
    if (kind == Chart.Kind.POINTS_WITH_DIAGONAL) {
      g.draw(new Line2D.Double(0, height, width, 0));
    }
    boolean lines = kind == Chart.Kind.LINES;
    boolean crowded = series.stream().mapToInt(each -> each.x().length).sum() > CROWD;
    var chart = new XYChart(width, height);
    bare(chart.getStyler()).setMarkerSize(lines ? 5 : crowded ? 4 : 7);
    for (int i = 0; i < series.size(); i++) {
      Chart.Series each = series.get(i);
      int[] known =
          IntStream.range(0, each.x().length).filter(row -> !Double.isNaN(each.x()[row])).toArray();
      XYSeries drawn =
          chart.addSeries(
              "series " + i,
              Vectors.of(known.length, k -> across.share(across.position(each.x()[known[k]]))),
              Vectors.of(known.length, k -> up.share(up.position(each.y()[known[k]]))));
      Color colour = Theme.series(i);
      drawn.setXYSeriesRenderStyle(
          lines ? XYSeries.XYSeriesRenderStyle.Line : XYSeries.XYSeriesRenderStyle.Scatter);
      drawn.setMarker(
          lines && known.length > MOST_POINTS_MARKED_ON_A_LINE ? SeriesMarkers.NONE : marker(i));
      drawn
          .setMarkerColor(
              crowded && !lines ? new Color(colour.getRGB() & 0x90FFFFFF, true) : colour)
          .setLineColor(colour)
          .setLineStyle(new BasicStroke(1.8f, BasicStroke.CAP_ROUND, BasicStroke.JOIN_ROUND));
    }
    chart.paint(g, width, height);
  }

  /** Leaves nothing but the data, on the unit square. */
  private static XYStyler bare(XYStyler style) {
    var clear = new Color(255, 255, 255, 0);
    style
        .setLegendVisible(false)
        .setChartTitleVisible(false)
        .setChartBackgroundColor(clear)
        .setPlotBackgroundColor(clear)
        .setPlotBorderVisible(false)
        .setChartPadding(0)
        .setPlotContentSize(1);
    style
        .setAxisTicksVisible(false)
        .setAxisTitlesVisible(false)
        .setPlotGridLinesVisible(false)
        .setPlotTicksMarksVisible(false)
        .setPlotMargin(0);
    style.setXAxisMin(0.0).setXAxisMax(1.0).setYAxisMin(0.0).setYAxisMax(1.0);
    return style;
  }

  private void drawBars(Graphics2D g, int width, int height) {
    double thickness = BAR_FILL * width / (across.high() - across.low()) / series.size();
    double zero = height * (1 - up.share(0));
    for (int i = 0; i < series.size(); i++) {
      g.setColor(Theme.series(i));
      double[] values = series.get(i).y();
      for (int row = 0; row < values.length; row++) {
        double end = Double.isNaN(values[row]) ? zero : height * (1 - up.share(values[row]));
        g.fill(
            new Rectangle2D.Double(
                width * across.share(row) + (i - series.size() / 2.0) * thickness,
                Math.min(zero, end),
                thickness,
                Math.abs(end - zero)));
      }
    }
  }
}
