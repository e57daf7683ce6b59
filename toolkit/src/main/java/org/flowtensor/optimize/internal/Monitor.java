package org.flowtensor.optimize.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.flowtensor.internal.Workers;
import org.flowtensor.internal.display.Text;
import org.flowtensor.optimize.Progress;
import org.flowtensor.optimize.ProgressListener;
import org.flowtensor.optimize.StopReason;

/**
 * Watches one run of an iterative method: applies the stop rule, keeps the trace, reports progress.
 */
public final class Monitor implements AutoCloseable {
  /** Passes each report to whichever listener is the default at that moment. */
  public static final ProgressListener TO_DEFAULT = progress -> defaultListener().report(progress);

  private static final ThreadLocal<Boolean> QUIET = ThreadLocal.withInitial(() -> false);
  private static volatile ProgressListener defaultListener = ProgressListener.SILENT;

  private final String task;
  private final StopRule rule;
  private final List<String> measures;
  private final List<double[]> rows = new ArrayList<>();
  private final long start = System.nanoTime();
  private StopReason reason = StopReason.STALLED;
  private double fraction;
  private String detail = "";

  /** The first of the {@code measures} is the one held against the target. */
  public Monitor(String task, StopRule rule, String... measures) {
    this.task = task;
    this.rule = rule;
    this.measures = List.of(measures);
  }

  public static ProgressListener defaultListener() {
    return QUIET.get() ? ProgressListener.SILENT : defaultListener;
  }

  /** Keeps the tasks of this thread, which works for another, from the default listener. */
  public static void quietenThisThread() {
    QUIET.set(true);
  }

  public static void setDefaultListener(ProgressListener listener) {
    defaultListener = listener;
  }

  /** Records the state before the next iteration, and says whether to make it. */
  public boolean proceed(double... values) {
    Workers.checkInterrupt();
    int iteration = rows.size();
    double seconds = seconds();
    double[] row = Arrays.copyOf(values, values.length + 1);
    row[values.length] = seconds;
    rows.add(row);
    double first = rows.get(0)[0];
    double byMeasure = Math.log(first / values[0]) / Math.log(first / rule.target());
    fraction =
        Math.max(
            fraction,
            Math.max(iteration / (rule.maxIterations() + 1.0), seconds / rule.maxSeconds()));
    fraction = Math.min(0.99, byMeasure > fraction ? byMeasure : fraction);
    detail =
        "iteration "
            + iteration
            + ", "
            + measures.get(0).replace('_', ' ')
            + " "
            + Text.number(values[0]);
    rule.listener().report(new Progress(task, detail, fraction, seconds));
    if (values[0] <= rule.target()) {
      reason = StopReason.CONVERGED;
    } else if (iteration >= rule.maxIterations()) {
      reason = StopReason.ITERATION_LIMIT;
    } else if (seconds >= rule.maxSeconds()) {
      reason = StopReason.TIME_LIMIT;
    } else {
      return true;
    }
    return false;
  }

  /** Ends the run for a reason that the method found itself. */
  public void stop(StopReason why) {
    reason = why;
  }

  /** The record of the run. One that was left with no reason given has stalled. */
  public Run run() {
    return new Run(reason, seconds(), measures, List.copyOf(rows));
  }

  private double seconds() {
    return (System.nanoTime() - start) * 1e-9;
  }

  /** Sends the last report, also when the run ends in an exception. */
  @Override
  public void close() {
    rule.listener().report(new Progress(task, detail, 1, seconds()));
  }
}
