package org.flowtensor.spark;

import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.flowtensor.InputException;
import org.flowtensor.internal.display.Card;
import org.flowtensor.internal.display.Summarised;
import org.flowtensor.optimize.Solution;
import org.flowtensor.optimize.StopReason;
import org.jspecify.annotations.Nullable;
import tech.tablesaw.api.Table;

/** What a run sends back: its plain results, or what it threw. */
record Outcome(Map<String, Object> values, @Nullable RuntimeException failure)
    implements Serializable {
  /** As much of a solution as a sweep's table shows. */
  private record Summary(
      String method,
      StopReason stopReason,
      int iterations,
      double solveSeconds,
      List<String> warnings)
      implements Solution, Card.Relayed, Serializable {
    @Override
    public Table trace() {
      throw new UnsupportedOperationException("A trace stays on its worker.");
    }

    @Override
    public Map<String, String> mimeBundle() {
      return Map.of("text/plain", toString());
    }
  }

  /** A failure that reads on the driver as it did on the worker, whatever its class. */
  private static final class Relayed extends RuntimeException {
    private static final long serialVersionUID = 1L;

    Relayed(Throwable original) {
      super(original.toString());
    }

    @Override
    @SuppressWarnings(
        "OverrideThrowableToString") // The table shows this, and it has the class's name.
    public String toString() {
      return String.valueOf(getMessage());
    }
  }

  static Outcome of(Supplier<Map<String, ?>> run) {
    try {
      Map<String, Object> values = new HashMap<>();
      run.get().forEach((name, value) -> values.put(name, plain(name, value)));
      return new Outcome(values, null);
    } catch (InputException e) {
      return new Outcome(Map.of(), new InputException(String.valueOf(e.getMessage())));
    } catch (RuntimeException | AssertionError | LinkageError | StackOverflowError e) {
      return new Outcome(Map.of(), new Relayed(e));
    }
  }

  private static Object plain(String name, Object value) {
    if (value instanceof Solution full) {
      return new Summary(
          full.method(),
          full.stopReason(),
          full.iterations(),
          full.solveSeconds(),
          full instanceof Summarised shown ? Card.warningsOf(shown) : List.of());
    }
    if (!(value instanceof Serializable)) {
      throw new InputException(
          "Result '"
              + name
              + "' cannot leave its worker; return numbers, text, enums, booleans and solutions.");
    }
    return value;
  }

  Map<String, ?> results() {
    if (failure != null) {
      throw failure;
    }
    return values;
  }
}
