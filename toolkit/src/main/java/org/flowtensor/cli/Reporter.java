package org.flowtensor.cli;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonObject;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import org.flowtensor.internal.display.Card;
import org.flowtensor.network.Scenario;
import org.flowtensor.optimize.Solution;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/**
 * Tells the user of a result: as text, or with {@code --json} as one object on standard output and
 * text on standard error.
 */
final class Reporter {
  @Option(names = "--json", description = "Print one JSON object; all else goes to standard error.")
  boolean json;

  @Spec(Spec.Target.MIXEE)
  CommandSpec spec = CommandSpec.create();

  void say(Object text) {
    (json ? spec.commandLine().getErr() : spec.commandLine().getOut()).println(text);
  }

  /** Says how a scenario was read. Its warnings come with the result's card. */
  void notes(Scenario scenario) {
    scenario.notes().stream().filter(note -> !note.startsWith(Card.WARNING)).forEach(this::say);
  }

  void printJson(Map<String, ?> object) {
    if (json) {
      spec.commandLine()
          .getOut()
          .println(
              new GsonBuilder().serializeNulls().disableHtmlEscaping().create().toJson(object));
    }
  }

  /**
   * Reports a result with its own figures, and returns the exit code. A figure that is not finite
   * is null.
   */
  int finish(Solution result, Map<String, ?> figures) {
    say(result);
    var object = new JsonObject();
    object.addProperty("converged", result.converged());
    object.addProperty("stop_reason", result.stopReason().name().toLowerCase(Locale.ROOT));
    object.addProperty("iterations", result.iterations());
    object.addProperty("solve_seconds", result.solveSeconds());
    new TreeMap<>(figures)
        .forEach(
            (key, value) ->
                object.add(
                    key,
                    new Gson()
                        .toJsonTree(
                            value instanceof Double number && !Double.isFinite(number)
                                ? null
                                : value)));
    printJson(object.asMap());
    return result.converged() ? Main.DONE : Main.NOT_CONVERGED;
  }
}
