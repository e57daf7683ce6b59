package org.flowtensor.optimize.internal;

import java.time.Duration;
import org.flowtensor.internal.Checks;
import org.flowtensor.optimize.ProgressListener;

/** When an iterative method ends, and who hears from it meanwhile. */
public record StopRule(
    double target, int maxIterations, double maxSeconds, ProgressListener listener) {
  public static StopRule of(double target, int maxIterations) {
    return new StopRule(target, maxIterations, Double.POSITIVE_INFINITY, Monitor.TO_DEFAULT);
  }

  public StopRule withTarget(String name, double value) {
    return new StopRule(Checks.nonNegative(name, value), maxIterations, maxSeconds, listener);
  }

  public StopRule withMaxIterations(int value) {
    return new StopRule(target, Checks.atLeast("maxIterations", value, 0), maxSeconds, listener);
  }

  public StopRule withTimeLimit(Duration limit) {
    double seconds = limit.getSeconds() + limit.getNano() * 1e-9;
    return new StopRule(
        target, maxIterations, Checks.positive("The time limit", seconds), listener);
  }

  public StopRule withListener(ProgressListener value) {
    return new StopRule(target, maxIterations, maxSeconds, value);
  }
}
