package org.flowtensor.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.IntConsumer;

/**
 * Runs numbered tasks on several threads.
 *
 * <p>Tasks write to places of their own, so the result does not depend on which thread ran which. A
 * notebook's interrupt only sets the calling thread's flag; it is polled between tasks.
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

  private Workers() {}

  public static int available() {
    return Runtime.getRuntime().availableProcessors();
  }

  /** Throws {@link CancellationException} if this thread was interrupted. The flag stays set. */
  public static void checkInterrupt() {
    if (Thread.currentThread().isInterrupted()) {
      throw new CancellationException("Interrupted.");
    }
  }

  /** Runs tasks 0 to {@code count - 1}. No task is still running when this returns or throws. */
  public static void forEach(int threads, int count, Task task) {
    var next = new AtomicInteger();
    var failure = new AtomicReference<Throwable>();
    Thread caller = Thread.currentThread();
    IntConsumer drain =
        worker -> {
          try {
            for (int i = next.getAndIncrement();
                i < count && !caller.isInterrupted();
                i = next.getAndIncrement()) {
              task.run(worker, i);
            }
          } catch (RuntimeException | Error e) {
            next.set(count);
            failure.compareAndSet(null, e);
          }
        };
    List<CompletableFuture<?>> others = new ArrayList<>();
    for (int worker = 1; worker < Math.min(threads, count); worker++) {
      int id = worker;
      others.add(CompletableFuture.runAsync(() -> drain.accept(id), POOL));
    }
    drain.accept(0);
    others.forEach(CompletableFuture::join);
    if (failure.get() instanceof RuntimeException e) {
      throw e;
    }
    if (failure.get() instanceof Error e) {
      throw e;
    }
    checkInterrupt();
  }
}
