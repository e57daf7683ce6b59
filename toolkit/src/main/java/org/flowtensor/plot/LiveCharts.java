package org.flowtensor.plot;

import static org.flowtensor.plot.LiveView.object;
import static org.flowtensor.plot.LiveView.tip;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.flowtensor.internal.display.Text;
import org.flowtensor.plot.ChartData.Kind;

/** Charts and heat maps for Vega-Lite. */
final class LiveCharts {
  private static final int WIDTH = 560;
  private static final int HEIGHT = 330;
  private static final List<String> SHAPES =
      List.of("circle", "square", "triangle-up", "diamond", "triangle-down");

  private LiveCharts() {}

  private static Map<String, Object> position(String field, Axes.Side side) {
    Scale scale = side.scale();
    List<Double> ends = Arrays.stream(ends(scale)).boxed().toList();
    return object(
        "field",
        field,
        "type",
        "quantitative",
        "title",
        LiveView.title(side.title()),
        "scale",
        scale.log()
            ? object("type", "log", "domain", ends, "nice", false)
            : object("domain", ends, "nice", false, "zero", false),
        "axis",
        side.categories().isEmpty()
            ? object()
            : object(
                "labelExpr",
                LiveView.pick(side.categories(), "datum.value"),
                "tickMinStep",
                1,
                "grid",
                false));
  }

  private static Map<String, Object> layer(
      String having, Map<String, Object> mark, Object... encoding) {
    mark.put("clip", true);
    return object(
        "transform",
        List.of(object("filter", "isValid(datum." + having + ")")),
        "mark",
        mark,
        "encoding",
        object(encoding));
  }

  static LiveView of(ChartData data) {
    LiveView.requireFew(data.series().stream().mapToLong(each -> each.x().length).sum());
    List<Map<String, Object>> rows = rules(data);
    IntStream.range(0, data.series().size()).forEach(k -> addPoints(data, k, rows));
    var across = new Axes.Side(data.x().label(), data.across(), data.x().categories(), false);
    var up = new Axes.Side(data.y().label(), data.up(), List.of(), false);
    List<Map<String, Object>> layers = seriesLayers(data, across, up);
    layers.addAll(ruleLayers(across, up));
    return new LiveView(object("width", WIDTH, "height", HEIGHT, "layer", layers), rows);
  }

  /** Tells the series apart by a look. */
  private static Object bySeries(ChartData data, IntFunction<Object> look) {
    List<Integer> series = IntStream.range(0, data.series().size()).boxed().toList();
    Object legend =
        series.size() == 1
            ? false
            : object(
                "orient",
                "top",
                "title",
                "",
                "labelExpr",
                LiveView.pick(
                    data.series().stream().map(ChartData.Series::name).toList(), "datum.value"));
    return object(
        "field",
        "series",
        "type",
        "nominal",
        "legend",
        legend,
        "scale",
        object(
            "domain", series, "range", series.stream().map(data::look).map(look::apply).toList()));
  }

  private static Object tips(Axes.Side across, Axes.Side up) {
    return List.of(
        tip("name", "series"),
        tip("at", across.title().isBlank() ? "x" : across.title()),
        tip("shown", up.title().isBlank() ? "y" : up.title()));
  }

  private static List<Map<String, Object>> seriesLayers(
      ChartData data, Axes.Side across, Axes.Side up) {
    Object colour = bySeries(data, k -> LiveView.hex(Theme.series(k)));
    Object x = position("x", across);
    Object y = position("y", up);
    Object tips = tips(across, up);
    Object run = object("field", "run");
    List<Map<String, Object>> layers = new ArrayList<>();
    layers.add(
        data.kind() == Kind.BARS
            ? layer(
                "y",
                object("type", "rect"),
                "x",
                position("left", across),
                "x2",
                object("field", "right"),
                "y",
                y,
                "y2",
                object("datum", 0),
                "color",
                colour,
                "tooltip",
                tips)
            : layer(
                "y",
                object(
                    "type", "point", "filled", true, "size", data.kind() == Kind.LINES ? 16 : 36),
                "x",
                x,
                "y",
                y,
                "color",
                colour,
                "shape",
                bySeries(data, k -> SHAPES.get(k % SHAPES.size())),
                "tooltip",
                tips));
    layers.get(0).put("params", LiveView.zoom());
    if (data.kind() == Kind.LINES) {
      layers.add(
          0,
          layer(
              "y",
              object("type", "line"),
              "x",
              x,
              "y",
              y,
              "color",
              colour,
              "detail",
              run,
              "order",
              object("field", "row")));
    }
    layers.add(data.kind() == Kind.LINES ? 0 : 1, bandLayer(data.kind(), x, up, colour));
    return layers;
  }

  private static Map<String, Object> bandLayer(Kind kind, Object x, Axes.Side up, Object colour) {
    Object low = position("low", up);
    Object high = object("field", "high");
    return kind == Kind.LINES
        ? layer(
            "low",
            object("type", "area", "opacity", 0.22),
            "x",
            x,
            "y",
            low,
            "y2",
            high,
            "color",
            colour,
            "detail",
            object("field", "run"))
        : layer("low", object("type", "rule"), "x", x, "y", low, "y2", high);
  }

