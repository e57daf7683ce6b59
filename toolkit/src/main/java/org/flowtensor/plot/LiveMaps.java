package org.flowtensor.plot;

import static org.flowtensor.plot.LiveView.object;
import static org.flowtensor.plot.LiveView.tip;

import java.awt.geom.Rectangle2D;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.internal.display.Text;
import org.flowtensor.network.Link;

/**
 * Maps for Vega-Lite. Their axes measure distance from the lower left corner, and serve as the
 * scale.
 */
final class LiveMaps {
  private static final double SIDE = 560;

  private final Rectangle2D window;
  private final MapScale scale;
  private final double width;
  private final double height;

  private LiveMaps(Rectangle2D extent, MapScale scale) {
    double span = Math.max(extent.getWidth(), extent.getHeight());
    double broad = Math.max(extent.getWidth(), 0.4 * span) + 0.06 * span;
    double tall = Math.max(extent.getHeight(), 0.4 * span) + 0.06 * span;
    window =
        new Rectangle2D.Double(
            extent.getCenterX() - broad / 2, extent.getCenterY() - tall / 2, broad, tall);
    this.scale = scale;
    width = SIDE * broad / Math.max(broad, tall);
    height = SIDE * tall / Math.max(broad, tall);
  }

  /** The x (0) or the y (1) of some of a line's points. */
  private List<Double> along(double[] line, int side, int from, int to) {
    double corner = side == 0 ? window.getX() : window.getY();
    return IntStream.range(from, to)
        .mapToObj(k -> Text.rounded((line[2 * k + side] - corner) * scale.size(), 6))
        .toList();
  }

  private Map<String, Object> layer(List<?> steps, Map<String, Object> mark, Object... more) {
    Map<String, Object> encoding = object(more);
    for (String side : List.of("x", "y")) {
      double reach = (side.equals("x") ? window.getWidth() : window.getHeight()) * scale.size();
      encoding.put(
          side,
          object(
              "field",
              side,
              "type",
              "quantitative",
              "scale",
              object("domain", List.of(0, reach), "nice", false),
              "axis",
              scale.unit().isEmpty()
                  ? false
                  : object("title", scale.unit(), "grid", false, "tickCount", 6)));
    }
    mark.put("clip", true);
    return object("transform", steps, "mark", mark, "encoding", encoding);
  }

  private static Map<String, Object> lookup(List<Map<String, Object>> shapes, String... fields) {
    return object(
        "lookup",
        "shape",
        "from",
        object("data", object("values", shapes), "key", "shape", "fields", List.of(fields)));
  }

  static LiveView of(MapPlane plane, NetworkMap.Bands bands, NetworkMap.View view) {
    LiveView.requireFew(
        Stream.of(plane.lines).mapToLong(line -> Math.max(0, line.length / 2 - 1)).sum());
    var map = new LiveMaps(plane.window(view.window()), plane.scale);
    double full = Math.max(3, Math.min(8, 0.28 * SIDE / Math.sqrt(plane.nodes.length)));
    List<Map<String, Object>> shapes = new ArrayList<>();
    List<Map<String, Object>> rows = new ArrayList<>();
    for (int a = 0; a < plane.lines.length; a++) {
      double[] line = plane.lines[a];
      int points = line.length / 2;
      if (Polylines.length(line) > 0) {
        Link link = plane.network.links().get(a);
        shapes.add(
            object(
                "shape",
                a,
                "link",
                (link.id() + " " + link.name()).strip()
                    + " ("
                    + link.from()
                    + " → "
                    + link.to()
                    + ")",
                "x",
                map.along(line, 0, 0, points - 1),
                "y",
                map.along(line, 1, 0, points - 1),
                "x2",
                map.along(line, 0, 1, points),
                "y2",
                map.along(line, 1, 1, points)));
        boolean empty = MapPainter.isEmpty(bands, a);
        rows.add(
            object(
                "shape",
                a,
                "size",
                Text.rounded(bands.width()[a], 6),
                "value",
                Text.rounded(bands.colour()[a], 6),
                "pen",
                empty
                    ? 0.8
                    : Text.rounded(Math.max(1.2, full * bands.width()[a] / bands.widest()), 2),
                "empty",
                empty ? 1 : 0));
      }
    }
    List<Map<String, Object>> layers = new ArrayList<>(List.of(map.links(shapes, bands)));
    if (plane.river.length > 0) {
      int points = plane.river.length / 2;
      layers.add(
          0,
          map.layer(
              List.of(object("flatten", List.of("x", "y"))),
              object("type", "line", "color", "#d9eef8", "strokeWidth", 14)));
      layers
          .get(0)
          .put(
              "data",
              object(
                  "values",
                  List.of(
                      object(
                          "x",
                          map.along(plane.river, 0, 0, points),
                          "y",
                          map.along(plane.river, 1, 0, points)))));
    }
    layers.add(
        map.layer(List.of(), object("type", "text", "dy", -9), "text", object("field", "text")));
    layers.get(layers.size() - 1).put("data", object("values", map.texts(plane, view)));
    return new LiveView(object("width", map.width, "height", map.height, "layer", layers), rows);
  }

