package org.flowtensor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.net.URISyntaxException;
import java.nio.file.Path;
import java.util.Map;
import org.flowtensor.admm.AdmmSolution;
import org.flowtensor.assign.Assignment;
import org.flowtensor.assign.Equilibrium;
import org.flowtensor.decompose.Decomposition;
import org.flowtensor.estimate.OdEstimate;
import org.flowtensor.experiment.Sweep;
import org.flowtensor.graph.Minimum;
import org.flowtensor.io.ResultFiles;
import org.flowtensor.io.ScenarioFiles;
import org.flowtensor.io.TensorFiles;
import org.flowtensor.network.Scenario;
import org.flowtensor.rotation.RotationOutcome;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.CpTensor;
import org.flowtensor.tensor.Tensor;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tech.tablesaw.api.Table;

/** Stored files must open in every later release. Never write these fixtures again. */
class StoredFormatsTest {
  private static final Tensor SEQ = Tensors.SEQ.withAxis("a", Axis.of("mode", "car", "vélo"));

  private static Path fixtures() throws URISyntaxException {
    return Path.of(StoredFormatsTest.class.getResource("format-1").toURI());
  }

  @ParameterizedTest
  @ValueSource(strings = {"dense.mat", "sparse.npz", "cells.tns"})
  void tensors(String name) throws URISyntaxException {
    Tensor read = TensorFiles.read(fixtures().resolve(name));
    assertThat(read.axes()).isEqualTo(SEQ.axes());
    assertThat(read.values()).isEqualTo(SEQ.hide(value -> value == 5).values());
  }

  @ParameterizedTest
  @CsvSource({"cp.npz, Poisson CP", "tucker.npz, Tucker (HOOI)", "train.npz, Tensor train"})
  void models(String name, String method) throws URISyntaxException {
    Decomposition model = TensorFiles.readModel(fixtures().resolve(name));
    assertThat(model.method()).isEqualTo(method);
    assertThat(model.converged()).isTrue();
    assertThat(model.relativeError())
        .isLessThan(0.2)
        .isCloseTo(SEQ.minus(model.toTensor()).norm() / SEQ.norm(), within(1e-12));
  }

  private static <T> T result(Class<T> kind) throws URISyntaxException {
    return ResultFiles.load(
        fixtures().resolveSibling("results-1").resolve(kind.getSimpleName() + ".npz"), kind);
  }

  /** On two roads of 20, and 10 + x / 100, minutes. */
  @Test
  void savedResults() throws URISyntaxException {
    double quick = result(Equilibrium.class).assignment().solve().linkFlow()[1];
    assertThat(quick / (1000 - quick)).isCloseTo(Math.exp(0.2 * (10 - quick / 100)), within(1e-5));
    assertThat(result(OdEstimate.class).demand().total()).isCloseTo(600, within(1e-3));
    assertThat(result(RotationOutcome.class).totalTime()).isCloseTo(17_500, within(1e-3));
    assertThat(result(Minimum.class).value("x").values())
        .containsExactly(new double[] {2, 0}, within(1e-6));
    assertThat(result(AdmmSolution.class).value("sparse").get(0)).isCloseTo(2.5, within(1e-4));
    assertThat(result(CpTensor.class).toTensor().at("vélo", "1")).isCloseTo(16, within(1e-12));
  }

  @Test
  void theRunsOfASweep() throws URISyntaxException {
    Table table =
        Sweep.over("name", "a")
            .and("rho", 0.5)
            .folder(fixtures())
            .run(trial -> Map.of("answer", 0));
    assertThat(table.doubleColumn("answer").get(0)).isEqualTo(42);
  }

  /**
   * Version 2 keeps turns: with the quick way banned, 100 trips take five minutes and a penalty of
   * one.
   */
  @Test
  void aGmnsFolderWithTurns() throws URISyntaxException {
    Scenario read = ScenarioFiles.read(fixtures().resolveSibling("format-2").resolve("gmns"));
    assertThat(Assignment.of(read).solve().totalTime()).isCloseTo(600, within(1e-9));
  }

  @Test
  void aGmnsFolderOfOurs() throws URISyntaxException {
    Scenario read = ScenarioFiles.read(fixtures().resolve("gmns"));
    // Trucks of two car units keep to link b. Cars even out 10 + x / 10 + a toll of 2, and 15 + (y
    // + 20 + 10) / 10.
    assertThat(Assignment.of(read).solve().linkFlow())
        .containsExactly(new double[] {80, 40}, within(1e-7));
    assertThat(read.name()).isEqualTo("=two roads");
  }
}
