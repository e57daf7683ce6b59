package org.flowtensor.policy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.flowtensor.Cases;
import org.flowtensor.assign.Assignment;
import org.flowtensor.assign.Equilibrium;
import org.flowtensor.internal.Vectors;
import org.flowtensor.network.Link;
import org.flowtensor.network.LinkAttribute;
import org.flowtensor.network.Links;
import org.flowtensor.network.PerformanceFunction;
import org.flowtensor.network.Scenario;
import org.flowtensor.optimize.StopReason;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tech.tablesaw.api.Table;

class PolicyTest {
  private static double totalTime(Scenario scenario) {
    return Assignment.of(scenario).gap(1e-13).solve().totalTime();
  }

  /**
   * With 120 on the first link, the others take 115 and 65 at 26.5 minutes, and the first takes 22.
   */
  @Test
  void aLimitsPriceIsTheTimeThatItsLinkSaves() {
    LimitedEquilibrium held =
        CapacityLimits.of(Cases.three())
            .limit(Links.id("1"), 120)
            .limit(Links.id("3"), 200)
            .solve();
    assertThat(held.converged()).isTrue();
    assertThat(held.equilibrium().linkFlow())
        .containsExactly(new double[] {120, 115, 65}, within(1e-4));
    assertThat(held.shadowPrices()).containsExactly(new double[] {4.5, 0, 0}, within(1e-5));
    assertThat(held.toString()).contains("limits that bind");
  }

  /** The optimum's flows, with room to spare, are limits that can be met. */
  @Property(seed = "1", tries = 12)
  void shadowPricesAsTollsGiveTheSameFlows(@ForAll long seed) {
    Scenario grid = Cases.grid(4, seed);
    Equilibrium optimum = Assignment.of(grid).systemOptimum().solve();
    LimitedEquilibrium held =
        CapacityLimits.of(grid)
            .limit(Links.all(), link -> 1 + 1.02 * optimum.linkFlow(Links.id(link.id())))
            .solve();
    assertThat(held.converged()).isTrue();
    assertThat(held.links().doubleColumn("excess").max()).isLessThan(1e-4);
    assertThat(
            Assignment.of(grid.withValues(LinkAttribute.TOLL, held.shadowPrices()))
                .gap(1e-13)
                .solve()
                .linkFlow())
        .containsExactly(held.equilibrium().linkFlow(), within(1e-3));
  }

  @ParameterizedTest
  @CsvSource({"50, INFEASIBLE", "99.9, INFEASIBLE", "100, CONVERGED"})
  void infeasibleLimitsAreProvedSo(double limit, StopReason reason) {
    LimitedEquilibrium held = CapacityLimits.of(Cases.three()).limit(Links.all(), limit).solve();
    assertThat(held.stopReason()).isEqualTo(reason);
    assertThat(held.toString().contains("No routing")).isEqualTo(reason == StopReason.INFEASIBLE);
  }

  @Property(seed = "1", tries = 15)
  void firstBestTollsMakeTheEquilibriumOptimal(@ForAll long seed) {
    Scenario grid = Cases.grid(4, seed).withTollWeight(0.5);
    LinkPlan plan = Tolls.of(grid.withToll(Links.id("1"), 3)).firstBest().solve();
    assertThat(totalTime(plan.after().scenario()))
        .isCloseTo(Assignment.of(grid).systemOptimum().solve().totalTime(), withinPercentage(1e-7));
  }

  /** On Two the optimum has 62.5 trips on the first link, which a toll of 2.5 brings about. */
  @ParameterizedTest
  @CsvSource({"10, 2.5", "1, 1"})
  void theBestTollIsTheClosedFormOrItsBound(double most, double best) {
    LinkPlan plan = Tolls.of(Cases.two().build()).on(Links.id("1")).between(0, most).solve();
    assertThat(plan.converged()).isTrue();
    assertThat(plan.change()).containsExactly(new double[] {best, 0}, within(1e-5));
    assertThat(plan.links().rowCount()).isEqualTo(1);
  }

  @Test
  void aBudgetIsSpentAsWellAsByAScan() {
    Scenario series =
        Scenario.builder("Series")
            .link(Link.of(1, 2).freeFlowTime(10).capacity(50).length(1))
            .link(Link.of(2, 3).freeFlowTime(10).capacity(60).length(2))
            .link(Link.of(3, 4).freeFlowTime(1))
            .trips(1, 4, 100)
            .build();
    LinkPlan plan = CapacityBudget.of(series, 60).unitCost(Link::length).solve();
    double scanned =
        IntStream.rangeClosed(0, 120)
            .mapToDouble(
                half ->
                    totalTime(
                        series
                            .withCapacity(Links.id("1"), 50 + half / 2.0)
                            .withCapacity(Links.id("2"), 90 - half / 4.0)))
            .min()
            .orElseThrow();
    assertThat(plan.converged()).isTrue();
    assertThat(Vectors.dot(plan.change(), new double[] {1, 2, 0})).isCloseTo(60, within(1e-9));
    assertThat(plan.after().totalTime()).isBetween(scanned - 0.1, scanned + 1e-6);
  }

