package org.flowtensor.io.internal.gmns;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.flowtensor.internal.display.Card;
import org.flowtensor.io.internal.demand.ReadingOptions;
import org.flowtensor.io.internal.text.Headers;
import org.flowtensor.io.internal.text.TextFile;
import org.flowtensor.io.internal.text.TextTable;
import org.flowtensor.io.internal.text.UnusedColumns;

/** A GMNS folder while it is read. It knows which files have been taken, and names the rest. */
final class Folder {
  private static final String WEIGHTY =
      "(.*demand.*|.*_tod|segment.*|signal_timing.*|.*toll.*|.*turn.*|.*restrict.*|.*scenario.*|settings|mode_type|link_type|class)\\.[^.]*|.*\\.(omx|mtx)";

  final Path path;
  final ReadingOptions options;
  final List<String> notes = new ArrayList<>();
  private final Set<Path> taken = new HashSet<>();

  Folder(Path path, ReadingOptions options) {
    this.path = path;
    this.options = options;
  }

  /** A file by its name in any letter case, unless the user has it ignored. */
  Optional<Path> find(String name) {
    return options.ignored.contains(Headers.key(name))
        ? Optional.empty()
        : GmnsReader.file(path, name);
  }

  Optional<Path> take(String name) {
    return find(name).map(this::taken);
  }

  Path taken(Path file) {
    taken.add(file.toAbsolutePath().normalize());
    return file;
  }

  Optional<TextTable> table(String name, Map<String, String> spellings, String... telltale) {
    return take(name)
        .map(
            file ->
                TextTable.parse(
                    file, TextFile.read(file, notes), options.headers(spellings), telltale));
  }

  Optional<TextTable> table(String name, String... telltale) {
    return take(name).map(file -> TextTable.read(file, notes, telltale));
  }

  void warn(String text) {
    notes.add(Card.WARNING + text);
  }

  void nameTheRest() {
    List<String> rest =
        TextFile.matching(path, Pattern.compile("(?i).*\\.(csv|ya?ml|omx|mtx)")).stream()
            .filter(file -> !taken.contains(file.toAbsolutePath().normalize()))
            .map(file -> String.valueOf(file.getFileName()))
            .toList();
    Predicate<String> weighty =
        name ->
            name.toLowerCase(Locale.ROOT).matches(WEIGHTY)
                && !name.matches("(?i)sample.*|turn_performance.*|skims.omx")
                && !options.ignored.contains(Headers.key(name))
                && (options.demand.isEmpty() || !name.matches("(?i).*(demand.*|omx)"));
    UnusedColumns.add(
        notes,
        Card.WARNING + "Files that could change the answer are not used: ",
        UnusedColumns.few(rest.stream().filter(weighty).toList()),
        ".");
    UnusedColumns.add(
        notes,
        "Files not used: ",
        UnusedColumns.few(rest.stream().filter(weighty.negate()).toList()),
        ".");
  }
}
