package org.flowtensor.optimize.internal;

import java.time.Duration;
import java.util.function.Supplier;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Workers;
import org.flowtensor.optimize.ProgressListener;

/** When an iterative method ends, how many threads it may use, and who hears from it meanwhile. */
public record StopRule(
    double target, int maxIterations, double maxSeconds, ProgressListener listener, int threads) {
  /** With no limit on the threads. */
  public StopRule(double target, int maxIterations, double maxSeconds, ProgressListener listener) {
    this(target, maxIterations, maxSeconds, listener, Integer.MAX_VALUE);
  }

  public static StopRule of(double target, int maxIterations) {
    return new StopRule(target, maxIterations, Double.POSITIVE_INFINITY, Monitor.TO_DEFAULT);
  }

  public StopRule withTarget(String name, double value) {
    return new StopRule(
        Checks.nonNegative(name, value), maxIterations, maxSeconds, listener, threads);
  }

  public StopRule withMaxIterations(int value) {
    return new StopRule(
        target, Checks.atLeast("maxIterations", value, 0), maxSeconds, listener, threads);
  }

  public StopRule withTimeLimit(Duration limit) {
    double seconds = limit.getSeconds() + limit.getNano() * 1e-9;
    return new StopRule(
        target, maxIterations, Checks.positive("The time limit", seconds), listener, threads);
  }

  public StopRule withListener(ProgressListener value) {
    return new StopRule(target, maxIterations, maxSeconds, value, threads);
  }

  public StopRule withThreads(int count) {
    return new StopRule(
        target,
        maxIterations,
        maxSeconds,
        listener,
        Checks.atLeast("The number of threads", count, 1));
  }

  /** Runs a whole solver on this rule's threads, with its clock running for {@link #timeLeft}. */
  public <T> T within(Supplier<T> solver) {
    return Workers.within(threads, maxSeconds, solver);
  }

  /** The time limit for the next stage of the solver that is running {@link #within} a rule. */
  public static Duration timeLeft() {
    return Duration.ofNanos(Math.max(1, (long) (1e9 * Workers.secondsLeft())));
  }
}
