package org.flowtensor.cli;

import java.io.PrintWriter;
import org.flowtensor.optimize.Progress;
import org.flowtensor.optimize.ProgressListener;

/** Draws a progress bar on one line of a terminal, and wipes it when the task ends. */
final class TerminalProgress implements ProgressListener {
  private static final int BAR = 20;
  private static final int LINE = 79;
  private static final String WIPE = "\r\033[K";

  private final PrintWriter terminal;
  private double nextFrame;

  TerminalProgress(PrintWriter terminal) {
    this.terminal = terminal;
  }

  @Override
  public synchronized void report(Progress progress) {
    if (progress.fraction() == 1) {
      terminal.print(nextFrame > 0 ? WIPE : "");
      nextFrame = 0;
    } else if (progress.seconds() >= Math.max(0.3, nextFrame)) {
      int done = (int) (BAR * progress.fraction());
      String line =
          "["
              + "#".repeat(done)
              + "-".repeat(BAR - done)
              + "] "
              + progress.task()
              + ": "
              + progress.detail();
      terminal.print(WIPE + line.substring(0, Math.min(LINE, line.length())));
      nextFrame = progress.seconds() + 0.1;
    }
    terminal.flush();
  }
}
