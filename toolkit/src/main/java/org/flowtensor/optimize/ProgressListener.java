package org.flowtensor.optimize;

import org.flowtensor.optimize.internal.Monitor;

/** Hears from running tasks, on the thread that started them. The library itself never prints. */
@FunctionalInterface
public interface ProgressListener {
  /** Ignores every report. */
  ProgressListener SILENT = progress -> {};

  /** Takes one report. */
  void report(Progress progress);

  /**
   * Sets the listener of tasks that are given none. The kernel and the command set a progress bar.
   */
  static void setDefault(ProgressListener listener) {
    Monitor.setDefaultListener(listener);
  }
}
