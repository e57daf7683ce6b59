package org.flowtensor.experiment;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParseException;
import com.google.gson.JsonParser;
import com.google.gson.JsonPrimitive;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.internal.AtomicFiles;
import org.flowtensor.internal.Workers;
import org.flowtensor.internal.display.Card;
import org.flowtensor.internal.display.Summarised;
import org.flowtensor.optimize.Solution;

/**
 * What one run gave, in the form in which it is stored: see docs/experiments.md. The error is empty
 * if it succeeded.
 */
record SweepRecord(JsonObject settings, JsonObject results, String error, double seconds) {
  private static final int VERSION = 1;
  private static final List<String> OWN_COLUMNS = List.of("status", "error", "seconds");

  /** Runs a trial. Whatever it throws becomes its error, but for an interrupt. */
  static SweepRecord of(Trial trial, Function<Trial, Map<String, ?>> experiment) {
    long begun = System.nanoTime();
    var results = new JsonObject();
    String error = "";
    try {
      Map<String, ?> given = new TreeMap<>(experiment.apply(trial));
      boolean several = given.values().stream().filter(Solution.class::isInstance).count() > 1;
      given.forEach(
          (name, value) ->
              add(results, value instanceof Solution && !several ? "" : name, value, trial));
    } catch (Exception | AssertionError | LinkageError | OutOfMemoryError | StackOverflowError e) {
      Workers.checkInterrupt();
      results.asMap().clear();
      error =
          e instanceof InputException && !String.valueOf(e.getMessage()).isEmpty()
              ? String.valueOf(e.getMessage())
              : e.toString();
    }
    return new SweepRecord(settingsOf(trial), results, error, (System.nanoTime() - begun) * 1e-9);
  }

  private static void add(JsonObject results, String name, Object value, Trial trial) {
    if (value instanceof Solution solution) {
      String prefix = name.isEmpty() ? "" : name + "_";
      add(results, prefix + "converged", solution.converged(), trial);
      add(results, prefix + "iterations", solution.iterations(), trial);
      List<String> warnings =
          solution instanceof Summarised shown
              ? Card.warningsOf(shown)
              : solution instanceof Card.Relayed sent ? sent.warnings() : List.of();
      if (!warnings.isEmpty()) {
        results.addProperty(
            prefix + "warnings" + (results.has(prefix + "warnings") ? "'" : ""),
            String.join(" ", warnings));
      }
    } else {
      if (name.endsWith("warnings") && results.has(name)) {
        results.add(name + "'", results.remove(name));
      }
      requireFree(name, Stream.concat(trial.settings.keySet().stream(), results.keySet().stream()));
      results.add(name, plain(value));
    }
  }

  static void requireFree(String name, Stream<String> taken) {
    if (name.isBlank()
        || Stream.concat(taken, OWN_COLUMNS.stream()).anyMatch(name::equalsIgnoreCase)) {
      throw new InputException(
          "The sweep's table has a column '" + name + "' already; choose another name.");
    }
  }

  /** A number, a yes or no, or text. */
  static JsonPrimitive plain(Object value) {
    if (value instanceof Number number) {
      // A long that a double cannot hold is kept as text.
      return value instanceof Long big && (long) big.doubleValue() != big
          ? new JsonPrimitive(big.toString())
          : new JsonPrimitive(
              number.doubleValue() == number.intValue()
                  ? (Number) number.intValue()
                  : (Number) number.doubleValue());
    }
    if (value instanceof Boolean flag) {
      return new JsonPrimitive(flag);
    }
    if (value instanceof CharSequence || value instanceof Enum) {
      return new JsonPrimitive(value.toString());
    }
    throw new InputException(
        "A sweep's table holds numbers, text, enums and booleans, not "
            + (value == null ? "null" : "a " + value.getClass().getSimpleName())
            + ". Sweep over a name, and make the object within the run.");
  }

  private static JsonObject settingsOf(Trial trial) {
    var settings = new JsonObject();
    new TreeMap<>(trial.settings).forEach((name, value) -> settings.add(name, plain(value)));
    return settings;
  }

  private static Path file(Path folder, JsonObject settings) {
    return folder.resolve(
        "run-"
            + UUID.nameUUIDFromBytes(settings.toString().getBytes(StandardCharsets.UTF_8))
            + ".json");
  }

  void save(Path folder) {
    var stored = new JsonObject();
    stored.addProperty("flowtensor_format", VERSION);
    stored.add("settings", settings);
    stored.add("results", results);
    stored.addProperty("error", error);
    stored.addProperty("seconds", seconds);
    AtomicFiles.write(
        file(folder, settings), out -> out.write((stored + "\n").getBytes(StandardCharsets.UTF_8)));
  }

  /** The trial's earlier run, if the folder has one that succeeded. */
  static Optional<SweepRecord> load(Path folder, Trial trial) {
    JsonObject settings = settingsOf(trial);
    Path file = file(folder, settings);
    try {
      if (!Files.exists(file)) {
        return Optional.empty();
      }
      JsonObject stored = JsonParser.parseString(Files.readString(file)).getAsJsonObject();
      Function<String, JsonElement> member =
          name ->
              Optional.ofNullable(stored.get(name))
                  .orElseThrow(() -> new JsonParseException("it has no " + name));
      if (member.apply("flowtensor_format").getAsInt() != VERSION) {
        throw new InputException(
            file
                + " has format version "
                + member.apply("flowtensor_format")
                + ", and this FlowTensor reads version "
                + VERSION
                + ". Update FlowTensor.");
      }
      JsonObject results = member.apply("results").getAsJsonObject();
      if (!results.asMap().values().stream().allMatch(JsonElement::isJsonPrimitive)) {
        throw new JsonParseException("a result is no plain value");
      }
      return Optional.of(
              new SweepRecord(
                  settings,
                  results,
                  member.apply("error").getAsString(),
                  member.apply("seconds").getAsDouble()))
          .filter(run -> run.error.isEmpty());
    } catch (IOException
        | JsonParseException
        | IllegalStateException
        | UnsupportedOperationException
        | NumberFormatException e) {
      throw new InputException(
          file + " is damaged (" + e.getMessage() + "). Delete it, and that run is made again.", e);
    }
  }
}
