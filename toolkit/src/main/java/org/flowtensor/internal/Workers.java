package org.flowtensor.internal;

import java.util.concurrent.CancellationException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import java.util.function.IntFunction;
import java.util.function.Supplier;

/**
 * Runs numbered tasks on several threads.
 *
 * <p>Tasks write to places of their own, so the result does not depend on which thread ran which. A
 * notebook's interrupt only sets the calling thread's flag; it is polled between tasks, and within
 * them by whichever thread runs them.
 */
public final class Workers {
  private static final ExecutorService POOL =
      Executors.newCachedThreadPool(
          job -> {
            var thread = new Thread(job, "flowtensor-worker");
            thread.setDaemon(true);
            return thread;
          });

  /** One task. {@code worker} is below the thread count, and picks that thread's scratch space. */
  @FunctionalInterface
  public interface Task {
    void run(int worker, int index);
  }

  /**
   * What holds for the work on a thread, and for all that it hands to others.
   *
   * @param cancelled whether the thread that it is done for was interrupted
   * @param deadline in seconds of {@link System#nanoTime}
   */
  private record Scope(BooleanSupplier cancelled, int threads, double deadline) {}

  private static final ThreadLocal<Scope> SCOPE =
      ThreadLocal.withInitial(
          () ->
              new Scope(
                  Thread.currentThread()::isInterrupted,
                  Integer.MAX_VALUE,
                  Double.POSITIVE_INFINITY));

  private Workers() {}

  /**
   * Runs work on at most so many threads, however it nests, and lets it ask for its {@link
   * #secondsLeft}.
   */
  public static <T> T within(int threads, double seconds, Supplier<T> work) {
    Scope outer = SCOPE.get();
    return inScope(
        new Scope(
            outer.cancelled, Math.min(threads, outer.threads), System.nanoTime() * 1e-9 + seconds),
        work);
  }

  /** The time that the nearest {@link #within} leaves; it may be negative or infinite. */
  public static double secondsLeft() {
    return SCOPE.get().deadline - System.nanoTime() * 1e-9;
  }

  private static <T> T inScope(Scope scope, Supplier<T> work) {
    Scope outer = SCOPE.get();
    SCOPE.set(scope);
    try {
      return work.get();
    } finally {
      SCOPE.set(outer);
    }
  }

  public static int available() {
    return Runtime.getRuntime().availableProcessors();
  }

  /**
   * Throws {@link CancellationException} if this thread, or the one that it works for, was
   * interrupted. The flag stays set.
   */
  public static void checkInterrupt() {
    if (SCOPE.get().cancelled.getAsBoolean()) {
      throw new CancellationException("Interrupted.");
    }
  }

  /** Runs tasks 0 to {@code count - 1}. No task is still running when this returns or throws. */
  public static void forEach(int threads, int count, Task task) {
    var next = new AtomicInteger();
    var failure = new AtomicReference<Throwable>();
    Scope outer = SCOPE.get();
    var interrupted = new AtomicBoolean();
    BooleanSupplier cancelled = () -> interrupted.get() || outer.cancelled.getAsBoolean();
    int workers = Math.max(1, Math.min(Math.min(threads, outer.threads), count));
    var shared = new Scope(cancelled, Math.max(1, outer.threads / workers), outer.deadline);
    IntFunction<Boolean> drain =
        worker -> {
          try {
            for (int i = next.getAndIncrement();
                i < count && !cancelled.getAsBoolean();
                i = next.getAndIncrement()) {
              task.run(worker, i);
            }
          } catch (RuntimeException | Error e) {
            next.set(count);
            failure.compareAndSet(null, e);
          }
          return true;
        };
    var running = new CountDownLatch(workers - 1);
    for (int worker = 1; worker < workers; worker++) {
      int id = worker;
      POOL.execute(
          () -> {
            inScope(shared, () -> drain.apply(id));
            running.countDown();
          });
    }
    inScope(shared, () -> drain.apply(0));
    while (running.getCount() > 0) {
      try {
        running.await();
      } catch (InterruptedException e) {
        // Waiting clears the flag, so the others must hear of it another way.
        interrupted.set(true);
      }
    }
    if (interrupted.get()) {
      Thread.currentThread().interrupt();
    }
    if (failure.get() instanceof RuntimeException e) {
      throw e;
    }
    if (failure.get() instanceof Error e) {
      throw e;
    }
    checkInterrupt();
  }
}
