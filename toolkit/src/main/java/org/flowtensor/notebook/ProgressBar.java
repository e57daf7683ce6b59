package org.flowtensor.notebook;

import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import org.flowtensor.internal.display.Text;
import org.flowtensor.optimize.Progress;
import org.flowtensor.optimize.ProgressListener;

/**
 * Shows a task's progress in its cell, updated in place. A quick task shows nothing, and a finished
 * one leaves nothing.
 */
final class ProgressBar implements ProgressListener {
  private static final double QUIET_SECONDS = 0.4;
  private static final double SECONDS_BETWEEN_FRAMES = 0.1;

  private final Notebook.Screen screen;
  private final Map<Thread, Shown> bars = new ConcurrentHashMap<>();

  private record Shown(String id, double seconds) {}

  ProgressBar(Notebook.Screen screen) {
    this.screen = screen;
  }

  @Override
  public void report(Progress progress) {
    Thread thread = Thread.currentThread();
    Shown shown = bars.get(thread);
    if (progress.fraction() == 1) {
      if (bars.remove(thread) != null && shown != null) {
        clear(shown.id);
      }
    } else if (progress.seconds()
        >= (shown == null ? QUIET_SECONDS : shown.seconds + SECONDS_BETWEEN_FRAMES)) {
      String id = shown == null ? UUID.randomUUID().toString() : shown.id;
      bars.put(thread, new Shown(id, progress.seconds()));
      if (shown == null) {
        screen.display(id, frame(progress));
      } else {
        screen.update(id, frame(progress));
      }
    }
  }

  /**
   * The kernel's socket refuses an interrupted thread, so the flag is lifted for this one message.
   */
  private void clear(String id) {
    boolean interrupted = Thread.interrupted();
    try {
      screen.update(id, new Notebook.Output(Map.of("text/plain", "", "text/html", ""), Map.of()));
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  private static Notebook.Output frame(Progress progress) {
    String text =
        String.format(
            Locale.ROOT, "%s: %s (%.1f s)", progress.task(), progress.detail(), progress.seconds());
    String html =
        "<div style=\"width:22em;height:8px;border-radius:4px;background:rgba(128,128,128,0.25)\"><div"
            + " style=\"height:8px;border-radius:4px;background:#0072B2;width:"
            + Math.round(100 * progress.fraction())
            + "%\"></div></div><div>"
            + Text.html(text)
            + "</div>";
    return new Notebook.Output(Map.of("text/plain", text, "text/html", html), Map.of());
  }
}