  /** Each stretch is moved to its right by half its width, in pixels, so at any zoom. */
  private Map<String, Object> links(List<Map<String, Object>> shapes, NetworkMap.Bands bands) {
    String shift =
        " * (datum.pen / 2 + 0.3) / max(1e-12, sqrt(pow(datum.x2 - datum.x, 2) + pow(datum.y2 -"
            + " datum.y, 2)))";
    Object right = object("expr", "datum.right");
    Object down = object("expr", "datum.down");
    ColourScale colours = bands.scale();
    List<Map<String, Object>> tips = new ArrayList<>(List.of(tip("link", "link")));
    Map<String, Object> colour = object("value", LiveView.hex(Theme.series(0)));
    if (!bands.widthLabel().isEmpty()) {
      tips.add(tip("size", bands.widthLabel()));
    }
    if (colours != null) {
      tips.add(tip("value", colours.label()));
      colour = LiveView.colour(colours);
    }
    colour.put("condition", object("test", "datum.empty", "value", "#c4c4c4"));
    Map<String, Object> layer =
        layer(
            List.of(
                lookup(shapes, "link", "x", "y", "x2", "y2"),
                object("flatten", List.of("x", "y", "x2", "y2")),
                object("calculate", "(datum.y2 - datum.y)" + shift, "as", "right"),
                object("calculate", "(datum.x2 - datum.x)" + shift, "as", "down")),
            object(
                "type",
                "rule",
                "strokeCap",
                "round",
                "invalid",
                false,
                "strokeWidth",
                object("expr", "datum.pen"),
                "xOffset",
                right,
                "x2Offset",
                right,
                "yOffset",
                down,
                "y2Offset",
                down),
            "x2",
            object("field", "x2"),
            "y2",
            object("field", "y2"),
            "color",
            colour,
            "tooltip",
            tips);
    layer.put("params", LiveView.zoom());
    return layer;
  }

  private List<Map<String, Object>> texts(MapPlane plane, NetworkMap.View view) {
    List<Map<String, Object>> texts = new ArrayList<>();
    BiConsumer<double[], String> add =
        (at, text) ->
            texts.add(
                object(
                    "x", along(at, 0, 0, 1).get(0), "y", along(at, 1, 0, 1).get(0), "text", text));
    for (int v = 0; plane.small && v < plane.nodes.length; v++) {
      add.accept(plane.nodes[v], plane.network.nodes().get(v).id());
    }
    view.labels()
        .forEach(
            (a, text) -> {
              if (Polylines.length(plane.lines[a]) > 0) {
                Polylines.Spot middle = Polylines.at(plane.lines[a], 0.5);
                add.accept(new double[] {middle.x(), middle.y()}, text);
              }
            });
    return texts;
  }

  static LiveView of(ZoneMap zones) {
    var map = new LiveMaps(zones.outlines().extent(), zones.outlines().scale());
    List<Map<String, Object>> shapes = new ArrayList<>();
    List<Map<String, Object>> rows = new ArrayList<>();
    zones
        .outlines()
        .rings()
        .forEach(
            (zone, rings) -> {
              for (double[] ring : rings) {
                int points = ring.length / 2;
                double value = zones.values().getOrDefault(zone, Double.NaN);
                rows.add(
                    object(
                        "shape",
                        shapes.size(),
                        "value",
                        Text.rounded(value, 6),
                        "empty",
                        Double.isNaN(value) ? 1 : 0));
                shapes.add(
                    object(
                        "shape",
                        shapes.size(),
                        "zone",
                        zone,
                        "x",
                        map.along(ring, 0, 0, points),
                        "y",
                        map.along(ring, 1, 0, points)));
              }
            });
    Map<String, Object> fill = LiveView.colour(zones.colours());
    fill.put("condition", object("test", "datum.empty", "value", LiveView.hex(Theme.FAINT)));
    Map<String, Object> layer =
        map.layer(
            List.of(
                lookup(shapes, "zone", "x", "y"),
                object("flatten", List.of("x", "y")),
                object("window", List.of(object("op", "row_number", "as", "row")))),
            object(
                "type",
                "line",
                "interpolate",
                "linear-closed",
                "stroke",
                "white",
                "strokeWidth",
                0.4),
            "fill",
            fill,
            "detail",
            object("field", "shape"),
            "order",
            object("field", "row"),
            "tooltip",
            List.of(tip("zone", "zone"), tip("value", zones.colours().label())));
    layer.put("params", LiveView.zoom());
    return new LiveView(
        object("width", map.width, "height", map.height, "layer", List.of(layer)), rows);
  }
}
