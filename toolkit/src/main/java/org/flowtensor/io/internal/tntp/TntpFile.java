package org.flowtensor.io.internal.tntp;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.flowtensor.InputException;
import org.flowtensor.internal.Memory;
import org.flowtensor.io.internal.gmns.GmnsUnits;
import org.flowtensor.io.internal.text.Decimals;
import org.flowtensor.io.internal.text.TextFile;

/** The metadata tags and the content lines of a TNTP file. {@code ~} starts a comment. */
public final class TntpFile {
  private static final Pattern TAG = Pattern.compile("<([^>]*)>(.*)");

  final Path path;
  final List<Line> lines = new ArrayList<>();

  /** The comments that stand before the first content line; one of them may name the columns. */
  final List<String> comments = new ArrayList<>();

  private final Map<String, Line> tags = new HashMap<>();

  record Line(int number, String text) {}

  public TntpFile(Path path, String text) {
    this.path = path;
    Memory.require(
        path + ", as TNTP,",
        2.0 * text.length() + 90.0 * text.chars().filter(c -> c == '\n' || c == ':').count(),
        "Split it.");
    int number = 0;
    for (String raw : (Iterable<String>) text.lines()::iterator) {
      number++;
      int comment = raw.indexOf('~');
      String content = (comment < 0 ? raw : raw.substring(0, comment)).strip();
      if (comment >= 0 && lines.isEmpty()) {
        comments.add(raw.substring(comment + 1));
      }
      if (content.startsWith("<")) {
        Matcher tag = TAG.matcher(content);
        if (!tag.matches()) {
          throw error(
              new Line(number, content),
              "the tag is not closed with '>'. The file may be cut short.");
        }
        String name = tag.group(1).strip().toUpperCase(Locale.ROOT);
        if (name.equals("END OF METADATA")) {
          lines.clear();
          comments.add(tag.group(2));
        }
        tags.put(name, new Line(number, tag.group(2).strip()));
      } else if (!content.isEmpty()) {
        lines.add(new Line(number, content));
      }
    }
  }

  static TntpFile read(Path path, List<String> notes) {
    return new TntpFile(path, TextFile.read(path, notes));
  }

  /** The unit that a comment puts in brackets after "length"; empty if none does. */
  String lengthUnit() {
    return comments.stream()
        .flatMap(
            comment -> Pattern.compile("(?i)length *\\( *(\\w+) *\\)").matcher(comment).results())
        .flatMap(found -> GmnsUnits.standardName("length", found.group(1)).stream())
        .findFirst()
        .orElse("");
  }

  /** A tag's value as written; empty if the tag is absent. */
  String tagText(String name) {
    return tags.getOrDefault(name, new Line(0, "")).text;
  }

  /** A tag's value; NaN if the tag is absent. */
  double tag(String name) {
    Line line = tags.get(name);
    return line == null ? Double.NaN : amount(line, "<" + name + ">", line.text);
  }

  double number(Line line, String what, String text) {
    double value = Decimals.plain(text);
    if (!Double.isFinite(value)) {
      throw error(
          line,
          what
              + " is "
              + TextFile.quote(text)
              + "; it must be a finite number, with a point for decimals.");
    }
    return value;
  }

  double amount(Line line, String what, String text) {
    double value = number(line, what, text);
    if (value < 0) {
      throw error(line, what + " is " + text + "; it must not be negative.");
    }
    return value;
  }

  /** A node's or zone's number. */
  long id(Line line, String what, String text) {
    double value = amount(line, what, text);
    if (value != Math.rint(value) || value > 0x1p53) {
      throw error(line, what + " is " + text + "; it must be a whole number.");
    }
    return (long) value;
  }

  /** The words of a line, split at white space, semicolons and colons. */
  static List<String> words(String text) {
    List<String> words = new ArrayList<>();
    int start = 0;
    for (int i = 0; i <= text.length(); i++) {
      char c = i < text.length() ? text.charAt(i) : ' ';
      if (c <= ' ' || c == ';' || c == ':') {
        if (i > start) {
          words.add(text.substring(start, i));
        }
        if (c == ':') {
          words.add(":");
        }
        start = i + 1;
      }
    }
    return words;
  }

  /** Whether the last line lacks the semicolon that ends the line before it. */
  boolean endsAbruptly() {
    int count = lines.size();
    return count > 1
        && !lines.get(count - 1).text.endsWith(";")
        && lines.get(count - 2).text.endsWith(";");
  }

  InputException error(Line line, String message) {
    return TextFile.error(path, line.number, message);
  }

  InputException errorAtEnd(String message) {
    return TextFile.error(path, lines.isEmpty() ? 1 : lines.get(lines.size() - 1).number, message);
  }
}
