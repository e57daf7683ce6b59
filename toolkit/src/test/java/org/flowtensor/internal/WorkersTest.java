package org.flowtensor.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicInteger;
import org.flowtensor.InputException;
import org.junit.jupiter.api.Test;

class WorkersTest {
  @Test
  void runsEachTaskOnce() {
    int[] runs = new int[1000];
    Workers.forEach(4, runs.length, (worker, index) -> runs[index]++);
    assertThat(runs).containsOnly(1);
  }

  @Test
  void aTasksFailureReachesTheCaller() {
    assertThatThrownBy(
            () ->
                Workers.forEach(3, 100, (worker, index) -> Checks.atLeast("index", 50 - index, 0)))
        .isInstanceOf(InputException.class);
  }

  @Test
  void anInterruptStopsEveryWorker() {
    Thread caller = Thread.currentThread();
    var started = new AtomicInteger();
    assertThatThrownBy(
            () ->
                Workers.forEach(
                    3,
                    100_000,
                    (worker, index) -> {
                      started.incrementAndGet();
                      caller.interrupt();
                    }))
        .isInstanceOf(CancellationException.class);
    assertThat(Thread.interrupted()).isTrue();
    assertThat(started.get()).isBetween(1, 3);
  }
}
