package org.flowtensor.estimate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.flowtensor.TensorChecks.assertClose;

import java.util.List;
import org.flowtensor.Cases;
import org.flowtensor.assign.Assignment;
import org.flowtensor.assign.Equilibrium;
import org.flowtensor.chain.FlowChain;
import org.flowtensor.graph.Expr;
import org.flowtensor.graph.Minimizer;
import org.flowtensor.graph.Minimum;
import org.flowtensor.graph.TensorExpr;
import org.flowtensor.internal.Vectors;
import org.flowtensor.network.Link;
import org.flowtensor.network.Links;
import org.flowtensor.network.Scenario;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;
import org.junit.jupiter.api.Test;

class PeriodsAndErrorsTest {
  private static final Axis PERIOD = Axis.of("period", "am", "pm");
  private static final Scenario ROAD =
      Scenario.builder("Road")
          .link(Link.of(1, 2).id("a").freeFlowTime(10).capacity(1e9))
          .trips(1, 2, 1000)
          .build();

  @Test
  void oneCountHasTheErrorOfTwoNormalsCombined() {
    OdEstimate estimate =
        OdEstimation.of(ROAD)
            .priorDeviation(0, 0.2)
            .observe(Observation.count(Links.id("a"), 1000).deviation(150))
            .solve();
    double expected = 1 / Math.hypot(1 / 200.0, 1 / 150.0);
    assertThat(estimate.standardError().total()).isCloseTo(expected, within(1e-6));
    double squares =
        estimate.draws(2000, 1).stream()
            .mapToDouble(draw -> Math.pow(draw.total() - 1000, 2))
            .sum();
    assertThat(Math.sqrt(squares / 2000)).isCloseTo(expected, within(0.05 * expected));
  }

  @Test
  void eachPeriodIsFittedToItsOwnCounts() {
    Scenario city = Cases.grid(3, 1);
    Equilibrium ue = Assignment.of(city).solve();
    Tensor prior = ue.chain().demand().times(Tensor.of(new double[] {1, 0.5}, PERIOD));
    Tensor counts =
        ue.node()
            .withDemand(prior.times(Tensor.of(new double[] {1.2, 0.8}, PERIOD)))
            .linkVehicles()
            .value()
            .hideAtRandom(0.3, 1);
    OdEstimate both =
        OdEstimation.of(city).demand(prior).observe(counts.reorder("period", "link")).solve();
    OdEstimate evening =
        OdEstimation.of(city)
            .demand(prior.select("period", "pm"))
            .observe(counts.select("period", "pm"))
            .solve();
    assertThat(both.converged()).isTrue();
    assertClose(both.demand().select("period", "pm"), evening.demand(), 1e-12);
    assertClose(both.standardError().select("period", "pm"), evening.standardError(), 1e-9);
    assertClose(
        both.demand().sumTo("period").over(prior.sumTo("period")),
        Tensor.of(new double[] {1.2, 0.8}, PERIOD),
        0.03);
    assertThat(both.observations().stringColumn("period").unique().asList())
        .containsExactlyInAnyOrder("am", "pm");
    assertThat(both.period("pm").scenario().trips()).isEqualTo(evening.scenario().trips());
    assertThatThrownBy(both::scenario).hasMessageContaining("period(\"am\")");
  }

  @Test
  void errorsAreThoseOfLeastSquaresAndDrawsMeetTheCounts() {
    Scenario city = Cases.grid(3, 2);
    Equilibrium ue = Assignment.of(city).gap(1e-12).solve();
    Tensor counts =
        ue.node().withDemand(ue.chain().demand()).linkVehicles().value().hideAtRandom(0.5, 1);
    List<Observation> seen =
        Observation.counts(counts).stream().map(each -> each.deviation(2)).toList();
    OdEstimate estimate =
        OdEstimation.of(city).priorDeviation(0.1, 0.15).fixedShares().observe(seen).solve();
    DemandFactors factors = DemandFactors.of(city, 0.1, 0.15);
    TensorExpr demand =
        TensorExpr.of(factors.demand(), ue.chain().demand().axes().toArray(Axis[]::new));
    Minimum general =
        Minimizer.leastSquares(
                Expr.concat(
                    ue.chain().graph().withDemand(demand).linkVehicles().residuals(counts, 2),
                    factors.deviations()))
            .solve();
    assertClose(estimate.standardError(), general.standardError(demand), 1e-4);
    List<Tensor> draws = estimate.draws(1000, 1);
    assertClose(
        draws.stream().reduce(Tensor::plus).orElseThrow().times(1e-3), estimate.demand(), 0.02);
    assertClose(
        draws.stream()
            .map(draw -> draw.minus(estimate.demand()).map(v -> v * v / 1000))
            .reduce(Tensor::plus)
            .orElseThrow()
            .map(Math::sqrt),
        estimate.standardError(),
        0.08);
    assertThat(draws)
        .allMatch(
            draw ->
                Vectors.largest(
                        ue.chain().load(draw).linkFlow().minus(counts).fillMissing(0).values())
                    < 10);
  }

