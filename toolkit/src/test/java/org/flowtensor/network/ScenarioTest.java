package org.flowtensor.network;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.flowtensor.Cases;
import org.flowtensor.InputException;
import org.flowtensor.assign.Assignment;
import org.flowtensor.assign.Equilibrium;
import org.junit.jupiter.api.Test;

class ScenarioTest {
  private final Scenario braess = Cases.braess();

  @Test
  void editsLeaveTheOriginalAsItWas() {
    List<Link> before = List.copyOf(braess.network().links());
    Scenario edited =
        braess
            .close(Links.fromTo(3, 4))
            .withToll(Links.id("1"), 2)
            .withCapacity(Links.id("2", "5"), 9)
            .addLink(Link.of(1, 2).freeFlowTime(1))
            .scaleDemand(2);
    assertThat(edited.network().links())
        .extracting(Link::id)
        .containsExactly("1", "2", "3", "5", "6");
    assertThat(edited.network().values(LinkAttribute.TOLL)).containsExactly(2, 0, 0, 0, 0);
    assertThat(edited.network().links().get(3).capacity()).isEqualTo(9);
    assertThat(edited.trips()).isEqualTo(12);
    assertThat(braess.network().links()).isEqualTo(before);
    assertThat(braess.trips()).isEqualTo(6);
  }

  @Test
  void aBuilderCanBeBranched() {
    ScenarioBuilder two = Cases.two();
    assertThat(two.trips(1, 2, 5).build().trips()).isEqualTo(105);
    assertThat(two.build().trips()).isEqualTo(100);
  }

  @Test
  void demandSumsRepeatsAndKeepsDirections() {
    var demand =
        Demand.of(
            List.of("11", "4.0", " 4"),
            List.of("4", "11", "11.00"),
            new double[] {1500, 1000, 400});
    assertThat(demand.zones()).containsExactly("4", "11");
    assertThat(demand.trips("4", "11")).isEqualTo(1400);
    assertThat(demand.trips("11", "4")).isEqualTo(1500);
  }

  @Test
  void everyTripIsAssignedOrHasAReason() {
    var demand =
        Demand.of(
            List.of("1", "2", "1", "9"), List.of("2", "1", "1", "9"), new double[] {100, 30, 5, 7});
    OdPairs pairs = Cases.two().build().withClasses(UserClass.of("car", demand)).pairs();
    assertThat(pairs.trips()).containsExactly(100);
    assertThat(pairs.unassignedTrips()).isEqualTo(42);
    assertThat(pairs.unassigned().stringColumn("reason").asList())
        .containsExactly("intrazonal", "no path", "unknown zone");
    assertThat(pairs.warnings().get(2))
        .contains("21.1% of trips (30 in 1 OD pair) have no path", "zone 2 to zone 1");
  }

  @Test
  void badInputNamesItsPlace() {
    assertThatThrownBy(() -> braess.close(Links.fromTo(4, 3)))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("no link from node 4 to node 3");
    assertThatThrownBy(() -> braess.close(Links.id("1", "77"))).hasMessageContaining("'77'");
    assertThatThrownBy(() -> braess.addLink(Link.of(1, 9).freeFlowTime(1)))
        .hasMessageContaining("Node 9");
    assertThatThrownBy(() -> braess.addLink(Link.of(1, 2))).hasMessageContaining("free-flow time");
    assertThatThrownBy(() -> braess.withCapacity(Links.id("2"), -5))
        .hasMessageContainingAll("link 2", "capacity is -5");
    assertThatThrownBy(() -> braess.scaleDemand(Double.NaN)).hasMessageContaining("NaN");
    assertThatThrownBy(() -> braess.withTrips(new double[] {-1})).hasMessageContaining("1→2");
    assertThatThrownBy(() -> braess.withTollWeight(0).withToll(Links.all(), 1))
        .hasMessageContaining("withTollWeight");
    assertThatThrownBy(() -> Cases.two().trips(1, 7, 1).build())
        .hasMessageContaining("no node '7'");
    assertThatThrownBy(
            () ->
                braess.withClasses(
                    UserClass.of("a", braess.demand()).barredFrom(Links.type("bus"))))
        .hasMessageContaining("'bus'");
  }

  @Property(seed = "1", tries = 12)
  void aGeneratedCityIsConnectedCongestedAndRepeatable(
      @ForAll long seed, @ForAll @IntRange(min = 8, max = 22) int size) {
    Scenario city = SyntheticCity.ofSize(size).seed(seed).generate();
    Scenario again = SyntheticCity.ofSize(size).seed(seed).generate();
    int zones = city.network().zones().size();
    assertThat(city.name()).contains("Synthetic");
    assertThat(city.pairs().size()).isEqualTo(zones * (zones - 1));
    assertThat(again.network().links()).isEqualTo(city.network().links());
    assertThat(again.pairs().trips()).isEqualTo(city.pairs().trips());
    assertThat(city.network().indicesOf(Links.type("bridge"))).hasSizeBetween(2, 10);
    Equilibrium ue = Assignment.of(city).gap(1e-12).solve();
    assertThat(ue.converged()).isTrue();
    assertThat(ue.links().doubleColumn("VOC").max()).isGreaterThan(1);
  }
}
