package org.flowtensor.io.internal.arrays;

import java.io.EOFException;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import org.flowtensor.InputException;
import org.flowtensor.internal.AtomicFiles;

/** Turns whatever goes wrong in reading a file of arrays into an error that names it. */
public final class ArrayFiles {
  private ArrayFiles() {}

  /** Reads something from a file. */
  public interface Reading<T> {
    T read() throws IOException;
  }

  /** Runs a reader, and sees that each of its errors names the file. */
  public static <T> T reading(Path file, Reading<T> reading) {
    try {
      if (Files.readAttributes(file, BasicFileAttributes.class).isDirectory()) {
        throw new InputException(file + " is a folder; name a file.");
      }
      return reading.read();
    } catch (InputException e) {
      String message = String.valueOf(e.getMessage());
      throw message.startsWith(file.toString()) ? e : new InputException(file + ": " + message, e);
    } catch (FileSystemException e) {
      throw new InputException(
          e.getFile() + ": cannot be read (" + AtomicFiles.reason(e) + "). Check the path.", e);
    } catch (IOException e) {
      throw new InputException(
          file
              + " is "
              + (e instanceof EOFException ? "cut short" : "damaged (" + e.getMessage() + ")")
              + ". Save or download it again.",
          e);
    }
  }
}
