package org.flowtensor.plot;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.geom.AffineTransform;
import java.awt.geom.Path2D;
import java.awt.geom.Rectangle2D;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.flowtensor.InputException;
import org.flowtensor.linalg.internal.Matrix;
import org.flowtensor.network.ZoneOutlines;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;

/**
 * Draws zones filled with colours, in one small map for each column of a matrix. A zone with no
 * value stays grey.
 */
final class ZoneMaps implements Drawing.Painter {
  private static final int MOST_MAPS = 24;
  private static final int CAPTION = 20;

  private final Map<String, Path2D> shapes = new LinkedHashMap<>();
  private final Rectangle2D bounds;
  private final Tensor tensor;
  private final Matrix values;
  private final ColourScale scale;
  private final int across;
  private final int down;

  ZoneMaps(ZoneOutlines zones, Tensor tensor, String label) {
    this.tensor = tensor;
    values = TensorCharts.matrix(tensor, 1, "A map of zones");
    if (values.columns() > MOST_MAPS) {
      throw new InputException(
          "The second axis would make "
              + values.columns()
              + " maps, and a figure holds "
              + MOST_MAPS
              + ". Select some.");
    }
    tensor.axes().get(0).labels().forEach(zones::rings);
    for (String zone : zones.zones()) {
      var shape = new Path2D.Double(Path2D.WIND_EVEN_ODD);
      for (double[] ring : zones.rings(zone)) {
        shape.moveTo(ring[0], ring[1]);
        IntStream.range(1, ring.length / 2)
            .forEach(k -> shape.lineTo(ring[2 * k], ring[2 * k + 1]));
        shape.closePath();
      }
      shapes.put(zone, shape);
    }
    var upright = AffineTransform.getScaleInstance(MapPainter.squeeze(extent()), -1);
    shapes.values().forEach(shape -> shape.transform(upright));
    bounds = extent();
    scale = ColourScale.of(label, values.values());
    int most = (int) Math.max(2, Math.min(6, 3 * bounds.getHeight() / bounds.getWidth()));
    down = (values.columns() + most - 1) / most;
    across = (values.columns() + down - 1) / down;
  }

  private Rectangle2D extent() {
    return shapes.values().stream()
        .map(Path2D::getBounds2D)
        .reduce(Rectangle2D::createUnion)
        .orElseThrow();
  }

  Figure.Frame frame() {
    double aspect = bounds.getHeight() / bounds.getWidth();
    double each = Math.min(Math.min(480, 720.0 / across), 520 / aspect);
    return new Figure.Frame(
        "",
        (int) Math.max(200, across * each + ColourScale.BAR_SPACE + 10),
        (int) Math.max(200, down * (each * aspect + CAPTION) + 40));
  }

  @Override
  public void draw(Graphics2D g, int width, int height) {
    double panelWidth = (width - ColourScale.BAR_SPACE - 10.0) / across;
    double panelHeight = (height - 8.0) / down;
    double zoom =
        Math.min(
            (panelWidth - 6) / bounds.getWidth(), (panelHeight - CAPTION - 4) / bounds.getHeight());
    Axis zones = tensor.axes().get(0);
    for (int k = 0; k < values.columns(); k++) {
      int row = k / across;
      double middle = (k % across + 0.5) * panelWidth + 4;
      Theme.fitted(
          g,
          tensor.order() == 2 ? TensorCharts.title(tensor.axes().get(1), k) : "",
          Theme.LABEL,
          middle,
          row * panelHeight + 11,
          panelWidth - 4);
      var place =
          AffineTransform.getTranslateInstance(middle, (row + 0.5) * panelHeight + CAPTION / 2.0);
      place.scale(zoom, zoom);
      place.translate(-bounds.getCenterX(), -bounds.getCenterY());
      Map<String, Double> own = new HashMap<>();
      for (int i = 0; i < zones.size(); i++) {
        own.put(zones.label(i), values.get(i, k));
      }
      shapes.forEach(
          (zone, shape) -> {
            double value = own.getOrDefault(zone, Double.NaN);
            g.setColor(Double.isNaN(value) ? Theme.FAINT : scale.colour(value));
            g.fill(place.createTransformedShape(shape));
            g.setColor(Color.WHITE);
            g.setStroke(new BasicStroke(0.3f));
            g.draw(place.createTransformedShape(shape));
          });
    }
    scale.drawBar(
        g, width - ColourScale.BAR_SPACE + 4, CAPTION + 4, Math.min(280, height - 2.0 * CAPTION));
  }
}
