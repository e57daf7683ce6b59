package org.flowtensor.cli;

import java.awt.Font;
import java.awt.font.FontRenderContext;
import org.flowtensor.InputException;
import org.flowtensor.internal.Memory;
import org.flowtensor.internal.Workers;
import org.flowtensor.linalg.Backend;

/** What only Java can tell {@code ftt doctor}. */
public final class Checkup {
  private Checkup() {}

  /** Prints one line, or fails with the remedy. */
  public static void main(String[] arguments) {
    try {
      String dense = Backend.current().blas();
      try {
        new Font(Font.SANS_SERIF, Font.PLAIN, 12)
            .getStringBounds("a", new FontRenderContext(null, false, false));
      } catch (RuntimeException | LinkageError | InternalError e) {
        throw new InputException(
            "Figures need fonts: 'sudo apt install fontconfig fonts-dejavu-core'.", e);
      }
      System.out.println(
          "dense products by "
              + dense
              + ", "
              + Workers.available()
              + " cores, a heap of "
              + Memory.size((double) Runtime.getRuntime().maxMemory())
              + ", fonts");
    } catch (InputException e) {
      System.err.println(e.getMessage());
      System.exit(Main.FAILED);
    }
  }
}