  @Test
  void aGapLeavesThePeriodsInOrder() {
    Tensor counts =
        Tensor.of(new double[] {Double.NaN, 50, 80, 60}, Axis.of("link", "1", "2"), PERIOD);
    assertThat(OdEstimation.of(Cases.grid(3, 1)).observe(counts).solve().demand().axis("period"))
        .isEqualTo(PERIOD);
  }

  @Test
  void periodsAreNeverPooled() {
    Observation morning = Observation.count(Links.id("a"), 900).period("am");
    assertThatThrownBy(() -> OdEstimation.of(ROAD).observe(morning, morning.period("")).solve())
        .hasMessageContaining("has no period");
    assertThatThrownBy(() -> OdEstimation.of(ROAD).observe(morning, morning.period("AM")).solve())
        .hasMessageContaining("letter case");
    FlowChain paths = Assignment.of(ROAD).logit(1).solve().chain();
    assertThatThrownBy(
            () -> BehaviourEstimation.of(paths).observe(morning, morning.period("pm")).solve())
        .hasMessageContaining("'am', 'pm'");
    assertThatThrownBy(
            () -> LayeredEstimation.of(paths).observe(morning, morning.period("pm")).solve())
        .hasMessageContaining("'am', 'pm'");
    assertThatThrownBy(
            () ->
                Observation.counts(Tensor.builder(Axis.of("link", "a"), Axis.of("day", 2)).build()))
        .hasMessageContaining("day");
  }

  @Test
  void aTensorTellsTheTwoWaysOfALinkApart() {
    Scenario both =
        Scenario.builder("Both")
            .link(Link.of(1, 2).id("a").freeFlowTime(10).capacity(1e9))
            .link(Link.of(2, 1).id("a").freeFlowTime(10).capacity(1e9))
            .trips(1, 2, 1000)
            .trips(2, 1, 1000)
            .build();
    OdEstimate estimate =
        OdEstimation.of(both)
            .observe(Tensor.of(new double[] {1200, 800}, Axis.of("link", "a", "a#2")))
            .solve();
    assertThat(estimate.demand().values()).containsExactly(new double[] {1200, 800}, within(10.0));
  }

  /** With two free roads and a known demand, the share of the quicker is logistic(5θ). */
  @Test
  void thetaHasTheErrorOfItsClosedForm() {
    Scenario roads =
        Scenario.builder("Two")
            .link(Link.of(1, 2).id("a").freeFlowTime(10).capacity(1e9))
            .link(Link.of(1, 2).id("b").freeFlowTime(15).capacity(1e9))
            .trips(1, 2, 1000)
            .build();
    double share = 1 / (1 + Math.exp(-1));
    BehaviourEstimate estimate =
        BehaviourEstimation.of(Assignment.of(roads).logit(0.2).solve().chain())
            .theta(0.2)
            .priorDeviation(0, 0)
            .observe(Observation.count(Links.id("a"), 1000 * share).deviation(20))
            .solve();
    double expected = 0.2 / Math.hypot(1, 1000 * share * (1 - share) / 20);
    assertThat(estimate.standardError("time")).isCloseTo(expected, within(1e-7));
    assertThat(estimate.standardErrors().doubleColumn("coefficient_std_error").get(0))
        .isCloseTo(expected, within(1e-7));
  }
}
