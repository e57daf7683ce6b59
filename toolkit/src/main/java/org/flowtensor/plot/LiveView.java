package org.flowtensor.plot;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import java.awt.Color;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.flowtensor.InputException;
import org.flowtensor.internal.display.Text;

/**
 * A figure for Vega-Lite 5, which JupyterLab draws with no network. No value is null, since the
 * kernel would drop it.
 *
 * @param spec the view without its data and title
 * @param rows its data
 */
record LiveView(Map<String, Object> spec, List<Map<String, Object>> rows) {
  static final String MIME_TYPE = "application/vnd.vegalite.v5+json";
  private static final int MOST_ROWS = 200_000;
  private static final Gson JSON = new GsonBuilder().create();

  LiveView {
    requireFew(rows.size());
  }

  static void requireFew(long marks) {
    if (marks > MOST_ROWS) {
      throw new InputException(
          "The interactive figure would have "
              + Text.count((double) marks, "mark")
              + ", and a browser copes with "
              + Text.number(MOST_ROWS)
              + ". Select or sum a part, or leave out interactive().");
    }
  }

  static InputException none() {
    return new InputException(
        "Only maps, charts, heat maps and panels of them can be interactive; leave out"
            + " interactive().");
  }

  /** An object from names and values in turn. A number that is not finite is left out. */
  static Map<String, Object> object(Object... pairs) {
    Map<String, Object> object = new LinkedHashMap<>();
    for (int i = 0; i < pairs.length; i += 2) {
      if (!(pairs[i + 1] instanceof Double number) || Double.isFinite(number)) {
        object.put((String) pairs[i], pairs[i + 1]);
      }
    }
    return object;
  }

  /** Vega-Lite pastes titles into expressions, so they lose what would end a string there. */
  static String title(String text) {
    return text.isBlank()
        ? " "
        : text.replace('"', '”').replace('\\', '∖').replaceAll("[\\p{Cc}\\u2028\\u2029]", " ");
  }

  /** An expression that picks one of these texts. */
  static String pick(List<String> texts, String index) {
    return "("
        + JSON.toJson(texts.stream().map(LiveView::title).toList())
        + "["
        + index
        + "] || '')";
  }

  static Map<String, Object> tip(String field, String title) {
    return object("field", field, "title", title(title));
  }

  /** The field {@code value} by colour. */
  static Map<String, Object> colour(ColourScale scale) {
    int steps = scale.stops().size() - 1;
    return object(
        "field",
        "value",
        "type",
        "quantitative",
        "title",
        title(scale.label()),
        "legend",
        object("titleOrient", "right", "titleLimit", 300, "gradientLength", 260),
        "scale",
        object(
            "domain",
            IntStream.rangeClosed(0, steps)
                .mapToObj(k -> scale.low() + (scale.high() - scale.low()) * k / steps)
                .toList(),
            "range",
            scale.stops().stream().map(LiveView::hex).toList(),
            "interpolate",
            "rgb",
            "clamp",
            true));
  }

  static String hex(Color colour) {
    return String.format(Locale.ROOT, "#%06x", colour.getRGB() & 0xFFFFFF);
  }

  /** The wheel zooms, a drag pans, and a double click resets. */
  static List<Map<String, Object>> zoom() {
    return List.of(object("name", "zoom", "select", "interval", "bind", "scales"));
  }

  /** The view with its data, to stand alone or in a row. */
  Map<String, Object> whole(String title) {
    Map<String, Object> all = new LinkedHashMap<>(spec);
    if (!title.isEmpty()) {
      all.merge(
          "title",
          object("text", title),
          (label, own) ->
              object(
                  "text",
                  title,
                  "subtitle",
                  Objects.requireNonNull(((Map<?, ?>) label).get("text"))));
    }
    all.put("data", object("values", rows));
    return all;
  }

  String json(String title) {
    Map<String, Object> all = whole(title);
    all.put("$schema", "https://vega.github.io/schema/vega-lite/v5.json");
    all.put("background", "white");
    all.put("config", look());
    return JSON.toJson(all);
  }

  /** Views that differ only in their rows, as one with a slider. */
  static LiveView slider(String name, List<String> labels, List<LiveView> views) {
    requireFew(views.stream().mapToLong(view -> view.rows.size()).sum());
    Map<String, Object> spec = new LinkedHashMap<>(views.get(0).spec);
    List<Map<String, Object>> rows = new ArrayList<>();
    for (int k = 0; k < views.size(); k++) {
      if (!views.get(k).spec.equals(spec)) {
        throw new InputException(
            "The figure of '"
                + labels.get(k)
                + "' has other axes, series or links than the first, so one slider cannot show"
                + " both. Use Plots.panels.");
      }
      for (Map<String, Object> row : views.get(k).rows) {
        Map<String, Object> marked = new LinkedHashMap<>(row);
        marked.put("slice", k);
        rows.add(marked);
      }
    }
    spec.put(
        "params",
        List.of(
            object(
                "name",
                "slice",
                "value",
                0,
                "bind",
                object(
                    "input",
                    "range",
                    "min",
                    0,
                    "max",
                    views.size() - 1,
                    "step",
                    1,
                    "name",
                    title(name) + " "))));
    spec.put("transform", List.of(object("filter", "datum.slice == slice")));
    spec.put("title", object("text", object("expr", pick(labels, "slice"))));
    return new LiveView(spec, rows);
  }

  /** A copy whose zoom has a name of its own, as views in one figure need. */
  LiveView zoomingAs(String name) {
    List<Map<Object, Object>> layers = new ArrayList<>();
    for (Object layer : (List<?>) Objects.requireNonNull(spec.get("layer"))) {
      Map<Object, Object> copy = new LinkedHashMap<>((Map<?, ?>) layer);
      copy.replace("params", List.of(object("name", name, "select", "interval", "bind", "scales")));
      layers.add(copy);
    }
    Map<String, Object> changed = new LinkedHashMap<>(spec);
    changed.put("layer", layers);
    return new LiveView(changed, rows);
  }

  /** Every colour is given, since a dark JupyterLab would letter our white ground in white. */
  private static Map<String, Object> look() {
    String ink = hex(Theme.INK);
    String rule = hex(Theme.RULE);
    Map<String, Object> guide =
        object(
            "titleFontWeight",
            "normal",
            "titleFontSize",
            12,
            "labelFontSize",
            11,
            "titleColor",
            ink,
            "labelColor",
            ink);
    Map<String, Object> axis =
        object(
            "titleLimit",
            400,
            "gridColor",
            hex(Theme.FAINT),
            "domainColor",
            rule,
            "tickColor",
            rule);
    axis.putAll(guide);
    return object(
        "axis",
        axis,
        "legend",
        guide,
        "title",
        object(
            "fontWeight",
            "normal",
            "fontSize",
            14,
            "subtitleFontSize",
            13,
            "color",
            ink,
            "subtitleColor",
            ink));
  }
}
