package org.flowtensor.assign;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.flowtensor.Cases;
import org.flowtensor.chain.FlowChain;
import org.flowtensor.choice.RecursiveLogit;
import org.flowtensor.dynamic.DynamicAssignment;
import org.flowtensor.graph.Parameter;
import org.flowtensor.internal.Vectors;
import org.flowtensor.network.Link;
import org.flowtensor.network.LinkAttribute;
import org.flowtensor.network.Links;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.ScenarioBuilder;
import org.flowtensor.network.Turn;
import org.flowtensor.network.Zone;
import org.flowtensor.rotation.Guidance;
import org.flowtensor.rotation.Rotation;
import org.flowtensor.rotation.RotationAssignment;
import org.junit.jupiter.api.Test;
import tech.tablesaw.api.Table;

/**
 * Turns are held against the same city with each junction drawn out, where every turn is a link.
 */
class TurnsTest {
  private record Twins(Scenario ruled, Scenario drawn) {
    static Twins of(long seed) {
      Scenario plain = Cases.grid(4, seed);
      var random = new Random(seed);
      List<Link> links = plain.network().links();
      boolean uTurns = random.nextBoolean();
      ScenarioBuilder drawn = Scenario.builder("drawn");
      for (Link link : links) {
        drawn =
            drawn.link(
                Link.of("in " + link.id(), "out " + link.id())
                    .freeFlowTime(link.freeFlowTime())
                    .capacity(link.capacity())
                    .function(link.function()));
      }
      List<Turn> turns = new ArrayList<>();
      for (Link in : links) {
        for (Link out : links.stream().filter(link -> link.from().equals(in.to())).toList()) {
          double draw = random.nextDouble();
          double minutes = draw < 0.3 ? 3 * random.nextDouble() : 0;
          Turn turn = Turn.at(in.to(), in.id(), out.id());
          if (draw < 0.3 || draw > 0.85) {
            turns.add(draw < 0.3 ? turn.penalty(minutes) : turn.banned());
          }
          if (draw < 0.3 || (draw <= 0.85 && (uTurns || !out.to().equals(in.from())))) {
            drawn = drawn.link(Link.of("out " + in.id(), "in " + out.id()).freeFlowTime(minutes));
          }
        }
        drawn =
            drawn
                .link(Link.of(in.from(), "in " + in.id()).freeFlowTime(0))
                .link(Link.of("out " + in.id(), in.to()).freeFlowTime(0))
                .centroids(in.from(), in.to());
      }
      Scenario ruled = plain.withTurns(turns.toArray(Turn[]::new));
      return new Twins(
          uTurns ? ruled : ruled.withoutUTurns(),
          drawn.build().withClasses(plain.classes().get(0)));
    }

    double[] first(double[] values) {
      return Arrays.copyOf(values, ruled.network().links().size());
    }
  }

  private static Equilibrium solve(Scenario scenario) {
    return Assignment.of(scenario).gap(1e-13).solve();
  }

  @Property(tries = 25, seed = "1")
  void equilibriaAndSlopesAreThoseOfTheDrawnJunctions(@ForAll long seed) {
    Twins city = Twins.of(seed);
    Equilibrium ruled = solve(city.ruled);
    Equilibrium drawn = solve(city.drawn);
    double total = drawn.totalTime();
    assertThat(ruled.linkFlow()).containsExactly(city.first(drawn.linkFlow()), within(1e-3));
    assertThat(ruled.objective()).isCloseTo(drawn.objective(), within(1e-9 * total));
    assertThat(
            new double[] {
              ruled.totalTime(),
              ruled.chain().totalTime(),
              ruled.node().totalTime().evaluate().value(),
              ruled.chain().load(ruled.chain().demand()).totalTime().total(),
              ruled.node().withDemand(ruled.chain().demand()).totalTime().value().total(),
              ruled.chain().graph().withDemand(ruled.chain().demand()).totalTime().value().total()
            })
        .containsExactly(Vectors.filled(6, total), within(1e-7 * total));
    assertThat(ruled.chain().graph().beckmann().evaluate().value())
        .isCloseTo(drawn.objective(), within(1e-7 * total));
    assertThat(ruled.odTime()).containsExactly(drawn.odTime(), within(1e-6));
    List<String> zones = city.ruled.network().zones().stream().map(Zone::id).toList();
    Table skims = drawn.skims();
    skims = skims.where(skims.stringColumn(0).isIn(zones).and(skims.stringColumn(1).isIn(zones)));
    assertThat(ruled.skims().doubleColumn("travel_time").asDoubleArray())
        .containsExactly(skims.doubleColumn("travel_time").asDoubleArray(), within(1e-5));
    assertThat(ruled.selectLink(Links.id("7")).trips())
        .isCloseTo(drawn.selectLink(Links.fromTo("in 7", "out 7")).trips(), within(1e-3));
    assertThat(entropy(ruled.chain())).isCloseTo(entropy(drawn.chain()), within(1e-2));
    assertThat(ruled.sensitivity().by(LinkAttribute.CAPACITY))
        .containsExactly(city.first(drawn.sensitivity().by(LinkAttribute.CAPACITY)), within(1e-3));
    assertThat(
            Assignment.of(city.ruled).systemOptimum().warmStart(ruled.chain()).solve().totalTime())
        .isCloseTo(
            Assignment.of(city.drawn).systemOptimum().solve().totalTime(), within(1e-8 * total));
  }

