package org.flowtensor.assign;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.function.IntFunction;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.flowtensor.Cases;
import org.flowtensor.chain.internal.PathSet;
import org.flowtensor.internal.Vectors;
import org.flowtensor.network.Link;
import org.flowtensor.network.Links;
import org.flowtensor.network.PerformanceFunction;
import org.flowtensor.network.Scenario;
import org.junit.jupiter.api.Test;

class MixedEquilibriumTest {
  /** Links of several kinds, so that no one ratio of marginal cost to time fits them all. */
  @Property(tries = 15, seed = "5")
  void eachClassUsesOnlyPathsThatAreCheapestAtItsOwnCost(@ForAll long seed) {
    Scenario city =
        Cases.gridWithTrucks(4, seed)
            .edit(
                Links.where(link -> Integer.parseInt(link.id()) % 4 == 0),
                link -> link.function(PerformanceFunction.bpr(0.5, 1.5)).preload(40));
    Equilibrium mixed = Assignment.of(city).marginalCostFor("truck").solve();
    assertThat(mixed.converged()).isTrue();
    List<Link> links = city.network().links();
    double[] flow = mixed.linkFlow();
    int[] classes = city.pairs().classes();
    IntFunction<double[]> costs =
        k ->
            Vectors.of(
                flow.length,
                a ->
                    (k == 1 ? links.get(a).marginalCost(flow[a]) : links.get(a).time(flow[a]))
                        + city.tollWeight(city.classes().get(k)) * links.get(a).toll()
                        + city.distanceWeight() * links.get(a).length());
    for (int k = 0; k < 2; k++) {
      double[] paid = PathSet.of(mixed.chain()).mean(costs.apply(k));
      double[] least = PathSet.cheapest(city, costs).mean(costs.apply(k));
      double[] reported = mixed.odCost();
      for (int pair = 0; pair < paid.length; pair++) {
        if (classes[pair] == k) {
          assertThat(paid[pair]).isCloseTo(least[pair], withinPercentage(1e-3));
          assertThat(reported[pair]).isCloseTo(least[pair], withinPercentage(1e-9));
        }
      }
    }
  }

  @Test
  void withEveryClassGuidedItIsTheOptimum() {
    Scenario city = Cases.grid(4, 1);
    Equilibrium all = Assignment.of(city).marginalCostFor(city.classes().get(0).name()).solve();
    assertThat(all.objective())
        .isCloseTo(Assignment.of(city).systemOptimum().solve().objective(), withinPercentage(1e-8));
    assertThatThrownBy(all::sensitivity).hasMessageContaining("no adjoint");
    assertThatThrownBy(() -> Assignment.of(city).marginalCostFor("bus").solve())
        .hasMessageContaining("no class 'bus'");
  }

  /** 10 + 0.1 (x + 30) = 15 + 0.1 (100 - x). */
  @Test
  void aPreloadTakesRoomButIsNoPartOfTheFlow() {
    for (PerformanceFunction linear :
        List.of(PerformanceFunction.polynomial(0.1), PerformanceFunction.bpr(1, 1))) {
      Equilibrium ue =
          Assignment.of(
                  Cases.two()
                      .build()
                      .edit(Links.id("1"), link -> link.function(linear).capacity(100).preload(30)))
              .solve();
      assertThat(ue.linkFlow()).containsExactly(new double[] {60, 40}, within(1e-9));
      assertThat(ue.objective()).isCloseTo(13 * 60 + 180 + 15 * 40 + 80, within(1e-9));
    }
  }
}