  private static List<Map<String, Object>> ruleLayers(Axes.Side across, Axes.Side up) {
    return List.of(
        layer(
            "toX",
            object("type", "rule"),
            "x",
            position("fromX", across),
            "y",
            position("fromY", up),
            "x2",
            object("field", "toX"),
            "y2",
            object("field", "toY")),
        layer(
            "toX",
            object("type", "text", "align", "right", "baseline", "top", "dx", -4, "dy", 4),
            "x",
            position("toX", across),
            "y",
            position("toY", up),
            "text",
            object("field", "name")));
  }

  private static double[] ends(Scale scale) {
    return DoubleStream.of(scale.low(), scale.high())
        .map(end -> scale.log() ? Math.pow(10, end) : end)
        .toArray();
  }

  private static List<Map<String, Object>> rules(ChartData data) {
    double[] x = ends(data.across());
    double[] y = ends(data.up());
    List<Map<String, Object>> rows = new ArrayList<>();
    if (data.kind() == Kind.POINTS_WITH_DIAGONAL) {
      rows.add(object("name", "", "fromX", x[0], "fromY", x[0], "toX", x[1], "toY", x[1]));
    }
    for (ChartData.Rule rule : data.rules()) {
      double at = rule.value();
      rows.add(
          rule.vertical()
              ? object("name", rule.label(), "fromX", at, "fromY", y[0], "toX", at, "toY", y[1])
              : object("name", rule.label(), "fromX", x[0], "fromY", at, "toX", x[1], "toY", at));
    }
    return rows;
  }

  private static void addPoints(ChartData data, int index, List<Map<String, Object>> rows) {
    ChartData.Series each = data.series().get(index);
    int count = data.series().size();
    double half = data.kind() == Kind.BARS ? SeriesPainter.BAR_FILL / count / 2 : Double.NaN;
    int run = 0;
    for (int row = 0; row < each.x().length; row++) {
      if (Double.isNaN(each.x()[row] + each.y()[row])) {
        run++;
        continue;
      }
      double x = each.x()[row] + (data.kind() == Kind.BARS ? (2 * index - count + 1) * half : 0);
      boolean banded =
          each.low().length > 0
              && data.y().canShow(each.low()[row])
              && data.y().canShow(each.high()[row]);
      boolean named = row < data.x().categories().size() && each.x()[row] == row;
      rows.add(
          object(
              "series",
              index,
              "name",
              each.name(),
              "row",
              row,
              "run",
              run,
              "x",
              x,
              "y",
              each.y()[row],
              "left",
              x - half,
              "right",
              x + half,
              "low",
              banded ? each.low()[row] : Double.NaN,
              "high",
              banded ? each.high()[row] : Double.NaN,
              "at",
              named ? data.x().categories().get(row) : Text.number(each.x()[row]),
              "shown",
              Text.number(each.y()[row])));
    }
  }

  static LiveView of(HeatMap map) {
    double[][] cells = map.cells();
    LiveView.requireFew((long) cells.length * cells[0].length);
    List<Map<String, Object>> rows = new ArrayList<>();
    for (int r = 0; r < cells.length; r++) {
      for (int c = 0; c < cells[r].length; c++) {
        if (Double.isFinite(cells[r][c])) {
          rows.add(object("r", r, "c", c, "value", Text.rounded(cells[r][c], 6)));
        }
      }
    }
    List<Map<String, Object>> steps = new ArrayList<>();
    for (var side : List.of(Map.entry("c", map.columns()), Map.entry("r", map.rows()))) {
      String index = "datum." + side.getKey();
      HeatMap.Strips strips = side.getValue();
      String edges = Arrays.toString(strips.edges());
      steps.add(object("calculate", edges + "[" + index + "]", "as", side.getKey() + "From"));
      steps.add(object("calculate", edges + "[" + index + " + 1]", "as", side.getKey() + "To"));
      steps.add(
          object(
              "calculate",
              LiveView.pick(
                  IntStream.range(1, strips.edges().length)
                      .mapToObj(k -> strips.label(k - 1))
                      .toList(),
                  index),
              "as",
              side.getKey() + "Label"));
    }
    Map<String, Object> layer =
        object(
            "transform",
            steps,
            "params",
            LiveView.zoom(),
            "mark",
            object("type", "rect", "clip", true),
            "encoding",
            object(
                "x",
                position("cFrom", map.columns().side()),
                "x2",
                object("field", "cTo"),
                "y",
                position("rFrom", map.rows().side()),
                "y2",
                object("field", "rTo"),
                "color",
                LiveView.colour(map.colours()),
                "tooltip",
                List.of(
                    tip("rLabel", map.rows().side().title()),
                    tip("cLabel", map.columns().side().title()),
                    tip("value", map.colours().label()))));
    return new LiveView(object("width", WIDTH, "height", HEIGHT, "layer", List.of(layer)), rows);
  }
}