  private static double entropy(FlowChain chain) {
    return Vectors.dot(
        chain.pathFlow(),
        Arrays.stream(chain.shares()).map(share -> share > 0 ? -Math.log(share) : 0).toArray());
  }

  @Property(tries = 6, seed = "2")
  void slopesByPenaltiesMatchDifferences(@ForAll long seed) {
    Scenario city = Twins.of(seed).ruled;
    Equilibrium ue = solve(city);
    double[] minutes = city.network().turnPenalties();
    double[] change = Vectors.scaled(minutes, k -> 1e-5 * Math.sin(k));
    double difference =
        (solve(city.withTurnPenalties(Vectors.total(minutes, change))).totalTime()
                - solve(city.withTurnPenalties(Vectors.difference(minutes, change))).totalTime())
            / 2;
    assertThat(Vectors.dot(ue.sensitivity().byTurnPenalty(), change))
        .isCloseTo(difference, within(1e-6 + 1e-3 * Math.abs(difference)));
    var penalties = Parameter.of("penalties", minutes);
    assertThat(ue.node().withTurnPenalties(penalties).totalTime().evaluate().gradient(penalties))
        .containsExactly(ue.sensitivity().byTurnPenalty(), within(1e-4));
  }

  @Test
  void everySolverAndPolicyHonoursTurns() {
    Twins city = Twins.of(3);
    double least = solve(city.drawn).objective();
    for (Solver solver : Solver.values()) {
      Equilibrium found = Assignment.of(city.ruled).solver(solver).gap(1e-3).solve();
      assertThat(found.objective())
          .as("%s", solver)
          .isBetween(least * (1 - 1e-12), least + found.gap() * found.totalTime() + 1e-6);
    }
    assertThat(Assignment.of(city.ruled).logit(50).solve().totalTime())
        .isCloseTo(solve(city.drawn).totalTime(), within(0.01 * least));
    Rotation days = Rotation.days(2).alternate().participation(0.6).build();
    assertThat(RotationAssignment.of(city.ruled, days).solve().totalTime())
        .isCloseTo(
            RotationAssignment.of(city.drawn, days).solve().totalTime(), within(1e-6 * least));
    assertThat(
            RotationAssignment.of(city.ruled, days).guidance(Guidance.LEADER).solve().totalTime())
        .isCloseTo(
            RotationAssignment.of(city.drawn, days).guidance(Guidance.LEADER).solve().totalTime(),
            within(2e-3 * least));
    Links closed = Links.id("5");
    assertThat(
            solve(city.ruled).assignment().scenario(city.ruled.close(closed)).solve().totalTime())
        .isCloseTo(
            solve(city.drawn.close(Links.fromTo("in 5", "out 5"))).totalTime(),
            within(1e-6 * least));
    assertThatThrownBy(() -> RecursiveLogit.of(city.ruled.network()))
        .hasMessageContaining("withFreeTurns");
  }

  private static ScenarioBuilder block() {
    return Scenario.builder("block")
        .link(Link.of(1, 2).freeFlowTime(1).capacity(600))
        .link(Link.of(2, 3).freeFlowTime(1))
        .twoWay(Link.of(2, 4).freeFlowTime(2))
        .link(Link.of(4, 5).freeFlowTime(2))
        .link(Link.of(5, 2).freeFlowTime(2))
        .trips(1, 3, 60);
  }

  @Test
  void aBanSendsTripsBackOrRoundTheBlockAlsoInTime() {
    Turn left = Turn.of(1, 2, 3);
    List<Scenario> cities =
        List.of(
            block().turn(left.penalty(0.6)).build(),
            block().turn(left.banned()).build(),
            block().turn(left.banned()).withoutUTurns().build());
    double[] minutes = {2.6, 6, 8};
    for (int k = 0; k < minutes.length; k++) {
      assertThat(solve(cities.get(k)).odTime()[0]).isCloseTo(minutes[k], within(1e-4));
      assertThat(DynamicAssignment.of(cities.get(k)).solve().flows().totalTime())
          .isCloseTo(60 * minutes[k], within(1e-6));
    }
    assertThatThrownBy(() -> FlowChain.builder(cities.get(1)).path(1, 2, 3).build())
        .hasMessageContaining("banned turn");
    assertThatThrownBy(() -> block().turn(Turn.of(3, 2, 1)).build())
        .hasMessageContaining("inbound link of the turn 3→2→1");
  }

  @Test
  void siouxFallsHasThePublishedAnswer() {
    Equilibrium ue =
        solve(
            Cases.publicData("sioux-falls")
                .withoutUTurns()
                .withTurns(
                    Turn.of(9, 10, 15).banned(),
                    Turn.of(15, 10, 9).banned(),
                    Turn.of(6, 8, 16).penalty(2)));
    assertThat(ue.objective()).isCloseTo(4330470.336, within(1e-3));
    assertThat(Vectors.dot(ue.linkFlow(), ue.linkTime())).isCloseTo(7675195.41, within(0.05));
    assertThat(ue.turns().doubleColumn("volume").multiply(ue.turns().doubleColumn("penalty")).sum())
        .isCloseTo(5000, within(0.01));
    assertThat(
            new double[] {
              ue.linkFlow(Links.fromTo(9, 10)),
              ue.linkFlow(Links.fromTo(10, 15)),
              ue.linkFlow(Links.fromTo(8, 16))
            })
        .containsExactly(new double[] {20298.52, 21710.00, 7875.24}, within(0.01));
  }
}
