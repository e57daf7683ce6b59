package org.flowtensor.plot;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.Shape;
import java.awt.geom.AffineTransform;
import java.awt.geom.Path2D;
import java.awt.geom.Rectangle2D;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.flowtensor.internal.Vectors;
import org.flowtensor.network.ZoneOutlines;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;

/** Draws zones filled with colours. A zone with no value stays grey. */
record ZoneMap(Outlines outlines, Map<String, Double> values, ColourScale colours)
    implements Drawing.Painter {
  private static final double FOOTER = 20;

  /** The zones' rings, laid flat at equal aspect. */
  record Outlines(Map<String, List<double[]>> rings, Rectangle2D extent, MapScale scale) {
    static Outlines of(ZoneOutlines zones) {
      Rectangle2D whole =
          zones.zones().stream()
              .flatMap(zone -> zones.rings(zone).stream())
              .map(ring -> Theme.path(ring).getBounds2D())
              .reduce(Rectangle2D::createUnion)
              .orElseThrow();
      MapScale scale = MapScale.of(whole);
      Map<String, List<double[]>> rings = new LinkedHashMap<>();
      for (String zone : zones.zones()) {
        rings.put(
            zone,
            zones.rings(zone).stream()
                .map(ring -> Vectors.scaled(ring, k -> k % 2 == 0 ? scale.squeeze() : 1))
                .toList());
      }
      return new Outlines(
          rings,
          AffineTransform.getScaleInstance(scale.squeeze(), 1)
              .createTransformedShape(whole)
              .getBounds2D(),
          scale);
    }
  }

  /** One map, or one for each label of a second axis. */
  static Figure of(ZoneOutlines zones, Tensor tensor, String label) {
    TensorCharts.matrix(tensor, 1, "A map of zones");
    Axis named = tensor.axes().get(0);
    named.labels().forEach(zones::rings);
    Outlines outlines = Outlines.of(zones);
    double aspect = outlines.extent.getHeight() / outlines.extent.getWidth();
    Function<Tensor, Figure> draw =
        slice -> {
          double[] values = slice.values();
          Map<String, Double> byZone = new HashMap<>();
          IntStream.range(0, values.length).forEach(i -> byZone.put(named.label(i), values[i]));
          var map = new ZoneMap(outlines, byZone, ColourScale.of(label, values));
          return Drawing.of(
              tensor.order() == 1
                  ? Math.max(440, Math.min(580, 100 + 520 / aspect))
                  : Math.max(200, Math.min(400, 440 / aspect)),
              map);
        };
    return tensor.order() == 1
        ? draw.apply(tensor)
        : Plots.slices(tensor, tensor.axes().get(1).name(), draw);
  }

  @Override
  public Drawing.Painter recoloured(ColourScale scale) {
    return new ZoneMap(outlines, values, scale);
  }

  @Override
  public double heightAt(double width) {
    return Math.min(
            Math.min(520, 1.7 * width),
            (width - 8) * outlines.extent.getHeight() / outlines.extent.getWidth())
        + FOOTER
        + 4;
  }

  @Override
  public LiveView live() {
    return LiveMaps.of(this);
  }

  @Override
  public void draw(Graphics2D g, double width, double height) {
    Rectangle2D extent = outlines.extent;
    double zoom =
        Math.min((width - 8) / extent.getWidth(), (height - FOOTER - 4) / extent.getHeight());
    var place = AffineTransform.getTranslateInstance(width / 2, (height - FOOTER) / 2);
    place.scale(zoom, -zoom);
    place.translate(-extent.getCenterX(), -extent.getCenterY());
    g.setStroke(new BasicStroke(0.3f));
    outlines.rings.forEach(
        (zone, rings) -> {
          var outline = new Path2D.Double(Path2D.WIND_EVEN_ODD);
          rings.forEach(ring -> outline.append(Theme.polygon(ring), false));
          Shape shape = place.createTransformedShape(outline);
          double value = values.getOrDefault(zone, Double.NaN);
          g.setColor(Double.isNaN(value) ? Theme.FAINT : colours.colour(value));
          g.fill(shape);
          g.setColor(Color.WHITE);
          g.draw(shape);
        });
    outlines.scale.drawBar(
        g,
        Math.max(8, (width - zoom * extent.getWidth()) / 2),
        height - FOOTER / 2,
        zoom,
        Math.min(70, width / 4));
  }
}
