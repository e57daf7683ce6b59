package org.flowtensor.internal.display;

import java.nio.file.Path;
import java.util.function.Consumer;
import org.flowtensor.internal.Journal;

/** Tells the user of a notebook where a file went. Elsewhere it is silent. */
public final class Notices {
  private static volatile Consumer<String> listener = line -> {};

  private static volatile boolean script;
  private static volatile boolean connected;

  private Notices() {}

  public static void sendTo(Consumer<String> screen) {
    listener = screen;
    connected = true;
    script = false;
  }

  /** A script's output is read by programs, so it gets no notices, and numbers in full. */
  public static void useScript() {
    listener = line -> {};
    script = true;
  }

  public static boolean isScript() {
    return script;
  }

  /** The files of a report are not the user's doing. */
  public static void saved(Path file) {
    if (Journal.folder().filter(file::startsWith).isEmpty()) {
      Path whole = file.toAbsolutePath().normalize();
      listener.accept("Saved " + whole.getFileName() + " in " + whole.getParent());
    }
  }

  /** Tells of something that no result can carry: on the screen, or else in the log. */
  public static void warn(String line) {
    if (connected && !script) {
      listener.accept(line);
    } else {
      System.getLogger("org.flowtensor").log(System.Logger.Level.WARNING, line);
    }
  }
}
