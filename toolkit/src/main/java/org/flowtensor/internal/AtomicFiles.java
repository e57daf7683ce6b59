package org.flowtensor.internal;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.UUID;
import java.util.function.Supplier;
import org.flowtensor.InputException;
import org.jspecify.annotations.Nullable;

/** Writes a file, or several, whole or not at all. */
public final class AtomicFiles {
  /** Lies in a folder while several drafts are being renamed. */
  private static final String MARK = ".ftt-unfinished";

  /** Within {@link #together}: each target's draft. */
  private static final ThreadLocal<@Nullable Map<Path, Path>> WAITING = new ThreadLocal<>();

  /** Produces a file's bytes. */
  @FunctionalInterface
  public interface Content {
    void writeTo(OutputStream out) throws IOException;
  }

  private AtomicFiles() {}

  /** Writes beside the target, then renames. Missing folders are made. */
  public static void write(Path file, Content content) {
    replace(
        file,
        draft -> {
          try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(draft))) {
            content.writeTo(out);
          }
        });
  }

  /** Makes a file at the path that it is given. */
  @FunctionalInterface
  public interface Maker {
    void make(Path draft) throws IOException;
  }

  /** The same, for a library that wants a path. */
  public static void replace(Path file, Maker maker) {
    Path target = file.toAbsolutePath();
    Path draft = target.resolveSibling("." + UUID.randomUUID() + ".part");
    try {
      Files.createDirectories(draft.getParent());
      Map<Path, Path> waiting = WAITING.get();
      try {
        Files.createFile(draft);
        maker.make(draft);
        if (waiting == null) {
          Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
        } else {
          waiting.put(target, draft);
        }
      } finally {
        if (waiting == null || !draft.equals(waiting.get(target))) {
          Files.deleteIfExists(draft);
        }
      }
    } catch (IOException e) {
      throw unwritable(file, e);
    }
  }

  /**
   * Runs a task that writes files into a folder, and renames them only once all are written. If the
   * renaming is cut short, the folder stays marked for {@link #requireWhole}.
   */
  public static <T> T together(Path folder, Supplier<T> task) {
    if (WAITING.get() != null) {
      return task.get();
    }
    Map<Path, Path> waiting = new LinkedHashMap<>();
    WAITING.set(waiting);
    try {
      try {
        T result = task.get();
        Files.createDirectories(folder.toAbsolutePath());
        Files.writeString(folder.resolve(MARK), "");
        for (var each : waiting.entrySet()) {
          Files.move(each.getValue(), each.getKey(), StandardCopyOption.ATOMIC_MOVE);
        }
        Files.deleteIfExists(folder.resolve(MARK));
        return result;
      } finally {
        WAITING.remove();
        for (Path draft : waiting.values()) {
          Files.deleteIfExists(draft);
        }
      }
    } catch (IOException e) {
      throw unwritable(folder, e);
    }
  }

  /** Refuses a folder whose files may be of two writes. */
  public static void requireWhole(Path folder) {
    if (Files.exists(folder.resolve(MARK))) {
      throw new InputException(
          folder
              + " was being written when its program stopped, so it may mix old files and new."
              + " Write it again; or, to read it as it is, delete "
              + MARK
              + " there.");
    }
  }

  private static InputException unwritable(Path file, IOException e) {
    return new InputException(
        file + ": cannot be written (" + reason(e) + "). Choose a place that you can write to.", e);
  }

  /** Why a file operation failed, in a few words. */
  public static String reason(IOException e) {
    if (e instanceof NoSuchFileException) {
      return "no such file";
    }
    if (e instanceof AccessDeniedException) {
      return "permission denied";
    }
    if (e instanceof FileAlreadyExistsException) {
      return e.getMessage() + " is a file, not a folder";
    }
    return String.valueOf(e.getMessage());
  }
}
