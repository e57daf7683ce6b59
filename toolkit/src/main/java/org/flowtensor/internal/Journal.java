package org.flowtensor.internal;

import com.google.gson.Gson;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * Notes what a notebook's results rest on, a line of JSON each, in the folder that {@code ftt
 * reproduce} names in {@code FTT_REPORT}. Otherwise it does nothing.
 */
public final class Journal {
  private static final Optional<Path> FOLDER =
      Optional.ofNullable(System.getenv("FTT_REPORT")).map(Path::of);
  private static final Set<List<String>> NOTED = new HashSet<>();

  private Journal() {}

  public static Optional<Path> folder() {
    return FOLDER;
  }

  /** Returns a seed, having noted what it is for. */
  public static long seed(String purpose, long seed) {
    if (FOLDER.isPresent()) {
      once("seed", purpose, Long.toString(seed));
    }
    return seed;
  }

  /** Adds an entry unless it is there already. Its first field is its kind. */
  public static synchronized void once(String... fields) {
    if (FOLDER.isPresent() && NOTED.add(List.of(fields))) {
      add(fields);
    }
  }

  public static synchronized void add(String... fields) {
    if (FOLDER.isPresent()) {
      // A stream, since a channel would close on a thread that has been interrupted.
      try (var out = new FileOutputStream(FOLDER.get().resolve("journal.jsonl").toFile(), true)) {
        out.write((new Gson().toJson(fields) + "\n").getBytes(StandardCharsets.UTF_8));
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }
}
