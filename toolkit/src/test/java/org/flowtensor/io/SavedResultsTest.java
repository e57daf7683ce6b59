package org.flowtensor.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.flowtensor.Cases;
import org.flowtensor.Tensors;
import org.flowtensor.admm.Admm;
import org.flowtensor.admm.AdmmSolution;
import org.flowtensor.admm.Block;
import org.flowtensor.admm.Coupling;
import org.flowtensor.assign.Assignment;
import org.flowtensor.assign.Equilibrium;
import org.flowtensor.estimate.Observation;
import org.flowtensor.estimate.OdEstimate;
import org.flowtensor.estimate.OdEstimation;
import org.flowtensor.graph.Constraint;
import org.flowtensor.graph.Minimizer;
import org.flowtensor.graph.Minimum;
import org.flowtensor.graph.Parameter;
import org.flowtensor.graph.TensorParameter;
import org.flowtensor.network.Links;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.Turn;
import org.flowtensor.network.UserClass;
import org.flowtensor.optimize.Solution;
import org.flowtensor.rotation.Guidance;
import org.flowtensor.rotation.Rotation;
import org.flowtensor.rotation.RotationAssignment;
import org.flowtensor.rotation.RotationOutcome;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.CpTensor;
import org.flowtensor.tensor.Tensor;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class SavedResultsTest {
  @TempDir Path folder;

  private <T extends Solution> T reloaded(T result, Class<T> kind) {
    Path file = folder.resolve("result.npz");
    ResultFiles.save(result, file);
    T read = ResultFiles.load(file, kind);
    assertThat(read.toString()).isEqualTo(result.toString());
    assertThat(read.trace().printAll()).isEqualTo(result.trace().printAll());
    return read;
  }

  @Property(tries = 12, seed = "3")
  void anEquilibriumComesBackWithItsSettings(
      @ForAll long seed, @ForAll boolean logit, @ForAll boolean optimum) throws IOException {
    Scenario grid = Cases.gridWithTrucks(3, seed).withoutUTurns();
    Assignment plain =
        Assignment.of(
            grid.withTurns(
                Turn.of(
                        grid.network().links().get(0).from(),
                        grid.network().links().get(0).to(),
                        grid.network().links().get(0).from())
                    .penalty(0.1)));
    Assignment settings = optimum ? plain.systemOptimum() : plain;
    Equilibrium solved =
        (logit ? settings.logit(0.4).pathSize(1).pathsPerPair(3) : settings).solve();
    Path file = Files.createTempFile("equilibrium", ".npz");
    ResultFiles.save(solved, file);
    Equilibrium read = ResultFiles.load(file, Equilibrium.class);
    Files.delete(file);
    assertThat(read.toString()).isEqualTo(solved.toString());
    assertThat(read.linkFlow()).isEqualTo(solved.linkFlow());
    assertThat(read.chain().shares()).isEqualTo(solved.chain().shares());
    Function<Equilibrium, double[]> edited =
        from -> from.assignment().scenario(from.scenario().scaleDemand(1.2)).solve().linkFlow();
    assertThat(edited.apply(read)).containsExactly(edited.apply(solved), within(1e-3));
    assertThat(read.assignment().solve().linkFlow())
        .containsExactly(solved.linkFlow(), within(1e-3));
    assertThat(read.sensitivity().links().printAll())
        .isEqualTo(solved.sensitivity().links().printAll());
  }

  @Test
  void barsAndExtraTollsOutlastAnEdit() {
    Scenario roads = Cases.two().build();
    UserClass cars = roads.classes().get(0);
    Scenario both =
        roads.withClasses(
            cars.extraToll(link -> link.id().equals("1") ? 3 - link.toll() : 0),
            cars.name("trucks").barredFrom(Links.id("2")).carUnits(2));
    Function<Scenario, double[]> wider =
        own ->
            Assignment.of(own.withCapacity(Links.all(), 7).withToll(Links.id("1"), 2))
                .solve()
                .odCost();
    assertThat(wider.apply(reloaded(Assignment.of(both).solve(), Equilibrium.class).scenario()))
        .isEqualTo(wider.apply(both));
  }

  @Test
  void aRunThatFellShortStillSaysSo() {
    assertThat(
            reloaded(Assignment.of(Cases.grid(4, 1)).maxIterations(1).solve(), Equilibrium.class)
                .converged())
        .isFalse();
  }

  @Test
  void anEstimate() {
    Scenario grid = Cases.grid(3, 2);
    String zone = grid.network().zones().get(0).id();
    OdEstimate fit =
        OdEstimation.of(grid)
            .observe(
                Stream.of("am", "pm")
                    .flatMap(
                        period ->
                            Stream.of(
                                    Observation.count(Links.id("1", "2"), 300),
                                    Observation.count(Links.id("5"), 90).asCeiling(),
                                    Observation.count(Links.id("7"), 200),
                                    Observation.production(zone, 500).deviation(40))
                                .map(each -> each.period(period)))
                    .toList())
            .holdOut(0.2)
            .solve();
    OdEstimate read = reloaded(fit, OdEstimate.class);
    assertThat(read.observations().printAll()).isEqualTo(fit.observations().printAll());
    assertThat(read.demand().values()).isEqualTo(fit.demand().values());
    assertThat(read.standardError().values())
        .containsExactly(fit.standardError().values(), within(1e-6));
  }

  @ParameterizedTest
  @EnumSource(Guidance.class)
  void aRotation(Guidance guidance) {
    Scenario roads = Cases.braess();
    Tensor demand =
        Assignment.of(roads)
            .solve()
            .chain()
            .demand()
            .contract(Tensor.of(new double[] {1, 0.5}, Axis.of("period", "am", "pm")));
    RotationOutcome solved =
        RotationAssignment.of(
                roads, Rotation.days(2).alternate().shares(0.3, 0.7).participation(0.8).build())
            .demand(demand)
            .guidance(guidance)
            .solve();
    RotationOutcome read = reloaded(solved, RotationOutcome.class);
    assertThat(read.flows().values()).isEqualTo(solved.flows().values());
    assertThat(read.gains().values()).isEqualTo(solved.gains().values());
    assertThat(read.odPairs().printAll()).isEqualTo(solved.odPairs().printAll());
  }

  @Test
  void aTensorInCpForm() {
    CpTensor model = Tensors.planted(1, 2, 3, 4, 5);
    Path file = folder.resolve("cp.npz");
    ResultFiles.save(model, file);
    CpTensor read = ResultFiles.load(file, CpTensor.class);
    assertThat(read.axes()).isEqualTo(model.axes());
    assertThat(read.toTensor().values()).containsExactly(model.toTensor().values(), within(1e-12));
    assertThatThrownBy(() -> ResultFiles.load(file, Equilibrium.class))
        .hasMessageContaining("CpTensor, not Equilibrium");
    assertThatThrownBy(() -> TensorFiles.read(file)).hasMessageContaining("ResultFiles.load");
  }

  @Test
  void aMinimumStartsAnotherGraphByItsNames() {
    Function<Axis, TensorParameter> fresh =
        axis -> Parameter.of("level", Tensor.of(new double[] {0, 0}, axis));
    Axis periods = Axis.of("period", "am", "pm");
    Tensor wish = Tensor.of(new double[] {3, 1}, periods);
    TensorParameter first = fresh.apply(periods);
    Minimum read =
        reloaded(
            Minimizer.of(first.squaredError(wish))
                .subjectTo(Constraint.atMost(first.total(), 2))
                .solve(),
            Minimum.class);
    assertThat(read.value("level").at("am")).isCloseTo(2, within(1e-6));
    assertThat(read.multipliers().doubleColumn("multiplier").get(0)).isCloseTo(2, within(1e-5));
    TensorParameter second = fresh.apply(periods);
    assertThat(
            Minimizer.of(second.squaredError(wish))
                .warmStart(read)
                .maxIterations(0)
                .solve()
                .value(second)
                .values())
        .isEqualTo(read.value(second).values())
        .containsExactly(new double[] {2, 0}, within(1e-6));
    assertThatThrownBy(() -> read.value(fresh.apply(Axis.of("period", "pm", "am"))))
        .hasMessageContaining("other axes");
    assertThatThrownBy(() -> read.value(Parameter.of("other", 1))).hasMessageContaining("level");
  }

  @Test
  void admmGoesOnWhereItStopped() {
    Supplier<Coupling> fresh =
        () -> {
          Parameter x = Parameter.of("x", 0, 0);
          return Coupling.agree(
              Block.minimising("fit", x.minus(new double[] {3, 0.2}).square().sum(), x),
              Block.l1("sparse", 1, 1));
        };
    AdmmSolution solved = Admm.of(fresh.get()).solve();
    AdmmSolution read = reloaded(solved, AdmmSolution.class);
    assertThat(read.value("sparse").values()).containsExactly(new double[] {2.5, 0}, within(1e-4));
    assertThat(read.prices().printAll()).isEqualTo(solved.prices().printAll());
    assertThat(Admm.of(fresh.get()).warmStart(read).solve().iterations())
        .isLessThan(solved.iterations() / 2);
  }
}
