package org.flowtensor.io.internal.catalog;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.flowtensor.internal.Journal;

/** The list of public data sets, from the two tables that the jar carries. */
public final class Catalog {
  /** One data set. */
  public record Entry(
      String name,
      String kind,
      String description,
      String licence,
      String citation,
      List<DataFile> files) {}

  /** One file of a data set. */
  public record DataFile(String name, long bytes, String sha256, URI url) {}

  private Catalog() {}

  public static Map<String, Entry> entries() {
    List<String[]> files = rows("files.tsv");
    Map<String, Entry> entries = new LinkedHashMap<>();
    for (String[] set : rows("catalog.tsv")) {
      List<DataFile> own =
          files.stream()
              .filter(row -> row[0].equals(set[0]))
              .map(row -> new DataFile(row[1], Long.parseLong(row[2]), row[3], URI.create(row[4])))
              .toList();
      entries.put(set[0], new Entry(set[0], set[1], set[2], set[3], set[4], own));
    }
    return entries;
  }

  /** A file of the {@code datasets} folder. */
  public static String resource(String name) {
    try (InputStream in =
        Objects.requireNonNull(
            Catalog.class.getResourceAsStream("/org/flowtensor/io/datasets/" + name), name)) {
      byte[] content = in.readAllBytes();
      if (Journal.folder().isPresent() && name.contains("/")) {
        Journal.once("data", name, DataStore.sha256(content));
      }
      return new String(content, StandardCharsets.UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static List<String[]> rows(String name) {
    return resource(name).lines().skip(1).map(line -> line.split("\t", -1)).toList();
  }
}
