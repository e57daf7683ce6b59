package org.flowtensor.notebook.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.Stream;
import jdk.jshell.Diag;
import jdk.jshell.EvalException;
import jdk.jshell.JShell;
import jdk.jshell.Snippet;
import jdk.jshell.SnippetEvent;
import jdk.jshell.UnresolvedReferenceException;
import jdk.jshell.VarSnippet;
import org.flowtensor.InputException;
import org.flowtensor.internal.shell.LostValues;
import org.flowtensor.internal.shell.Snippets;
import org.flowtensor.notebook.Claims;
import org.jspecify.annotations.Nullable;

/** Runs a kernel's cells, and says what went wrong and what to do. */
public final class CellRunner {
  private static final String STOPPED = "Execution Interrupted";
  private static final String CELL_THREADS = "jjava-exec";
  private static final long MILLISECONDS_TO_STOP = 2000;
  private static final int MOST_FRAMES = 6;

  private final JShell shell;
  private final LostValues lost;
  private @Nullable SnippetEvent last;

  /** Listens to a shell from now on. */
  public CellRunner(JShell shell) {
    this.shell = shell;
    lost = new LostValues(shell);
    shell.onSnippetEvent(
        event ->
            last =
                event.causeSnippet() == null && event.status() != Snippet.Status.DROPPED
                    ? event
                    : last);
  }

  /**
   * Hands each piece of a cell to the kernel, and returns the last one's value.
   *
   * @throws CellError if one fails
   */
  public @Nullable Object run(String cell, Function<String, @Nullable Object> kernel) {
    Object value = null;
    for (Snippets.Piece piece : Snippets.of(shell, cell)) {
      lost.objection(piece.source())
          .ifPresent(
              why -> {
                throw new CellError(List.of("Line " + piece.line() + ": " + why));
              });
      last = null;
      try {
        value = kernel.apply(Snippets.safe(piece.source()));
      } catch (RuntimeException e) {
        throw e instanceof CellError ? e : new CellError(explain(piece, e));
      }
    }
    return value;
  }

  private List<String> explain(Snippets.Piece piece, RuntimeException failure) {
    SnippetEvent event = last;
    String place = "Line " + piece.line() + ": ";
    if (event == null) {
      return List.of(
          place
              + (failure.getClass().getSimpleName().startsWith("Incomplete")
                  ? "the statement is not finished. Check its brackets, its quotes and the"
                      + " semicolon before it."
                  : failure.toString()));
    }
    List<String> lines = new ArrayList<>();
    if (event.exception() instanceof EvalException thrown) {
      lines.addAll(
          STOPPED.equals(thrown.getExceptionClassName()) ? stopped(place) : thrown(place, thrown));
    } else if (event.exception() instanceof UnresolvedReferenceException missing) {
      lines.add(
          place
              + missing.getSnippet().name()
              + " needs "
              + String.join(" and ", shell.unresolvedDependencies(missing.getSnippet()).toList())
              + ", which no cell has defined. Run the cells above first.");
    } else {
      shell
          .diagnostics(event.snippet())
          .filter(Diag::isError)
          .limit(3)
          .forEach(error -> lines.addAll(rejected(piece, error)));
    }
    if (event.exception() != null
        && event.snippet() instanceof VarSnippet variable
        && variable.subKind() != Snippet.SubKind.TEMP_VAR_EXPRESSION_SUBKIND) {

      lines.add("'" + variable.name() + "' has no value until this cell has run to its end.");
    }
    return lines.isEmpty() ? List.of(place + failure) : lines;
  }

  private static List<String> rejected(Snippets.Piece piece, Diag error) {
    String source = piece.source();
    int at = (int) Math.max(0, Math.min(error.getPosition(), source.length()));
    int start = source.lastIndexOf('\n', at - 1) + 1;
    List<String> message =
        error
            .getMessage(Locale.ROOT)
            .lines()
            .filter(line -> !line.strip().matches("location: class\\s*"))
            .toList();
    List<String> lines =
        new ArrayList<>(List.of("Line " + piece.lineAt(at) + ": " + String.join("\n", message)));
    lines.add("    " + source.substring(start).lines().findFirst().orElse(""));
    lines.add("    " + " ".repeat(at - start) + "^");
    if (error.getCode().equals("compiler.err.cant.resolve.location") && message.size() < 3) {
      lines.add("Check the spelling, and that the cells above have run.");
    }
    return lines;
  }

  /** Our own errors and failed claims are a sentence. Any other shows where it arose. */
  private static List<String> thrown(String place, EvalException thrown) {
    String type = thrown.getExceptionClassName();
    String message = String.valueOf(thrown.getMessage());
    StackTraceElement[] frames = thrown.getStackTrace();
    if (type.equals(InputException.class.getName())
        || (frames.length > 0 && frames[0].getClassName().equals(Claims.class.getName()))) {
      return List.of(place + message);
    }
    if (type.equals(OutOfMemoryError.class.getName())) {
      return List.of(
          place
              + "the kernel ran out of memory. Take a smaller problem, or shut down the other"
              + " notebooks' kernels.");
    }
    List<String> lines =
        new ArrayList<>(
            List.of(
                place
                    + type
                    + (message.equals("null")
                        ? ""
                        : ": " + message.replaceAll("REPL\\.\\$JShell\\$\\w+\\.", ""))));
    Stream.of(frames)
        .takeWhile(frame -> !frame.getMethodName().equals("do_it$"))
        .limit(MOST_FRAMES)
        .forEach(
            frame ->
                lines.add(
                    frame.getClassName().isEmpty()
                        ? "    in " + frame.getMethodName()
                        : "    at " + frame));
    return lines;
  }

  /** An interrupt only asks a thread to stop. Our solvers listen; a plain loop does not. */
  private static List<String> stopped(String place) {
    long end = System.currentTimeMillis() + MILLISECONDS_TO_STOP;
    try {
      while (aCellIsRunning()) {
        if (System.currentTimeMillis() > end) {
          return List.of(
              place + "this code does not listen to Stop, and is still running in the background.",
              "Choose Kernel > Restart Kernel to end it. A loop can be stopped if it has this"
                  + " line:",
              "    if (Thread.interrupted()) break;");
        }
        Thread.sleep(20);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    return List.of(place + "stopped.");
  }

  private static boolean aCellIsRunning() {
    return Thread.getAllStackTraces().entrySet().stream()
        .filter(each -> each.getKey().getName().contains(CELL_THREADS))
        .flatMap(each -> Stream.of(each.getValue()))
        .anyMatch(
            frame ->
                frame.getMethodName().equals("run") && frame.getClassName().endsWith("FutureTask"));
  }
}
