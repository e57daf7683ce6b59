package org.flowtensor.coordinate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import org.flowtensor.Cases;
import org.flowtensor.admm.Admm;
import org.flowtensor.admm.AdmmSolution;
import org.flowtensor.admm.Block;
import org.flowtensor.admm.Coupling;
import org.flowtensor.assign.Assignment;
import org.flowtensor.chain.FlowChain;
import org.flowtensor.internal.Vectors;
import org.flowtensor.network.Link;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.SyntheticCity;
import org.flowtensor.optimize.StopReason;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CoupledModelsTest {
  @ParameterizedTest
  @CsvSource({"300, 25, 1, 20.000058, 297.992, 0", "16000, 35, 0.2, 33.337074, 6534.274, 2783.938"})
  void modeChoiceOnTwoRoads(
      double trips, double transit, double theta, double time, double first, double second) {
    Scenario roads =
        Scenario.builder("roads")
            .link(Link.of(1, 2).freeFlowTime(20).capacity(4500))
            .link(Link.of(1, 2).freeFlowTime(30).capacity(3000))
            .trips(1, 2, trips)
            .build();
    ModeSplit split =
        DemandSupply.of(roads).transitCost(transit).theta(theta).tolerance(1e-8).solve();
    assertThat(split.converged()).isTrue();
    assertThat(split.equilibrium().odCost()[0]).isCloseTo(time, within(1e-6));
    assertThat(split.equilibrium().linkFlow())
        .containsExactly(new double[] {first, second}, within(1e-3));
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.3, 3})
  void modeChoiceOnANetworkIsAFixedPoint(double theta) {
    Scenario city = Cases.gridWithTrucks(4, 1).scaleDemand(2);
    double[] transit = Vectors.scaled(Assignment.of(city).solve().odCost(), pair -> 0.8);
    ModeSplit split = DemandSupply.of(city).transitCost(transit).theta(theta).solve();
    double[] cost = Assignment.of(city.withTrips(split.carTrips())).gap(1e-13).solve().odCost();
    assertThat(split.converged()).isTrue();
    assertThat(split.carTrips())
        .containsExactly(
            Vectors.scaled(
                city.pairs().trips(),
                pair -> 1 / (1 + Math.exp(theta * (cost[pair] - transit[pair])))),
            within(1e-3));
  }

  @Test
  void anAssignmentUnderRoadSpaceGivesTheQueuesOfHardCapacities() {
    Block cars = AssignmentBlock.of("cars", Assignment.of(Cases.three()));
    Coupling room = Coupling.roadSpace(List.of(cars), new double[] {1}, 120, 1000, 1000);
    AdmmSolution result = Admm.of(room).tolerance(1e-9).solve();
    assertThat(result.converged()).isTrue();
    assertThat(AssignmentBlock.chain(result, cars).linkFlow())
        .containsExactly(new double[] {120, 115, 65}, within(1e-5));
    assertThat(result.prices(room)).containsExactly(new double[] {4.5, 0, 0}, within(1e-6));
    assertThat(Admm.of(room.atMost(90)).solve().stopReason()).isEqualTo(StopReason.INFEASIBLE);
  }

  @Test
  void learningWithFlowUsesBothSources() {
    // There are many more OD pairs than counts can settle.
    Scenario city = SyntheticCity.ofSize(10).generate();
    var random = new SplittableRandom(1);
    double[] feature = random.doubles(city.pairs().size(), -1, 1).toArray();
    FlowChain truth =
        Assignment.of(city)
            .solve()
            .chain()
            .withTrips(
                Vectors.of(
                    feature.length,
                    pair ->
                        20 * Math.exp(Math.sin(2 * feature[pair]) + 0.3 * random.nextGaussian())));
    DemandLearning learning =
        DemandLearning.of(truth)
            .features(feature)
            .survey(
                Vectors.of(
                    feature.length, pair -> pair % 3 == 0 ? truth.odFlow()[pair] : Double.NaN),
                0.1)
            .counts(truth.linkFlow(), 0.02)
            .times(truth.linkTime(), 0.05);
    ToDoubleFunction<LearnedDemand> error =
        result -> {
          assertThat(result.converged()).as(result.method()).isTrue();
          return Vectors.norm(
              Vectors.of(
                  feature.length,
                  pair ->
                      pair % 3 == 0 ? 0 : Math.log(result.trips()[pair] / truth.odFlow()[pair])));
        };
    LearnedDemand both = learning.solve();
    assertThat(error.applyAsDouble(both))
        .isLessThan(error.applyAsDouble(learning.learningAlone()))
        .isLessThan(error.applyAsDouble(learning.flowAlone()));
    assertThat(Vectors.norm(Vectors.difference(both.chain().linkFlow(), truth.linkFlow())))
        .isLessThan(0.02 * Vectors.norm(truth.linkFlow()));
    assertThatThrownBy(() -> learning.features(new double[3]))
        .hasMessageContaining("Feature 0 has 3 entries");
  }
}
