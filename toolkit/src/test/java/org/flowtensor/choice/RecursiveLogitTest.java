package org.flowtensor.choice;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.function.DoubleUnaryOperator;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import org.flowtensor.Cases;
import org.flowtensor.assign.Assignment;
import org.flowtensor.internal.Vectors;
import org.flowtensor.network.Link;
import org.flowtensor.network.LinkAttribute;
import org.flowtensor.network.Network;
import org.flowtensor.network.Scenario;
import org.junit.jupiter.api.Test;

class RecursiveLogitTest {
  private static final Scenario CYCLE =
      Scenario.builder("cycle")
          .link(Link.of(1, 2).freeFlowTime(1))
          .link(Link.of(1, 3).freeFlowTime(2))
          .twoWay(Link.of(2, 3).freeFlowTime(1))
          .link(Link.of(2, 4).freeFlowTime(3))
          .link(Link.of(3, 4).freeFlowTime(1))
          .trips(1, 4, 1)
          .build();

  private static RecursiveLogit byTime(Scenario scenario, double coefficient) {
    return RecursiveLogit.of(scenario.network())
        .attribute("time", scenario.network().values(LinkAttribute.FREE_FLOW_TIME), coefficient);
  }

  private static RecursiveLogit observed(double start) {
    return byTime(CYCLE, start)
        .observe(50, 1, 2, 3, 4)
        .observe(30, 1, 3, 4)
        .observe(15, 1, 2, 4)
        .observe(5, 1, 3, 2, 4);
  }

  @Test
  void theWorkedCase() {
    RecursiveLogit model = byTime(CYCLE, -1);
    assertThat(model.values("4"))
        .containsExactly(new double[] {-1.971784, -1.541325, -0.805999, 0}, within(1e-6));
    assertThat(model.probabilities("4"))
        .containsExactly(
            new double[] {0.565785, 0.434215, 0.767456, 0.176343, 0.232544, 0.823657},
            within(1e-6));
    assertThat(model.linkFlow(CYCLE.demand()))
        .containsExactly(
            new double[] {0.565785, 0.434215, 0.570140, 0.177111, 0.172756, 0.827244},
            within(1e-6));
  }

  @Test
  void theWorkedFitAndItsError() {
    RouteFit fit = observed(-5).fit();
    assertThat(fit.value("time")).isCloseTo(-1.311232, within(1e-6));
    assertThat(fit.logLikelihood()).isCloseTo(-129.690630, within(1e-6));
    DoubleUnaryOperator beside =
        step -> observed(fit.value("time") + step).fix("time").fit().logLikelihood();
    double curvature =
        (2 * fit.logLikelihood() - beside.applyAsDouble(1e-3) - beside.applyAsDouble(-1e-3)) / 1e-6;
    assertThat(fit.estimate("time").standardError())
        .isCloseTo(1 / Math.sqrt(curvature), within(1e-6));
  }

  @Property(seed = "1", tries = 20)
  void valuesSolveBellmansEquationAndFlowIsConserved(
      @ForAll long seed, @ForAll @DoubleRange(min = 1.5, max = 900) double scale) {
    Scenario grid = Cases.grid(5, seed);
    Network network = grid.network();
    RecursiveLogit model = byTime(grid, -scale);
    double[] value = model.values("7");
    int[] tail =
        network.links().stream().mapToInt(link -> network.indexOfNode(link.from())).toArray();
    int[] head =
        network.links().stream().mapToInt(link -> network.indexOfNode(link.to())).toArray();
    double[] again =
        Vectors.logSumExp(
            Vectors.of(
                tail.length, a -> value[head[a]] - scale * network.links().get(a).freeFlowTime()),
            tail,
            25);
    again[network.indexOfNode("7")] = 0;
    assertThat(value).containsExactly(again, within(1e-9));
    double[] flow = model.linkFlow(grid.demand());
    double[] fixed = Assignment.of(grid).maxIterations(0).solve().linkFlow();
    double[] circulation = Vectors.difference(flow, fixed);
    assertThat(Vectors.sumByGroup(circulation, tail, 25))
        .containsExactly(Vectors.sumByGroup(circulation, head, 25), within(1e-8));
  }

  @Test
  void whatHasNoAnswerSaysSo() {
    for (double coefficient : new double[] {0, 0.5}) {
      assertThatThrownBy(() -> byTime(CYCLE, coefficient).values("4"))
          .hasMessageContaining("no solution");
    }
    assertThatThrownBy(() -> byTime(Cases.grid(4, 1), -0.1).values("4"))
        .hasMessageContaining("no solution");
    assertThatThrownBy(() -> byTime(CYCLE, -1).observe(9, 1, 3, 4).fit())
        .hasMessageContaining("time → −∞");
    assertThatThrownBy(
            () -> observed(-1).attribute("start", new double[] {1, 1, 0, 0, 0, 0}, 0).fit())
        .hasMessageContaining("cannot identify start");
    assertThatThrownBy(() -> byTime(CYCLE, -1).observe(1, 1, 4))
        .hasMessageContaining("no link from node 1 to node 4");
  }
}
