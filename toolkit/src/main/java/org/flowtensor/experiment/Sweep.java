package org.flowtensor.experiment;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorCompletionService;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Workers;
import org.flowtensor.internal.display.Text;
import org.flowtensor.optimize.Progress;
import org.flowtensor.optimize.ProgressListener;
import org.flowtensor.optimize.internal.Monitor;
import org.flowtensor.optimize.internal.StopRule;
import org.jspecify.annotations.Nullable;
import tech.tablesaw.api.Table;

/**
 * Runs an experiment for every combination of some settings, on all cores. Immutable: each setting
 * returns a new sweep.
 *
 * <pre>{@code
 * Table runs = Sweep.over("rank", 2, 4, 8).seeds(5)
 *     .run(t -> Map.of("fit_error", Cp.of(trips).rank(t.integer("rank")).seed(t.integer("seed")).fit().relativeError()));
 * }</pre>
 */
public final class Sweep {
  private static final int MOST_RUNS = 1_000_000;

  private final Map<String, List<Object>> grid;
  private final @Nullable Path folder;
  private final int threads;
  private final StopRule stop;

  private Sweep(Map<String, List<Object>> grid, @Nullable Path folder, int threads, StopRule stop) {
    this.grid = grid;
    this.folder = folder;
    this.threads = threads;
    this.stop = stop;
  }

  /**
   * A sweep over one setting's values: numbers, text, enums or booleans, one by one or as a list or
   * array.
   *
   * @throws InputException if there is no value or one occurs twice, the name is taken, or the
   *     sweep would pass 1,000,000 runs
   */
  public static Sweep over(String name, Object... values) {
    return new Sweep(Map.of(), null, Workers.available(), StopRule.of(0, 0)).and(name, values);
  }

  /**
   * Also over another setting. Later settings change fastest down the table.
   *
   * @throws InputException if there is no value or one occurs twice, the name is taken, or the
   *     sweep would pass 1,000,000 runs
   */
  public Sweep and(String name, Object... values) {
    SweepRecord.requireFree(name, grid.keySet().stream());
    List<Object> each = Stream.of(values).<Object>flatMap(Sweep::unpacked).toList();
    if (each.isEmpty() || each.stream().map(SweepRecord::plain).distinct().count() < each.size()) {
      throw new InputException(
          "Setting '"
              + name
              + "' has "
              + (each.isEmpty() ? "no value" : "a value twice")
              + "; give each value once.");
    }
    Map<String, List<Object>> more = new LinkedHashMap<>(grid);
    more.put(name, each);
    double runs = more.values().stream().mapToDouble(List::size).reduce(1, (a, b) -> a * b);
    if (runs > MOST_RUNS) {
      throw new InputException(
          "The sweep has "
              + Text.count(runs, "run")
              + ", and "
              + Text.number(MOST_RUNS)
              + " is the most. Split it.");
    }
    return new Sweep(more, folder, threads, stop);
  }

  private static Stream<?> unpacked(Object value) {
    return value instanceof Collection<?> list
        ? list.stream()
        : value instanceof double[] numbers
            ? Arrays.stream(numbers).boxed()
            : value instanceof int[] numbers ? Arrays.stream(numbers).boxed() : Stream.of(value);
  }

  /**
   * Adds the setting {@code seed}, with the values 1 to {@code count}. The experiment must pass it
   * to whatever is random.
   *
   * @throws InputException if the count is under 1
   */
  public Sweep seeds(int count) {
    return and(
        "seed",
        IntStream.rangeClosed(1, Checks.atLeast("The number of seeds", count, 1)).boxed().toList());
  }

  /**
   * Saves each run in this folder as it ends, and takes from there those that succeeded before. A
   * run is known by its settings alone, so a changed experiment needs a new folder. By default
   * nothing is saved.
   */
  public Sweep folder(Path place) {
    return new Sweep(grid, place, threads, stop);
  }

  /** The number of runs at once; one for each core by default. */
  public Sweep threads(int count) {
    return new Sweep(grid, folder, Checks.atLeast("The number of threads", count, 1), stop);
  }

  /** Who hears of the progress, in place of the default listener. */
  public Sweep progress(ProgressListener other) {
    return new Sweep(grid, folder, threads, stop.withListener(other));
  }

  /**
   * Runs that are not begun within this time fail as "out of time", so a sweep with a folder makes
   * them next time.
   */
  public Sweep timeLimit(Duration limit) {
    return new Sweep(grid, folder, threads, stop.withTimeLimit(limit));
  }

  /**
   * Makes the runs. Each returns its results by name; a {@link org.flowtensor.optimize.Solution}
   * among them gives {@code converged}, {@code iterations} and any {@code warnings}. The table has
   * a row for each run: its settings, its results, {@code status}, {@code error} and {@code
   * seconds}. A run that throws does not stop the sweep; its row tells of the error. Runs are made
   * on several threads at once, and the rows are in the order of the settings.
   */
  public Table run(Function<Trial, Map<String, ?>> experiment) {
    List<Trial> trials = trials();
    Path store = folder;
    ExecutorService pool =
        Executors.newFixedThreadPool(
            threads,
            job -> {
              var thread = new Thread(job, "flowtensor-sweep");
              thread.setDaemon(true);
              return thread;
            });
    long begun = System.nanoTime();
    ProgressListener listener = stop.listener();
    Function<Trial, Map<String, ?>> inTime =
        trial -> {
          if ((System.nanoTime() - begun) * 1e-9 >= stop.maxSeconds()) {
            throw new InputException("out of time");
          }
          return experiment.apply(trial);
        };
    var finished = new ExecutorCompletionService<SweepRecord>(pool);
    try {
      List<Future<SweepRecord>> runs =
          trials.stream()
              .map(trial -> finished.submit(() -> runOrLoad(trial, inTime, store)))
              .toList();
      for (int done = 0; done < trials.size(); done++) {
        listener.report(
            new Progress(
                "Sweep",
                done + " of " + Text.count(trials.size(), "run"),
                (double) done / trials.size(),
                (System.nanoTime() - begun) * 1e-9));
        Workers.checkInterrupt();
        finished.take().get();
      }
      List<SweepRecord> records = new ArrayList<>();
      for (Future<SweepRecord> run : runs) {
        records.add(run.get());
      }
      return SweepTable.of(grid.keySet(), records);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException("Interrupted.");
    } catch (ExecutionException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(e);
    } finally {
      pool.shutdownNow();
      listener.report(new Progress("Sweep", "", 1, (System.nanoTime() - begun) * 1e-9));
    }
  }

  private static SweepRecord runOrLoad(
      Trial trial, Function<Trial, Map<String, ?>> experiment, @Nullable Path store) {
    Monitor.quietenThisThread();
    if (store == null) {
      return SweepRecord.of(trial, experiment);
    }
    return SweepRecord.load(store, trial)
        .orElseGet(
            () -> {
              SweepRecord made = SweepRecord.of(trial, experiment);
              made.save(store);
              return made;
            });
  }

  private List<Trial> trials() {
    Stream<Map<String, Object>> combinations = Stream.of(Map.of());
    for (Map.Entry<String, List<Object>> setting : grid.entrySet()) {
      combinations =
          combinations.flatMap(
              earlier ->
                  setting.getValue().stream()
                      .map(
                          value -> {
                            Map<String, Object> longer = new LinkedHashMap<>(earlier);
                            longer.put(setting.getKey(), value);
                            return longer;
                          }));
    }
    return combinations.map(Trial::new).toList();
  }

  @Override
  public String toString() {
    return "A sweep over " + String.join(", ", grid.keySet()) + ", not yet run; call run(…)";
  }
}
