package org.flowtensor.internal.shell;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import jdk.jshell.JShell;
import jdk.jshell.SourceCodeAnalysis;

/** Splits a cell into the pieces that JShell runs one at a time. */
public final class Snippets {
  private static final Pattern NO_CODE =
      Pattern.compile(
          "\"\"\".*?\"\"\"|\"(?:\\\\.|[^\"\\\\\\n"
              + "])*+\"|'(?:\\\\.|[^'\\\\])'|//[^\\n"
              + "]*+|/\\*.*?\\*/",
          Pattern.DOTALL);

  private Snippets() {}

  /** A piece, and the line of the cell on which its text starts. */
  public record Piece(String source, int firstLine) {
    /** The line of the cell on which its code starts. */
    public int line() {
      String code = code(source);
      return lineAt(code.length() - code.stripLeading().length());
    }

    public int lineAt(int position) {
      return firstLine + breaks(source.substring(0, Math.min(position, source.length())));
    }
  }

  /** The text with its comments, strings and characters blanked; positions stay. */
  public static String code(String source) {
    return NO_CODE.matcher(source).replaceAll(found -> found.group().replaceAll("[^\\n]", " "));
  }

  /**
   * An import on one line, and anything else as it is. A line break in an import renumbers the
   * lines of all earlier snippets, whereupon JShell loads them anew and every variable is null.
   */
  public static String safe(String source) {
    String code = code(source).strip();
    return code.matches("(?s)import\\s.*") ? code.replaceAll("\\s+", " ") : source;
  }

  /** An unfinished end is the last piece, for JShell to complain of. */
  public static List<Piece> of(JShell shell, String cell) {
    List<Piece> pieces = new ArrayList<>();
    String rest = cell;
    while (true) {
      int line = 1 + breaks(cell) - breaks(rest);
      SourceCodeAnalysis.CompletionInfo next = shell.sourceCodeAnalysis().analyzeCompletion(rest);
      if (!next.completeness().isComplete()) {
        if (next.completeness() != SourceCodeAnalysis.Completeness.EMPTY) {
          pieces.add(new Piece(rest, line));
        }
        return pieces;
      }
      pieces.add(new Piece(next.source(), line));
      rest = next.remaining();
    }
  }

  private static int breaks(String text) {
    return (int) text.chars().filter(c -> c == '\n').count();
  }
}
