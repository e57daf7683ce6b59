package org.flowtensor.chain;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.Stream;
import org.flowtensor.Cases;
import org.flowtensor.Tensors;
import org.flowtensor.assign.Assignment;
import org.flowtensor.internal.Vectors;
import org.flowtensor.network.Zone;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.CpTensor;
import org.flowtensor.tensor.Tensor;
import org.junit.jupiter.api.Test;

class TensorFlowsTest {
  private static final FlowChain CHAIN = Assignment.of(Cases.gridWithTrucks(4, 1)).solve().chain();

  @Test
  void eachLoadingEqualsTheChainAtThatDemand() {
    Tensor levels =
        Tensor.builder()
            .axis("period", "am", "pm")
            .axis("day", 40)
            .build(i -> 0.5 + 0.3 * i[0] + 0.01 * i[1]);
    TensorFlows flows = CHAIN.load(levels.contract(CHAIN.demand()));
    for (int day : new int[] {0, 39}) {
      FlowChain one = CHAIN.withTrips(Vectors.scaled(CHAIN.odFlow(), pair -> 0.8 + 0.01 * day));
      Function<Tensor, Tensor> loading = layer -> layer.select("period", "pm").select("day", day);
      assertThat(loading.apply(flows.pathFlow()).values())
          .containsExactly(one.pathFlow(), within(1e-9));
      assertThat(loading.apply(flows.linkFlow()).values())
          .containsExactly(one.linkFlow(), within(1e-9));
      assertThat(loading.apply(flows.linkTime()).values())
          .containsExactly(one.linkTime(), within(1e-9));
      assertThat(loading.apply(flows.pathTime()).values())
          .containsExactly(one.pathTime(), within(1e-9));
      assertThat(loading.apply(flows.odTime()).select("class", "truck").get(0))
          .isCloseTo(
              one.odTime()[
                  Arrays.stream(one.scenario().pairs().classes()).boxed().toList().indexOf(1)],
              within(1e-9));
      assertThat(loading.apply(flows.totalTime()).get())
          .isCloseTo(one.totalTime(), withinPercentage(1e-10));
    }
  }

  @Test
  void demandInCpFormGivesWhatItsCellsGive() {
    var random = new SplittableRandom(1);
    List<String> zones = CHAIN.scenario().network().zones().stream().map(Zone::id).toList();
    CpTensor demand =
        CpTensor.of(
            new double[] {30, 20, 5},
            Stream.of(
                    Axis.of("day", 5),
                    Axis.of("destination", zones),
                    CHAIN.demand().axis("class"),
                    Axis.of("origin", zones),
                    Axis.of("hour", 3))
                .map(axis -> Tensor.builder(axis, Axis.of("r", 3)).build(i -> random.nextDouble()))
                .toArray(Tensor[]::new));
    TensorFlows byCells = CHAIN.load(demand.toTensor());
    TensorFlows byFactors = CHAIN.load(demand);
    assertThat(CHAIN.linkFlow(demand).toTensor().minus(byCells.linkFlow()).norm())
        .isLessThan(1e-10);
    assertThat(byFactors.totalTime().values())
        .containsExactly(byCells.totalTime().values(), within(1e-7));
    assertThat(byFactors.unassignedTrips())
        .isPositive()
        .isCloseTo(byCells.unassignedTrips(), within(1e-8));
    assertThat(byFactors.pathFlow().total() + byFactors.unassignedTrips())
        .isCloseTo(demand.toTensor().total(), within(1e-8));
    assertThat(byCells.toString()).contains("load no link");
  }

  @Test
  void badDemandIsNamed() {
    assertThatThrownBy(() -> CHAIN.load(Tensors.SEQ)).hasMessageContaining("needs the axis 'od'");
    assertThatThrownBy(() -> CHAIN.load(CHAIN.demand().sum("class")))
        .hasMessageContaining("needs an axis 'class'");
    assertThatThrownBy(() -> CHAIN.load(CHAIN.demand().times(-1)))
        .hasMessageContaining("not negative");
    assertThatThrownBy(() -> CHAIN.load(CHAIN.demand().hideAtRandom(0.5, 1)))
        .hasMessageContaining("is missing");
  }
}
