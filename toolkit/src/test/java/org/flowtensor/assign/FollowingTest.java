package org.flowtensor.assign;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.flowtensor.Cases;
import org.flowtensor.graph.Evaluation;
import org.flowtensor.graph.Parameter;
import org.flowtensor.network.Link;
import org.flowtensor.network.LinkAttribute;
import org.flowtensor.network.Links;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.SyntheticCity;
import org.flowtensor.network.UserClass;
import org.flowtensor.network.internal.PairIndex;
import org.flowtensor.network.internal.Topology;
import org.junit.jupiter.api.Test;

/** A node follows its equilibrium from step to step, and must arrive where a cold solve does. */
class FollowingTest {
  @Property(seed = "1", tries = 20)
  void aWalkOfLargeAndSmallStepsEndsAtTheColdAnswer(@ForAll long seed) {
    var random = new SplittableRandom(seed);
    Scenario city = Cases.gridWithTrucks(4, seed);
    double[] capacities = city.network().values(LinkAttribute.CAPACITY);
    double[] trips = city.pairs().trips();
    var capacity = Parameter.of("capacity", capacities);
    var demand = Parameter.of("demand", trips);
    Equilibrium base = Assignment.of(city).gap(1e-13).solve();
    double[] before = base.state().flows().chain().pathFlow();
    EquilibriumNode node = base.node().with(LinkAttribute.CAPACITY, capacity).withDemand(demand);
    Evaluation at = node.totalTime().evaluate();
    for (double size : new double[] {1e-6, 0.01, 0.9, 1e-4, 1e-4, 0.01}) {
      capacities[random.nextInt(capacities.length)] *= 1 - size;
      trips[random.nextInt(trips.length)] *= size > 0.5 ? 0 : 1 + size;
      at = at.with(capacity, capacities).with(demand, trips);
      Equilibrium cold =
          Assignment.of(city.withValues(LinkAttribute.CAPACITY, capacities).withTrips(trips))
              .gap(1e-13)
              .solve();
      assertThat(at.value(node.linkTime())).containsExactly(cold.linkTime(), within(1e-6));
      assertThat(at.value(node.odCost())).containsExactly(cold.odCost(), within(1e-6));
    }
    assertThat(base.state().flows().chain().pathFlow())
        .as("the start is left alone")
        .isEqualTo(before);
  }

  @Test
  void theStepsRepeatToTheBitOnAnyNumberOfThreads() {
    Scenario city = SyntheticCity.ofSize(10).seed(1).generate();
    List<double[]> gradients = new ArrayList<>();
    for (int threads : new int[] {1, 3}) {
      double[] capacities = city.network().values(LinkAttribute.CAPACITY);
      var capacity = Parameter.of("capacity", capacities);
      Evaluation at =
          Assignment.of(city)
              .threads(threads)
              .solve()
              .node()
              .with(LinkAttribute.CAPACITY, capacity)
              .odTime()
              .square()
              .sum()
              .evaluate();
      for (int step = 0; step < 8; step++) {
        capacities[31 * step] *= step % 3 == 0 ? 0.2 : 1.01;
        at = at.with(capacity, capacities);
      }
      gradients.add(at.gradient(capacity));
    }
    assertThat(gradients.get(1)).isEqualTo(gradients.get(0));
  }

  @Test
  void anEditKeepsTheTopologyAndThePairsOnlyWhileTheyHold() {
    Scenario roads = Cases.braess().withCapacity(Links.all(), 100).withCapacity(Links.id("4"), 10);
    Scenario city =
        roads.withClasses(
            UserClass.of("truck", roads.demand())
                .barredFrom(Links.where(link -> link.capacity() < 50)));
    PairIndex index = PairIndex.of(city);
    assertThat(PairIndex.of(city.scaleDemand(2).withCapacity(Links.id("1"), 60))).isSameAs(index);
    Scenario cut = city.withCapacity(Links.id("1").or(Links.id("2")), 10);
    assertThat(Topology.of(cut.network())).isSameAs(index.topology);
    assertThat(cut.pairs().unassignedTrips()).isEqualTo(6);
    assertThat(city.edit(Links.id("1").or(Links.id("2")), Link::reversed).pairs().unassignedTrips())
        .isEqualTo(6);
  }
}
