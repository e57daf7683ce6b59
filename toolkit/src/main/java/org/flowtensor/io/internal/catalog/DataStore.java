package org.flowtensor.io.internal.catalog;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.Duration;
import java.util.HexFormat;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.internal.AtomicFiles;
import org.flowtensor.internal.Journal;
import org.jspecify.annotations.Nullable;

/**
 * Finds a data set's files: in the user's data folder, else in the cache, else by download. Every
 * file is held against its checksum, wherever it comes from.
 *
 * @param data the folder named by {@code FTT_DATA}, if any
 * @param offline whether downloads are forbidden
 * @param patience how long a server may stay silent
 * @param environment the variables that may name a proxy
 */
public record DataStore(
    @Nullable Path data,
    Path cache,
    boolean offline,
    Duration patience,
    Map<String, String> environment) {
  public static DataStore fromEnvironment() {
    Path cache =
        variable("FTT_CACHE")
            .map(Path::of)
            .or(() -> variable("XDG_CACHE_HOME").map(home -> Path.of(home, "flowtensor")))
            .orElse(Path.of(System.getProperty("user.home"), ".cache", "flowtensor"));
    return new DataStore(
        variable("FTT_DATA").map(Path::of).orElse(null),
        cache,
        variable("FTT_OFFLINE").filter(value -> !value.equals("0")).isPresent(),
        Duration.ofSeconds(30),
        System.getenv());
  }

  private static Optional<String> variable(String name) {
    return Optional.ofNullable(System.getenv(name)).filter(value -> !value.isBlank());
  }

  /** The folder that has all the set's files, if there is one. Their contents are not checked. */
  public Optional<Path> present(Catalog.Entry set) {
    return Stream.of(data, cache)
        .filter(Objects::nonNull)
        .map(root -> root.resolve(set.name()))
        .filter(
            folder ->
                set.files().stream()
                    .allMatch(file -> Files.isRegularFile(folder.resolve(file.name()))))
        .findFirst();
  }

  public Path fetch(Catalog.Entry set) {
    Path folder = present(set).orElse(cache.resolve(set.name()));
    for (Catalog.DataFile file : set.files()) {
      Path path = folder.resolve(file.name());
      if (!Files.exists(path)) {
        byte[] content = download(set, file);
        AtomicFiles.write(path, out -> out.write(content));
      } else if (!sha256(read(path)).equals(file.sha256())) {
        throw new InputException(
            path
                + " is not the catalog's file: its SHA-256 differs. Delete it to have it fetched"
                + " again; to use files that you edited, read their folder by its path.");
      }
      Journal.once("data", set.name() + "/" + file.name(), file.sha256());
    }
    return folder;
  }

  private byte[] download(Catalog.Entry set, Catalog.DataFile file) {
    if (offline) {
      throw unavailable(set, "FTT_OFFLINE forbids downloads");
    }
    byte[] content;
    try {
      content =
          new Download(file, patience, environment).run(cache.resolve(file.sha256() + ".part"));
    } catch (IOException e) {
      throw unavailable(set, "the download of " + file.name() + " failed (" + e.getMessage() + ")");
    }
    if (!sha256(content).equals(file.sha256())) {
      throw unavailable(
          set, "the download of " + file.name() + " has the wrong SHA-256, and was thrown away");
    }
    return content;
  }

  private InputException unavailable(Catalog.Entry set, String cause) {
    Path folder = (data == null ? cache : data).resolve(set.name());
    String files =
        set.files().stream()
            .filter(file -> !Files.exists(folder.resolve(file.name())))
            .map(file -> "\n  " + file.name() + " from " + file.url())
            .collect(Collectors.joining());
    return new InputException(
        "The data set "
            + set.name()
            + " is not on this computer, and "
            + cause
            + ". \"synthetic-city\" needs no data. To add it by hand, put these files in "
            + folder
            + ":"
            + files);
  }

  private static byte[] read(Path path) {
    try {
      return Files.readAllBytes(path);
    } catch (IOException e) {
      throw new InputException(
          path + ": cannot be read (" + AtomicFiles.reason(e) + "). Check its permissions.", e);
    }
  }

  public static String sha256(byte[] content) {
    try {
      return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(content));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("Every Java platform has SHA-256.", e);
    }
  }
}
