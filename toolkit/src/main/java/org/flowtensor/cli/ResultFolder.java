package org.flowtensor.cli;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.internal.AtomicFiles;
import org.flowtensor.internal.display.Card;
import org.flowtensor.io.internal.text.TextFile;

/**
 * The folder of one run's results. Its files appear together, and those of an earlier run are
 * named.
 */
record ResultFolder(Path path, Reporter reporter) {
  private static final Pattern RESULTS =
      Pattern.compile(
          "(link|turn)_performance\\.csv|route_assignment\\.csv|skims\\.omx|links\\.geojson|unassigned\\.csv|period_.*");

  /** A folder for each period, or the one folder if there is one period. */
  static Map<String, Path> byPeriod(Path out, List<String> periods) {
    Map<String, Path> folders = new LinkedHashMap<>();
    for (String period : periods) {
      Path folder =
          periods.size() == 1
              ? out
              : out.resolve(
                  "period_" + period.toLowerCase(Locale.ROOT).replaceAll("[^a-z0-9-]", "_"));
      if (folders.containsValue(folder)) {
        throw new InputException(
            "Two periods, such as '"
                + period
                + "', would share the folder "
                + folder
                + ". Tell them apart by letters or digits.");
      }
      folders.put(period, folder);
    }
    return folders;
  }

  /** Runs a task that writes files and returns them. */
  void write(Supplier<List<Path>> task) {
    List<Path> files = AtomicFiles.together(path, task);
    files.forEach(file -> reporter.say("Wrote " + file));
    Set<Path> fresh =
        files.stream()
            .map(Path::toAbsolutePath)
            .flatMap(file -> Stream.of(file, file.resolveSibling("")))
            .collect(Collectors.toSet());
    List<String> stale =
        Stream.concat(Stream.of(path.toAbsolutePath()), fresh.stream().filter(Files::isDirectory))
            .distinct()
            .flatMap(folder -> TextFile.matching(folder, RESULTS).stream())
            .filter(file -> !fresh.contains(file))
            .map(file -> path.toAbsolutePath().relativize(file).toString())
            .sorted()
            .toList();
    if (!stale.isEmpty()) {
      reporter.say(
          Card.WARNING
              + "these files in the folder are of an earlier run: "
              + String.join(", ", stale)
              + ".");
    }
  }
}
