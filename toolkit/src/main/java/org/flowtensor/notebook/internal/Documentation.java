package org.flowtensor.notebook.internal;

import java.io.IOException;
import java.lang.reflect.Field;
import java.net.URISyntaxException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import jdk.jshell.JShell;
import jdk.jshell.SourceCodeAnalysis;
import org.flowtensor.internal.shell.Snippets;
import org.jspecify.annotations.Nullable;

/** Finds the signatures and Javadoc of the name at a cursor, or of the call that it is in. */
public final class Documentation {
  private static final int MOST_SHOWN = 14;

  private final SourceCodeAnalysis analysis;
  private boolean hasSources;

  /** For the code of one shell. */
  public Documentation(JShell shell) {
    analysis = shell.sourceCodeAnalysis();
  }

  /** Plain text; empty if nothing is known. */
  public String at(String cell, int cursor) {
    if (!hasSources) {
      hasSources = true;
      offerSources();
    }
    String code = Snippets.code(cell);
    int end = Math.min(cursor, cell.length());
    while (end < code.length() && Character.isJavaIdentifierPart(code.charAt(end))) {
      end++;
    }
    // JShell knows a method only inside its brackets.
    boolean called = end < code.length() && code.charAt(end) == '(';
    boolean named = end > 0 && Character.isJavaIdentifierPart(code.charAt(end - 1));
    String text = cell.substring(0, end);
    Stream<String> tries =
        Stream.concat(
            !named ? Stream.of() : called ? Stream.of(text + "(") : Stream.of(text + "(", text),
            Stream.of(cell.substring(0, openBracket(code, end) + 1)));
    return tries.map(this::atEnd).filter(found -> !found.isEmpty()).findFirst().orElse("");
  }

  /** The bracket that is open at a position, or that has just closed there; −1 if none. */
  private static int openBracket(String code, int position) {
    int depth = 0;
    for (int at = position - (code.startsWith(")", position - 1) ? 2 : 1); at >= 0; at--) {
      depth += code.charAt(at) == ')' ? 1 : code.charAt(at) == '(' ? -1 : 0;
      if (depth < 0) {
        return at;
      }
    }
    return -1;
  }

  private String atEnd(String text) {
    // JShell sees one statement at a time, so a cell's earlier ones would hide the last.
    String rest = text;
    for (var next = analysis.analyzeCompletion(rest);
        next.completeness().isComplete() && !next.remaining().isBlank();
        next = analysis.analyzeCompletion(rest)) {
      rest = next.remaining();
    }
    rest = rest.stripTrailing().replaceFirst("^\\s*var\\s+\\w+\\s*=", "");
    return rest.isBlank()
        ? ""
        : analysis.documentation(rest, rest.length(), true).stream()
            .limit(MOST_SHOWN)
            .map(
                each ->
                    each.signature().replaceAll("\\b(?:[a-z]\\w*\\.)+(?=[A-Z])", "")
                        + plain(each.javadoc()))
            .collect(Collectors.joining("\n\n"));
  }

  static String plain(@Nullable String javadoc) {
    if (javadoc == null) {
      return "";
    }
    String text =
        javadoc
            .replaceAll("\\s+", " ")
            .replaceAll("\\s*<(p|li|pre)>\\s*", "\n")
            .replaceAll("</?(b|i|em|ul|ol|li|pre|sup|sub)>", "")
            .replaceAll(" @(throws|param|return)", "\n$1")
            .replaceAll("\\{@link #", "{@link ")
            .replaceAll("(\\{@link [\\w.]+)#", "$1.")
            .replaceAll("\\{@(?:code|link) ([^}]*)}", "$1")
            .replace("&lt;", "<")
            .replace("&gt;", ">")
            .replace("&amp;", "&");
    return text.strip().replaceAll("(?m)(.{1,76})(?: +|$)\\n?", "\n    $1");
  }

  /**
   * JShell looks for sources in the JDK alone, and has no call to add any. Ours are in the jar. If
   * its field has gone, signatures still show.
   */
  private void offerSources() {
    try {
      Path own =
          Path.of(Documentation.class.getProtectionDomain().getCodeSource().getLocation().toURI());
      Path sources =
          Files.isDirectory(own)
              ? own.resolve("sources")
              : FileSystems.newFileSystem(own).getPath("/sources");
      var finder = analysis.getClass().getDeclaredMethod("findSources");
      finder.setAccessible(true);
      List<Object> all = new ArrayList<>((List<?>) finder.invoke(analysis));
      all.add(sources);
      Field known = analysis.getClass().getDeclaredField("availableSources");
      known.setAccessible(true);
      known.set(analysis, all);
    } catch (ReflectiveOperationException | IOException | URISyntaxException e) {
      hasSources = false;
    }
  }
}
