package org.flowtensor.experiment;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.stream.Stream;
import org.flowtensor.Cases;
import org.flowtensor.assign.Assignment;
import org.flowtensor.assign.Equilibrium;
import org.flowtensor.assign.Solver;
import org.flowtensor.internal.Workers;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tech.tablesaw.api.Table;

class SweepTest {
  @TempDir Path folder;

  @Test
  void everyCombinationIsARowAndAFailureIsOneToo() {
    Table table =
        Sweep.over("demand", 1, 2.5, -1)
            .and("solver", List.of(Solver.GRADIENT_PROJECTION, Solver.FRANK_WOLFE))
            .threads(3)
            .run(
                trial -> {
                  Equilibrium ue =
                      Assignment.of(Cases.two().build().scaleDemand(trial.number("demand")))
                          .solver(trial.get("solver", Solver.class))
                          .solve();
                  return Map.of("run", ue, "time", ue.linkTime()[0]);
                });
    assertThat(table.columnNames())
        .containsExactly(
            "demand", "solver", "converged", "iterations", "time", "status", "error", "seconds");
    assertThat(table.doubleColumn("time").first(4).asDoubleArray())
        .containsExactly(new double[] {17.5, 17.5, 25, 25}, within(1e-8));
    assertThat(table.stringColumn("status").asList())
        .containsExactly("done", "done", "done", "done", "failed", "failed");
    assertThat(table.stringColumn("error").get(4)).contains("-1");
    assertThat(table.booleanColumn("converged").isMissing(5)).isTrue();
  }

  @Test
  void aStoppedSweepResumesAndRetriesOnlyWhatFailed() {
    Thread caller = Thread.currentThread();
    Sweep sweep = Sweep.over("name", "../a", "=b").seeds(3).folder(folder).threads(1);
    Function<Trial, Map<String, ?>> experiment =
        trial -> Map.of("third", trial.integer("seed") / 3.0, "none", Double.NaN);
    assertThatThrownBy(
            () ->
                sweep.run(
                    trial -> {
                      if (trial.text("name").equals("=b")) {
                        caller.interrupt();
                        while (true) {
                          Workers.checkInterrupt();
                        }
                      }
                      return trial.integer("seed") == 2
                          ? Map.of("third", List.of())
                          : experiment.apply(trial);
                    }))
        .isInstanceOf(CancellationException.class);
    assertThat(Thread.interrupted()).isTrue();
    var made = new AtomicInteger();
    Table resumed =
        sweep.run(
            trial -> {
              made.incrementAndGet();
              return experiment.apply(trial);
            });
    assertThat(made).hasValue(4);
    assertThat(resumed.doubleColumn("third").asDoubleArray())
        .containsExactly(1 / 3.0, 2 / 3.0, 1, 1 / 3.0, 2 / 3.0, 1);
    assertThat(resumed.doubleColumn("none").countMissing()).isEqualTo(6);
  }

  @Test
  void aDamagedRecordAndBadSettingsAreNamed() throws IOException {
    Sweep sweep = Sweep.over("x", 1).folder(folder);
    sweep.run(trial -> Map.of());
    try (Stream<Path> files = Files.list(folder)) {
      Files.writeString(files.findFirst().orElseThrow(), "{\"flowtensor_format\": 1");
    }
    assertThatThrownBy(() -> sweep.run(trial -> Map.of())).hasMessageContaining("is damaged");
    assertThatThrownBy(() -> sweep.and("X", 1)).hasMessageContaining("already");
    assertThatThrownBy(() -> sweep.and("y", 1, 1.0)).hasMessageContaining("twice");
    assertThatThrownBy(() -> sweep.and("y", Cases.three())).hasMessageContaining("not a Scenario");
  }

  @Test
  void severalSolutionsAndNamesThatDifferInCaseEachGetColumns() {
    Equilibrium ue = Assignment.of(Cases.three()).solve();
    Table table =
        Sweep.over("name", "gap", "Gap")
            .run(trial -> Map.of("ue", ue, "so", ue, trial.text("name"), 1));
    assertThat(table.columnNames()).contains("ue_converged", "so_iterations", "gap", "Gap'");
  }
}
