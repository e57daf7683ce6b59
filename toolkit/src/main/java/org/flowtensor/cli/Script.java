package org.flowtensor.cli;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import jdk.jshell.EvalException;
import jdk.jshell.ExpressionSnippet;
import jdk.jshell.JShell;
import jdk.jshell.Snippet;
import jdk.jshell.SnippetEvent;
import jdk.jshell.SourceCodeAnalysis;
import jdk.jshell.VarSnippet;
import org.flowtensor.InputException;
import org.flowtensor.internal.display.Notices;
import org.flowtensor.internal.shell.LostValues;
import org.flowtensor.internal.shell.Snippets;
import org.flowtensor.optimize.ProgressListener;
import org.flowtensor.optimize.internal.Monitor;

/**
 * Runs notebook cells in this process with JShell. A blank line ends a cell; an expression with no
 * semicolon is printed. The first error ends the run.
 */
final class Script implements AutoCloseable {
  private final JShell shell = JShell.builder().executionEngine("local").build();
  private final LostValues lost = new LostValues(shell);

  /** An exception that the script threw, other than for bad input. */
  static final class Failure extends RuntimeException {
    private static final long serialVersionUID = 1L;

    Failure(String message) {
      super(message);
    }
  }

  Script() {
    ProgressListener terminal = Monitor.defaultListener();
    try (InputStream in =
        Objects.requireNonNull(
            Script.class.getResourceAsStream("/org/flowtensor/notebook/imports.jsh"))) {
      run("imports", new String(in.readAllBytes(), StandardCharsets.UTF_8));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    run(
        "start",
        "Notebook.connect((id, output) -> System.out.println(output.data().get(\"text/plain\")));");
    Notices.useScript();
    ProgressListener.setDefault(terminal);
  }

  void run(String name, String source) {
    String pending = "";
    int line = 0;
    for (String text : (source + "\n\n").lines().toList()) {
      line++;
      pending += text + "\n";
      if (text.isBlank()) {
        pending = runComplete(name, pending, line);
      }
    }
    if (!pending.isBlank()) {
      throw new InputException(
          place(name, pending, line) + "the statement is not finished; close its brackets.");
    }
  }

  /**
   * Runs the whole statements at the start of the text, which ends at {@code lastLine}, and returns
   * the rest.
   */
  private String runComplete(String name, String text, int lastLine) {
    String rest = text;
    while (true) {
      SourceCodeAnalysis.CompletionInfo next = shell.sourceCodeAnalysis().analyzeCompletion(rest);
      if (next.completeness() == SourceCodeAnalysis.Completeness.EMPTY) {
        return "";
      }
      if (!next.completeness().isComplete()) {
        return rest;
      }
      Optional<String> objection = lost.objection(next.source());
      if (objection.isPresent()) {
        throw new InputException(place(name, rest, lastLine) + objection.get());
      }
      for (SnippetEvent event : shell.eval(Snippets.safe(next.source()))) {
        if (event.causeSnippet() == null) {
          report(event, name, rest, lastLine);
        }
      }
      rest = next.remaining();
    }
  }

  private static String place(String name, String rest, int lastLine) {
    long ahead =
        rest.lines().dropWhile(line -> line.isBlank() || line.strip().startsWith("//")).count();
    return name + ", line " + (lastLine - ahead + 1) + ": ";
  }

  private void report(SnippetEvent event, String name, String rest, int lastLine) {
    Snippet snippet = event.snippet();
    String place = place(name, rest, lastLine);
    if (event.status() == Snippet.Status.REJECTED) {
      throw new InputException(
          shell
              .diagnostics(snippet)
              .map(
                  error ->
                      place(
                              name,
                              rest.substring(
                                  (int) Math.max(0, Math.min(error.getPosition(), rest.length()))),
                              lastLine)
                          + error.getMessage(Locale.ROOT))
              .findFirst()
              .orElse(place + "this does not compile"));
    }
    if (event.exception() instanceof EvalException thrown) {
      throw thrown.getExceptionClassName().equals(InputException.class.getName())
          ? new InputException(place + thrown.getMessage())
          : new Failure(place + thrown.getExceptionClassName() + ": " + thrown.getMessage());
    }
    if (event.exception() != null) {
      throw new Failure(place + "this uses a name that is not defined.");
    }
    boolean terminated = snippet.source().replaceAll("//[^\"\n]*", "").strip().endsWith(";");
    String value =
        snippet.subKind() == Snippet.SubKind.TEMP_VAR_EXPRESSION_SUBKIND
            ? ((VarSnippet) snippet).name()
            : snippet.subKind() == Snippet.SubKind.VAR_VALUE_SUBKIND
                ? ((ExpressionSnippet) snippet).name()
                : "";
    if (!terminated && !value.isEmpty()) {
      shell.eval("Notebook.show(" + value + ");");
    }
  }

  @Override
  public void close() {
    shell.close();
  }
}