  @Test
  void moneyThatWouldDoHarmIsNotSpent() {
    Scenario braess =
        Cases.braess()
            .edit(
                Links.fromTo(3, 4),
                link -> link.capacity(1).function(PerformanceFunction.bpr(0.1, 1)));
    assertThat(CapacityBudget.of(braess, 5).solve().change()).containsOnly(0);
  }

  @Test
  void findsBraessLinkAndNoOther() {
    Table found = BraessLinks.of(Assignment.of(Cases.braess()).solve()).find();
    assertThat(found.stringColumn("link_id").asList()).containsExactly("4");
    assertThat(found.doubleColumn("d_total_time_d_delay").get(0))
        .isCloseTo(-54.0 / 13, within(1e-8));
    assertThat(found.doubleColumn("change_if_closed").get(0)).isCloseTo(-54, within(1e-8));
    assertThat(BraessLinks.of(Assignment.of(Cases.three()).solve()).find().rowCount()).isZero();
  }

  @Test
  void badInputIsNamed() {
    assertThatThrownBy(Tolls.of(Cases.gridWithTrucks(3, 1)).firstBest()::solve)
        .hasMessageContaining("one toll weight");
    assertThatThrownBy(Tolls.of(Cases.three().withTollWeight(0)).on(Links.all())::solve)
        .hasMessageContaining("withTollWeight");
    assertThatThrownBy(() -> Tolls.of(Cases.three()).between(2, 1))
        .hasMessageContaining("lower first");
    assertThatThrownBy(() -> CapacityLimits.of(Cases.three()).limit(Links.id("2"), 0))
        .hasMessageContaining("link 2");
    assertThatThrownBy(() -> CapacityBudget.of(Cases.three(), -1))
        .hasMessageContaining("budget is -1");
  }

  @Test
  void tollsLeaveAStartThatHasNoSlope() {
    Scenario pigou =
        Scenario.builder("Pigou")
            .link(Cases.linear(1, 2, 0, 1))
            .link(Cases.linear(1, 2, 1, 0))
            .trips(1, 2, 0.9)
            .build();
    LinkPlan plan = Tolls.of(pigou).on(Links.id("1")).solve();
    assertThat(plan.converged()).isTrue();
    assertThat(plan.saving()).isCloseTo(0.81 - 0.65, within(1e-9));
  }

  @Test
  void aLimitThatBarelyBindsGetsItsFullPriceAsAFixedQueue() {
    Scenario flat =
        Scenario.builder("Flat")
            .link(Link.of(1, 2).freeFlowTime(10))
            .link(Link.of(1, 2).freeFlowTime(60))
            .trips(1, 2, 1000)
            .build();
    LimitedEquilibrium held = CapacityLimits.of(flat).limit(Links.id("1"), 999.999).solve();
    assertThat(held.converged()).isTrue();
    assertThat(held.equilibrium().linkFlow()[0]).isCloseTo(999.999, within(1e-4));
    assertThat(held.equilibrium().scenario().network().links().get(0).time(0))
        .isCloseTo(60, within(1e-6));
  }

  /** The first link takes 10 + 0.1 × (30 + 40), and the second 15 + 0.1 × 60. */
  @Test
  void aLimitHoldsOnAFormulaOfAnyLength() {
    var own = PerformanceFunction.of("t0" + " + 0.000001 * x".repeat(65));
    Scenario town =
        Scenario.builder("town")
            .link(Link.of(1, 2).freeFlowTime(1).capacity(100).function(own).name("a"))
            .link(Link.of(1, 2).freeFlowTime(5).capacity(100))
            .trips(1, 2, 100)
            .build();
    LimitedEquilibrium limited = CapacityLimits.of(town).limit(Links.named("a"), 50).solve();
    assertThat(limited.equilibrium().linkFlow())
        .containsExactly(new double[] {50, 50}, within(1e-4));
    assertThat(limited.shadowPrices()[0])
        .isCloseTo(5 * (1 + 0.15 / 16) - 1 - 65e-6 * 50, within(1e-6));
  }

  @Test
  void aLimitLeavesOutThePreload() {
    Scenario city = Cases.two().build().edit(Links.id("1"), link -> link.preload(30));
    LimitedEquilibrium limited = CapacityLimits.of(city).limit(Links.id("1"), 40).solve();
    assertThat(limited.equilibrium().linkFlow()[0]).isCloseTo(40, within(1e-4));
    assertThat(limited.shadowPrices()[0]).isCloseTo(4, within(1e-4));
  }
}
