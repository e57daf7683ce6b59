package org.flowtensor.spark;

import java.io.Serializable;
import java.util.List;
import java.util.Map;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.flowtensor.experiment.Sweep;
import org.flowtensor.experiment.Trial;
import org.flowtensor.internal.Checks;
import org.flowtensor.network.Scenario;
import tech.tablesaw.api.Table;

/**
 * Runs a {@link Sweep} on a cluster, and gives the table that it would give on one machine. It is
 * immutable: each setting returns a new one.
 *
 * <p>The scenario is broadcast once. Each run is a Spark job of one task, so Spark makes it again
 * if its worker is lost, and the sweep's folder and progress work as they do without a cluster.
 */
public final class SparkSweep {
  private final Sweep sweep;
  private final JavaSparkContext spark;
  private final int slots;

  /**
   * One run. It travels to the workers, with the notebook's methods and variables that it uses. Any
   * other class must be in a jar that they have.
   */
  @FunctionalInterface
  public interface Experiment extends Serializable {
    /** The run's results by name, as for {@link Sweep#run}. */
    Map<String, ?> run(Scenario scenario, Trial trial);
  }

  private SparkSweep(Sweep sweep, JavaSparkContext spark, int slots) {
    this.sweep = sweep;
    this.spark = spark;
    this.slots = slots;
  }

  /** The sweep, on a cluster that the caller has joined and will leave. */
  public static SparkSweep of(Sweep sweep, JavaSparkContext spark) {
    return new SparkSweep(sweep, spark, 0);
  }

  /**
   * The number of runs at once; by default {@code spark.cores.max}, or else the cores that have
   * joined.
   */
  public SparkSweep slots(int count) {
    return new SparkSweep(sweep, spark, Checks.atLeast("The number of slots", count, 1));
  }

  /** Makes the runs. One that throws, or that Spark gives up on, is a row like any other. */
  public Table run(Scenario scenario, Experiment experiment) {
    PackedExperiment packed = PackedExperiment.of(experiment);
    int cores = spark.getConf().getInt("spark.cores.max", spark.defaultParallelism());
    Broadcast<PackedScenario> shared = spark.broadcast(new PackedScenario(scenario));
    try {
      return sweep
          .threads(slots > 0 ? slots : cores)
          .run(
              trial ->
                  spark
                      .parallelize(List.of(trial), 1)
                      .map(
                          own ->
                              Outcome.of(
                                  () -> packed.unpacked().run(shared.value().unpacked(), own)))
                      .collect()
                      .get(0)
                      .results());
    } finally {
      if (!spark.sc().isStopped()) {
        shared.destroy(false);
      }
    }
  }
}
