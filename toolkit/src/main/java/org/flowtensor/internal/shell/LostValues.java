package org.flowtensor.internal.shell;

import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import jdk.jshell.DeclarationSnippet;
import jdk.jshell.JShell;
import jdk.jshell.MethodSnippet;
import jdk.jshell.Snippet;
import jdk.jshell.SnippetEvent;
import jdk.jshell.VarSnippet;

/**
 * Knows the variables that JShell has left at null or 0, so that their use can be refused. That
 * happens to one whose declaration fails, and to each {@code var} that was computed from a name
 * which is then declared again.
 */
public final class LostValues {
  private final JShell shell;

  /** By variable, why it has no value. */
  private final Map<String, String> lost = new TreeMap<>();

  /** Listens to a shell from now on. */
  public LostValues(JShell shell) {
    this.shell = shell;
    shell.onSnippetEvent(this::note);
  }

  private void note(SnippetEvent event) {
    if (!(event.snippet() instanceof VarSnippet variable)
        || !event.status().isActive()
        || variable.subKind() == Snippet.SubKind.TEMP_VAR_EXPRESSION_SUBKIND) {
      return;
    }
    if (event.causeSnippet() != null && event.isSignatureChange()) {
      lost.put(
          variable.name(),
          "it was cleared when "
              + (event.causeSnippet() instanceof DeclarationSnippet cause
                  ? "'" + cause.name() + "'"
                  : "what it was made from")
              + " was declared again");
    } else if (event.exception() != null) {
      lost.put(variable.name(), "the line that sets it failed or was stopped");
    } else if (event.causeSnippet() == null) {
      lost.remove(variable.name());
    }
  }

  /**
   * Why a snippet must not run: it reads a variable with no value, or calls a method that does. One
   * that assigns to such a variable mends it.
   */
  public Optional<String> objection(String source) {
    String code = Snippets.code(source);
    lost.keySet()
        .removeIf(name -> Pattern.compile("^\\s*" + use(name) + "\\s*=(?!=)").matcher(code).find());
    return lost.isEmpty()
            || code.matches("(?s)\\s*[\\w<>\\[\\], .]+\\s+\\w+\\s*\\([^;=]*\\)[\\w\\s,]*\\{.*")
        ? Optional.empty()
        : firstRead(code, new HashSet<>())
            .map(
                name ->
                    "'"
                        + name
                        + "' has no value, because "
                        + lost.get(name)
                        + ". Run its declaration again first.");
  }

  private Optional<String> firstRead(String code, Set<MethodSnippet> seen) {
    return lost.keySet().stream()
        .filter(
            name -> Pattern.compile(use(name)).matcher(code).find() && !declares(code, use(name)))
        .findFirst()
        .or(
            () ->
                shell.methods().toList().stream()
                    .filter(
                        method ->
                            Pattern.compile(
                                        "(?<![\\w.$])" + Pattern.quote(method.name()) + "\\s*\\(")
                                    .matcher(code)
                                    .find()
                                && seen.add(method))
                    .flatMap(method -> firstRead(Snippets.code(method.source()), seen).stream())
                    .findFirst());
  }

  private static String use(String name) {
    return "(?<![\\w.$])(?<!::)" + Pattern.quote(name) + "(?![\\w$(])";
  }

  /** Whether the code has a variable or a parameter of its own by that name. */
  private static boolean declares(String code, String use) {
    return Pattern.compile(
            use
                + "\\s*(=(?!=)|(,[\\w\\s,]*)?\\)?\\s*->)|\\b(?!return\\b|new\\b|else\\b|case\\b)\\w+(>|\\[]|\\.\\.\\.)*\\s+"
                + use
                + "\\s*[,):;]")
        .matcher(code)
        .find();
  }
}
