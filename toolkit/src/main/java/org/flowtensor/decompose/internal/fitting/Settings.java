package org.flowtensor.decompose.internal.fitting;

import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Workers;
import org.flowtensor.optimize.internal.StopRule;

/** The settings that the builders of this package share. */
public record Settings(
    StopRule rule, int threads, long seed, int starts, boolean single, boolean plain) {
  public static Settings of(double tolerance, int maxIterations, int starts) {
    return new Settings(
        StopRule.of(tolerance, maxIterations), Workers.available(), 1, starts, false, false);
  }

  public Settings withRule(StopRule other) {
    return new Settings(other, threads, seed, starts, single, plain);
  }

  public Settings withThreads(int count) {
    return new Settings(rule, Checks.atLeast("threads", count, 1), seed, starts, single, plain);
  }

  public Settings withStarts(long otherSeed, int count) {
    return new Settings(
        rule, threads, otherSeed, Checks.atLeast("starts", count, 1), single, plain);
  }

  public Settings inSingle() {
    return new Settings(rule, threads, seed, starts, true, plain);
  }

  public Settings withPlainSweeps() {
    return new Settings(rule, threads, seed, starts, single, true);
  }
}
