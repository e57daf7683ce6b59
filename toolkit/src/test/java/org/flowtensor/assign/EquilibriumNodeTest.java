package org.flowtensor.assign;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.flowtensor.Cases;
import org.flowtensor.InputException;
import org.flowtensor.graph.Expr;
import org.flowtensor.graph.GradientCheck;
import org.flowtensor.graph.Parameter;
import org.flowtensor.internal.Vectors;
import org.flowtensor.network.Link;
import org.flowtensor.network.LinkAttribute;
import org.flowtensor.network.Links;
import org.flowtensor.network.PerformanceFunction;
import org.flowtensor.network.Scenario;
import org.junit.jupiter.api.Test;

class EquilibriumNodeTest {
  private static EquilibriumNode everythingVaried(Equilibrium at) {
    EquilibriumNode node =
        at.node().withDemand(Parameter.of("demand", at.scenario().pairs().trips()));
    for (LinkAttribute attribute : LinkAttribute.values()) {
      // A preload of 0 could be varied to one side only.
      double shift = attribute == LinkAttribute.PRELOAD ? 0.5 : 0;
      node =
          node.with(
              attribute,
              Parameter.of(attribute.name(), at.scenario().network().values(attribute))
                  .plus(shift));
    }
    return node;
  }

  private static void assertExact(long seed, Expr... outputs) {
    Expr all = Expr.concat(outputs);
    Expr loss = all.times(new SplittableRandom(seed).doubles(all.size(), -1, 1).toArray()).sum();
    assertThat(GradientCheck.of(loss).entries(5).run().largestError()).isLessThan(1e-5);
  }

  @Property(seed = "1", tries = 15)
  void userEquilibrium(@ForAll long seed) {
    EquilibriumNode node =
        everythingVaried(
            Assignment.of(Cases.grid(4, seed).withDistanceWeight(0.3)).gap(1e-14).solve());
    assertExact(seed, node.linkFlow(), node.linkTime(), node.odCost(), node.totalTime().over(100));
    Equilibrium plain = Assignment.of(Cases.grid(4, seed)).gap(1e-14).solve();
    assertExact(
        seed,
        plain
            .node()
            .withDemand(Parameter.of("demand", plain.scenario().pairs().trips()))
            .with(LinkAttribute.ALPHA, Parameter.of("alpha", 0.5))
            .odTime());
  }

  @Property(seed = "1", tries = 15)
  void systemOptimum(@ForAll long seed) {
    EquilibriumNode node =
        everythingVaried(Assignment.of(Cases.grid(4, seed)).systemOptimum().gap(1e-14).solve());
    assertExact(seed, node.linkFlow(), node.linkTime(), node.odCost());
  }

  @Property(seed = "1", tries = 15)
  void severalClasses(@ForAll long seed) {
    EquilibriumNode node =
        everythingVaried(Assignment.of(Cases.gridWithTrucks(3, seed)).gap(1e-14).solve());
    assertExact(seed, node.linkFlow(), node.linkVehicles(), node.linkTime(), node.odCost());
  }

  @Property(seed = "1", tries = 15)
  void logitWithSeveralClassesAndPathSize(@ForAll long seed) {
    EquilibriumNode node =
        everythingVaried(
            Assignment.of(Cases.gridWithTrucks(3, seed)).logit(0.5).pathSize(1).gap(1e-13).solve());
    assertExact(
        seed,
        node.linkFlow(),
        node.linkVehicles(),
        node.linkTime(),
        node.odTime().times(20),
        node.odCost());
  }

  @Test
  void meanOdTimeFollowsTheSharesWherePathsDifferInTime() {
    assertExact(
        1,
        everythingVaried(
                Assignment.of(
                        Cases.three()
                            .withToll(Links.id("1"), 3)
                            .edit(
                                Links.all(),
                                link ->
                                    link.capacity(90).function(PerformanceFunction.bpr(0.5, 2))))
                    .systemOptimum()
                    .gap(1e-14)
                    .solve())
            .odTime());
  }

