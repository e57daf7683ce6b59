package org.flowtensor.internal.display;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import tech.tablesaw.api.Table;

/**
 * The summary that a result shows, as HTML and as plain text.
 *
 * <p>Jupyter strips style sheets from untrusted notebooks, so all styles are inline. Colours are
 * translucent, to suit light and dark themes alike.
 */
public final class Card {
  /** How a note starts that tells of something which could change the answer. */
  public static final String WARNING = "Warning: ";

  private static final String GOOD = "#009E73";
  private static final String BAD = "#D55E00";

  /** A table of more columns than this widens the card. */
  private static final int WIDE = 12;

  private final String title;
  private final Map<String, String> rows = new LinkedHashMap<>();
  private final List<String> warnings = new ArrayList<>();
  private final List<String> notes = new ArrayList<>();
  private final List<Table> tables = new ArrayList<>();
  private String status = "";
  private String accent = "#0072B2";

  public Card(String title) {
    this.title = title;
  }

  /** The warnings that a value shows. */
  public static List<String> warningsOf(Summarised value) {
    return List.copyOf(value.card().warnings);
  }

  /** A result from elsewhere, which has kept the warnings of its card. */
  public interface Relayed {
    List<String> warnings();
  }

  public Card status(String text, boolean good) {
    status = text;
    accent = good ? GOOD : BAD;
    return this;
  }

  public Card row(String label, String value) {
    rows.put(label, value);
    return this;
  }

  public Card row(String label, double value) {
    return row(label, Text.number(value));
  }

  /** Lines that are always in view, above the figures. */
  public Card warnings(List<String> lines) {
    warnings.addAll(lines);
    return this;
  }

  /** Lines that are folded away. */
  public Card notes(List<String> lines) {
    notes.addAll(lines);
    return this;
  }

  public Card table(Table table) {
    tables.add(table);
    return this;
  }

  public Map<String, String> mimeBundle() {
    return Map.of("text/plain", toString(), "text/html", html());
  }

  private String html() {
    var out =
        new StringBuilder(
            "<div style=\"display:inline-block;max-width:"
                + (tables.stream().anyMatch(table -> table.columnCount() > WIDE)
                    ? "95%;overflow-x:auto"
                    : "46em")
                + ";padding:8px 14px;border:1px solid"
                + " rgba(128,128,128,0.35);border-left:4px solid "
                + accent
                + ";border-radius:4px\"><b>"
                + Text.html(title)
                + "</b>");
    if (!status.isEmpty()) {
      out.append("<div style=\"color:" + accent + "\">" + Text.html(status) + "</div>");
    }
    warnings.forEach(
        line -> out.append("<div style=\"color:" + BAD + "\">" + Text.html(line) + "</div>"));
    out.append("<table style=\"margin:6px 0;table-layout:auto\">");
    rows.forEach(
        (label, value) ->
            out.append(
                "<tr><td style=\"text-align:left\">"
                    + Text.html(label)
                    + "</td><td style=\"text-align:right\">"
                    + Text.html(value)
                    + "</td></tr>"));
    out.append("</table>");
    tables.forEach(table -> out.append(Tables.html(table)));

    if (!notes.isEmpty()) {
      out.append("<details><summary>" + Text.count(notes.size(), "note") + "</summary>");
      notes.forEach(line -> out.append("<div>" + Text.html(line) + "</div>"));
      out.append("</details>");
    }
    return out.append("</div>").toString();
  }

  @Override
  public String toString() {
    var out = new StringBuilder(title).append(status.isEmpty() ? "" : ": " + status);
    warnings.forEach(line -> out.append("\n  ! ").append(line));
    int width = rows.keySet().stream().mapToInt(String::length).max().orElse(0);
    rows.forEach(
        (label, value) ->
            out.append("\n  " + label + " ".repeat(width + 2 - label.length()) + value));
    tables.forEach(table -> out.append(Tables.plain(table)));

    notes.forEach(line -> out.append("\n  - ").append(line));
    return out.toString();
  }
}
