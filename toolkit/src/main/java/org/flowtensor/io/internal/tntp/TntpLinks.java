package org.flowtensor.io.internal.tntp;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.flowtensor.InputException;
import org.flowtensor.internal.display.Card;
import org.flowtensor.internal.display.Text;
import org.flowtensor.io.internal.demand.ReadingOptions;
import org.flowtensor.io.internal.text.UnusedColumns;
import org.flowtensor.network.Link;
import org.flowtensor.network.PerformanceFunction;

/**
 * Reads the links of a TNTP network file. Columns are found by the header comment; without one they
 * follow the standard order.
 */
final class TntpLinks {
  private enum Field {
    FROM("init.*|tail.*|from.*"),
    TO("term.*|head.*|to|tonode.*"),
    CAPACITY("cap.*"),
    LENGTH("len.*|dist.*"),
    TIME("freeflowt.*|freeflow|fft.*|ftime.*"),
    B("b|alpha"),
    POWER("power|beta"),
    SPEED("speed.*"),
    TOLL("toll.*"),
    TYPE("(link)?type"),
    LANES("(num(berof)?)?lanes");

    final String spellings;

    Field(String spellings) {
      this.spellings = spellings;
    }
  }

  private static final List<Field> STANDARD = List.of(Field.values()).subList(0, 10);

  private final TntpFile file;
  private List<String> unused = List.of();
  private boolean perLane;
  private final Map<Field, Integer> columns = new EnumMap<>(Field.class);

  private TntpLinks(TntpFile file, List<String> notes) {
    this.file = file;
    for (String comment : file.comments) {
      readHeader(comment);
    }
    if (columns.isEmpty()) {
      STANDARD.stream().forEach(field -> columns.put(field, STANDARD.indexOf(field)));
      notes.add("No comment names the columns, so they were taken in the standard order.");
    }
  }

  /**
   * A link for each line, those that are closed too: they have no capacity, and are in {@code
   * closed} by id.
   */
  static List<Link> read(
      TntpFile file, ReadingOptions options, Set<String> closed, List<String> notes) {
    if (file.lines.isEmpty()) {
      throw file.errorAtEnd(
          "the file has no links. It may be cut short; save or download it again.");
    }
    var reader = new TntpLinks(file, notes);
    if (file.lines.get(0).text().regionMatches(true, 0, "Origin", 0, 6)) {
      throw file.error(
          file.lines.get(0),
          "this is a trip table; name the network file, or the folder that holds both.");
    }
    int width =
        file.lines.stream()
            .limit(9)
            .mapToInt(line -> TntpFile.words(line.text()).size())
            .sorted()
            .skip(Math.min(9, file.lines.size()) / 2)
            .findFirst()
            .orElseThrow();
    reader.perLane = options.capacity.equals(ReadingOptions.PER_LANE);
    if (reader.perLane && !reader.columns.containsKey(Field.LANES)) {
      throw new InputException(
          file.path
              + " has no column of lanes, so its capacity cannot be per lane. Leave the option"
              + " out.");
    }
    if (options.capacity.isEmpty() && reader.columns.containsKey(Field.LANES)) {
      notes.add(
          Card.WARNING
              + "The column lanes is not used: capacity is taken for the whole link. If it is for"
              + " one lane, set capacityPerLane() or --capacity-per lane.");
    }
    UnusedColumns.add(notes, "Link columns not used: ", reader.unused, ".");
    List<Link> links = new ArrayList<>();
    for (TntpFile.Line line : file.lines) {
      links.add(reader.link(line, width, Integer.toString(links.size() + 1), closed));
    }
    double declared = file.tag("NUMBER OF LINKS");
    if (links.size() < declared) {
      throw file.errorAtEnd(
          "the file ends after "
              + links.size()
              + " links, but <NUMBER OF LINKS> is "
              + Text.exact(declared)
              + ". It may be cut short; restore it, or correct the tag.");
    }
    if (links.size() > declared) {
      notes.add(
          "<NUMBER OF LINKS> is "
              + Text.exact(declared)
              + "; all "
              + links.size()
              + " links in the file were read.");
    }
    return links;
  }

  private void readHeader(String comment) {
    String joined =
        comment
            .toLowerCase(Locale.ROOT)
            .replaceAll("\\([^)]*\\)|[;_]", "")
            .replaceAll("free[ -]*flow *time", "fft")
            .replaceAll(" +(node|limit)\\b", "")
            .replaceAll("link +type", "type")
            .strip();
    List<String> names =
        Pattern.compile(joined.contains("\t") ? "\\s*\t\\s*" : "\\s+")
            .splitAsStream(joined)
            .map(name -> name.replace(" ", ""))
            .toList();
    Map<Field, Integer> found = new EnumMap<>(Field.class);
    for (Field field : Field.values()) {
      IntStream.range(0, names.size())
          .filter(i -> names.get(i).matches(field.spellings))
          .findFirst()
          .ifPresent(i -> found.put(field, i));
    }
    if (found.size() >= 4 && found.containsKey(Field.CAPACITY)) {
      // A header with unfamiliar names for the first seven columns still has them in their usual
      // places.
      STANDARD.stream()
          .limit(7)
          .filter(field -> !found.containsValue(STANDARD.indexOf(field)))
          .forEach(field -> found.putIfAbsent(field, STANDARD.indexOf(field)));
      unused =
          IntStream.range(0, names.size())
              .filter(i -> !found.containsValue(i) && !names.get(i).isEmpty())
              .mapToObj(names::get)
              .toList();
      columns.clear();
      columns.putAll(found);
    }
  }

  private Link link(TntpFile.Line line, int width, String id, Set<String> closed) {
    List<String> words = TntpFile.words(line.text());
    if (words.size() < 7 || words.size() != width) {
      throw file.error(
          line,
          "the row has "
              + words.size()
              + " fields, but a link here has "
              + Math.max(7, width)
              + ". Correct the row; if it is the last, the file may be cut short.");
    }
    double b = file.amount(line, "B", word(line, words, Field.B));
    double capacity = file.number(line, "capacity", word(line, words, Field.CAPACITY));
    if (capacity < 0) {
      throw file.error(line, "capacity is " + Text.exact(capacity) + "; it must not be negative.");
    }
    capacity *= perLane ? file.amount(line, "lanes", word(line, words, Field.LANES)) : 1;
    if (capacity == 0 && b > 0) {
      closed.add(id);
    }
    return Link.of(
            file.id(line, "the from node", word(line, words, Field.FROM)),
            file.id(line, "the to node", word(line, words, Field.TO)))
        .id(id)
        .capacity(capacity == 0 ? Double.POSITIVE_INFINITY : capacity)
        .length(file.amount(line, "length", optional(words, Field.LENGTH, "0")))
        .freeFlowTime(file.amount(line, "free-flow time", word(line, words, Field.TIME)))
        .function(
            PerformanceFunction.bpr(b, file.amount(line, "power", word(line, words, Field.POWER))))
        .toll(file.amount(line, "toll", optional(words, Field.TOLL, "0")))
        .type(optional(words, Field.TYPE, ""));
  }

  private String word(TntpFile.Line line, List<String> words, Field field) {
    String word = optional(words, field, "");
    if (word.isEmpty()) {
      throw file.error(
          line,
          "there is no column for "
              + field.name().toLowerCase(Locale.ROOT)
              + "; check the header comment against the rows.");
    }
    return word;
  }

  private String optional(List<String> words, Field field, String absent) {
    int column = columns.getOrDefault(field, words.size());
    return column < words.size() ? words.get(column) : absent;
  }
}
