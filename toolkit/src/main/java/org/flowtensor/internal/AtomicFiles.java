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
import java.util.UUID;
import org.flowtensor.InputException;

/** Writes a file whole or not at all. */
public final class AtomicFiles {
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
      try {
        Files.createFile(draft);
        maker.make(draft);
        Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
      } finally {
        Files.deleteIfExists(draft);
      }
    } catch (IOException e) {
      throw new InputException(
          file + ": cannot be written (" + reason(e) + "). Choose a place that you can write to.",
          e);
    }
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
