package org.flowtensor.chain;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.flowtensor.Cases;
import org.flowtensor.InputException;
import org.flowtensor.assign.Assignment;
import org.flowtensor.assign.Equilibrium;
import org.flowtensor.graph.Expr;
import org.flowtensor.graph.GradientCheck;
import org.flowtensor.graph.Parameter;
import org.flowtensor.internal.Vectors;
import org.flowtensor.network.LinkAttribute;
import org.flowtensor.network.SyntheticCity;
import org.junit.jupiter.api.Test;

class ChainDerivativesTest {
  private static FlowChain chain(long seed) {
    return Assignment.of(Cases.gridWithTrucks(3, seed)).logit(0.3).solve().chain();
  }

  private static List<double[]> layers(FlowChain chain) {
    return List.of(
        chain.odFlow(),
        chain.pathFlow(),
        chain.linkFlow(),
        chain.linkTime(),
        chain.pathTime(),
        chain.odTime());
  }

  @Property(seed = "1", tries = 10)
  void jacobiansMatchFiniteDifferencesAndTheirTransposes(@ForAll long seed) {
    FlowChain chain = chain(seed);
    var random = new SplittableRandom(seed);
    double[] change = random.doubles(chain.odFlow().length, -1e-3, 1e-3).toArray();
    List<double[]> up = layers(chain.withTrips(Vectors.total(chain.odFlow(), change)));
    List<double[]> down = layers(chain.withTrips(Vectors.difference(chain.odFlow(), change)));
    for (Layer by : Layer.values()) {
      for (Layer of : Arrays.copyOfRange(Layer.values(), by.ordinal(), 6)) {
        Jacobian jacobian = chain.jacobian(of, by);
        double[] in = Vectors.difference(up.get(by.ordinal()), down.get(by.ordinal()));
        double[] out = Vectors.difference(up.get(of.ordinal()), down.get(of.ordinal()));
        assertThat(jacobian.times(in)).containsExactly(out, within(1e-7 * Vectors.largest(out)));
        assertThat(Vectors.dot(jacobian.transposeTimes(out), in))
            .isCloseTo(Vectors.dot(out, out), withinPercentage(1e-5));
      }
    }
  }

  @Property(seed = "1", tries = 10)
  void everyInputOfTheGraphMatchesFiniteDifferences(@ForAll long seed) {
    FlowChain chain = chain(seed);
    ChainGraph graph = chain.graph();
    for (LinkAttribute attribute : LinkAttribute.values()) {
      graph =
          graph.with(
              attribute,
              Parameter.of(attribute.name(), chain.scenario().network().values(attribute)));
    }
    Expr shares =
        Parameter.of("utility", new SplittableRandom(seed).doubles(chain.pathCount()).toArray())
            .softmaxByGroup(chain.pairOfPath(), chain.odFlow().length);
    for (ChainGraph each :
        List.of(
            graph.withDemand(Parameter.of("demand", chain.odFlow())).withShares(shares),
            graph.withPathFlow(Parameter.of("flow", chain.pathFlow())))) {
      for (Expr loss :
          List.of(
              each.odTime().square().sum(),
              each.totalTime(),
              each.beckmann(),
              each.gapFunction())) {
        assertThat(GradientCheck.of(loss).step(1e-6).entries(6).run().largestError())
            .isLessThan(1e-5);
      }
    }
  }

  @Test
  void theGraphHasTheChainsValuesAndTheSolversObjective() {
    Equilibrium ue = Assignment.of(Cases.gridWithTrucks(4, 1)).gap(1e-13).solve();
    ChainGraph graph = ue.chain().graph();
    assertThat(graph.odTime().evaluate().value(graph.odTime()))
        .containsExactly(ue.odTime(), within(1e-9));
    assertThat(graph.beckmann().evaluate().value())
        .isCloseTo(ue.objective(), withinPercentage(1e-10));
    assertThat(graph.gapFunction().evaluate().value()).isCloseTo(0, within(1e-7));
  }

  @Test
  void kktHoldsAtTheRightSolutionOnly() {
    FlowChain ue = Assignment.of(Cases.braess()).gap(1e-13).solve().chain();
    KktReport report = ue.kkt(ChainGraph::beckmann);
    assertThat(report.lambda()).containsExactly(new double[] {92}, within(1e-9));
    assertThat(report.p1()).containsExactly(ue.linkTime());
    assertThat(
            new double[] {
              report.complementarityResidual(),
              report.stationarityResidual(),
              report.conservationResidual()
            })
        .containsExactly(new double[3], within(1e-9));
    // Marginal costs at these flows are 134 on the outer paths and 174 on the middle one.
    KktReport wrong = ue.kkt(ChainGraph::totalTime);
    assertThat(wrong.stationarityResidual()).isCloseTo(40, within(1e-8));
    assertThat(wrong.complementarityResidual()).isCloseTo(80.0 / (6 * 134), within(1e-9));
    assertThat(wrong.p3()).containsExactly(ue.pathFlow());
    assertThat(wrong.p2()).containsExactly(ue.linkFlow(), within(1e-12));
  }

  @Test
  void aLargeJacobianIsAnOperatorButNoTable() {
    Jacobian eq23 =
        Assignment.of(SyntheticCity.ofSize(16).generate())
            .gap(1e-2)
            .solve()
            .chain()
            .jacobian(Layer.OD_TIME, Layer.OD_FLOW);
    assertThat(eq23.times(Vectors.filled(eq23.columns(), 1))).hasSizeGreaterThan(1000);
    assertThatThrownBy(eq23::table)
        .isInstanceOf(InputException.class)
        .hasMessageContaining("limit");
  }
}
