package org.flowtensor.notebook;

import com.google.gson.Gson;
import com.google.gson.JsonArray;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.flowtensor.internal.AtomicFiles;
import org.flowtensor.plot.Figure;

/**
 * Collects a notebook's figures and claims in the folder that {@code ftt reproduce} names in {@code
 * FTT_REPORT}. Otherwise it does nothing.
 */
final class Report {
  private static final Optional<Path> FOLDER =
      Optional.ofNullable(System.getenv("FTT_REPORT")).map(Path::of);
  private static final AtomicInteger FIGURES = new AtomicInteger();
  private static final JsonArray CLAIMS = new JsonArray();

  private Report() {}

  static void add(Figure figure) {
    FOLDER.ifPresent(
        folder -> {
          String slug = figure.title().toLowerCase(Locale.ROOT).replaceAll("[^a-z0-9]+", "-");
          String name =
              String.format(Locale.ROOT, "%02d-%.50s", FIGURES.incrementAndGet(), slug)
                  .replaceAll("-+$", "");
          Stream.of(".png", ".svg", ".pdf")
              .forEach(ending -> figure.save(folder.resolve("figures").resolve(name + ending)));
        });
  }

  static synchronized void add(String claim, String expected, String computed, String verdict) {
    FOLDER.ifPresent(
        folder -> {
          CLAIMS.add(new Gson().toJsonTree(List.of(claim, expected, computed, verdict)));
          AtomicFiles.write(
              folder.resolve("claims.json"),
              out -> out.write(CLAIMS.toString().getBytes(StandardCharsets.UTF_8)));
        });
  }
}