  @Test
  void aRouteThatIsEmptyOnlyByChanceCounts() {
    Scenario twins =
        Scenario.builder("Twins")
            .link(Link.of(1, 3).freeFlowTime(1))
            .link(Link.of(2, 3).freeFlowTime(1))
            .link(Cases.linear(3, 4, 8, 0.125))
            .link(Cases.linear(3, 4, 8, 0.125))
            .trips(1, 4, 64)
            .trips(2, 4, 64)
            .build();
    Equilibrium ue = Assignment.of(twins).solverPaths().solve();
    assertThat(ue.chain().pathCount()).isEqualTo(2);
    var toll = Parameter.of("toll", new double[4]);
    assertThat(
            ue.node().with(LinkAttribute.TOLL, toll).linkFlow().gather(2).evaluate().gradient(toll))
        .containsExactly(new double[] {0, 0, -4, 4}, within(1e-9));
  }

  @Test
  void flatLinksAndPairsWithNoTripsGiveFiniteSlopes() {
    Scenario pigou =
        Scenario.builder("Pigou")
            .link(Link.of(1, 2).freeFlowTime(1))
            .link(Link.of(1, 2).freeFlowTime(1))
            .link(Link.of(1, 2).freeFlowTime(0).function(PerformanceFunction.power(1, 0.5)))
            .link(
                Link.of(2, 3).freeFlowTime(4).capacity(1).function(PerformanceFunction.bpr(1, 0.5)))
            .trips(1, 2, 3)
            .trips(1, 3, 0)
            .build();
    Sensitivity slopes = Assignment.of(pigou).solve().sensitivity();
    assertThat(slopes.byTrips()).containsExactly(new double[] {1, 5}, within(1e-9));
    Stream.of(LinkAttribute.values())
        .forEach(
            attribute ->
                assertThat(Arrays.stream(slopes.by(attribute))).allMatch(Double::isFinite));
  }

  @Test
  void anInnerSolveThatFallsShortIsAnError() {
    Equilibrium rough = Assignment.of(Cases.grid(5, 1)).maxIterations(1).solve();
    assertThatThrownBy(() -> rough.node().totalTime().evaluate())
        .isInstanceOf(InputException.class)
        .hasMessageContaining("did not converge");
    assertThatThrownBy(() -> rough.node().withDemand(Parameter.of("q", 1, 2)))
        .hasMessageContainingAll("'q' has 2 entries", "OD pairs");
  }

  /** The published figures are central differences of another solver's solutions. */
  @Test
  void siouxFallsSlopesMatchToFourDigits() {
    Scenario city = Cases.publicData("sioux-falls");
    Sensitivity slopes = Assignment.of(city).gap(1e-4).solve().sensitivity();
    for (double[] row :
        new double[][] {
          {6, 8, -148.821, 1867.97},
          {10, 16, -90.1568, -4244.02},
          {13, 24, -71.8005, -4431.65},
          {1, 2, -0.0019, 10642.42}
        }) {
      Links link = Links.fromTo((long) row[0], (long) row[1]);
      assertThat(slopes.by(LinkAttribute.CAPACITY, link))
          .isCloseTo(row[2], within(5e-5 * Math.max(1, -row[2])));
      assertThat(slopes.by(LinkAttribute.TOLL, link)).isCloseTo(row[3], withinPercentage(5e-3));
    }
    int[] pairs = {
      city.pairs().indexOf(1, 20), city.pairs().indexOf(10, 16), city.pairs().indexOf(13, 2)
    };
    assertThat(Vectors.gather(slopes.byTrips(), pairs))
        .containsExactly(new double[] {120.750, 59.7065, 17.4149}, within(5e-4));
  }

  @Test
  void aRoughResultOfAnotherSolverGivesTheSameSlopes() {
    Assignment grid = Assignment.of(Cases.grid(4, 1));
    double[] exact = grid.solve().sensitivity().by(LinkAttribute.TOLL);
    Equilibrium rough = grid.solver(Solver.FRANK_WOLFE).gap(1e-2).maxIterations(2).solve();
    var toll = Parameter.of("toll", new double[exact.length]);
    assertThat(rough.node().with(LinkAttribute.TOLL, toll).totalTime().evaluate().gradient(toll))
        .containsExactly(exact, within(1e-3));
    assertThat(rough.sensitivity().by(LinkAttribute.TOLL)).containsExactly(exact, within(1e-3));
  }
}
