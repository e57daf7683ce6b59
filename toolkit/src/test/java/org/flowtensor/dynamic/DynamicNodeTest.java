package org.flowtensor.dynamic;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.Random;
import java.util.function.DoubleFunction;
import java.util.function.UnaryOperator;
import net.jqwik.api.Assume;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.flowtensor.Cases;
import org.flowtensor.assign.Assignment;
import org.flowtensor.dynamic.internal.loading.LinkTransmissionModel;
import org.flowtensor.dynamic.internal.loading.Recording;
import org.flowtensor.dynamic.internal.loading.Slopes;
import org.flowtensor.graph.Evaluation;
import org.flowtensor.graph.Expr;
import org.flowtensor.graph.Parameter;
import org.flowtensor.graph.TensorExpr;
import org.flowtensor.internal.Vectors;
import org.flowtensor.network.Link;
import org.flowtensor.network.LinkAttribute;
import org.flowtensor.network.Links;
import org.flowtensor.network.Node;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.ScenarioBuilder;
import org.flowtensor.network.Turn;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;
import org.junit.jupiter.api.Test;

class DynamicNodeTest {
  @Test
  void aRoadsSlopeIsItsClosedForm() {
    var road =
        Scenario.builder("Road")
            .link(Link.of(1, 2).freeFlowTime(10).capacity(1500))
            .trips(1, 2, 1500)
            .build();
    var capacity = Parameter.of("capacity", 1500);
    DynamicFlows flows = DynamicAssignment.of(road).pointQueues().departures(30, 1).load();
    assertThat(
            flows
                .node()
                .with(LinkAttribute.CAPACITY, capacity)
                .totalTime()
                .evaluate()
                .gradient(capacity)[0])
        .isCloseTo(-30, within(1e-3));
  }

  /**
   * Three links of 50 s and 0.8 cars a second, where every limit ties. The closed forms are in
   * seconds.
   */
  @Test
  void aMergeHasItsTrueSlopes() {
    UnaryOperator<Link> road = link -> link.freeFlowTime(50 / 60.0).capacity(0.8 * 3600);
    Scenario merge =
        Scenario.builder("merge")
            .link(road.apply(Link.of(1, 3)))
            .link(road.apply(Link.of(2, 3)))
            .link(road.apply(Link.of(3, 4)))
            .trips(1, 4, 1)
            .trips(2, 4, 1)
            .build();
    Axis od = Axis.of("od", "1→4", "2→4");
    Tensor seconds =
        Tensor.of(
            new double[] {200, 200, 200, 200, 200, 0, 0, 200, 200, 200}, od, Axis.of("time", 5));
    var rates = Parameter.of("rates", Tensor.of(new double[] {0.45, 0.6}, od));
    var capacity = Parameter.of("capacity", Vectors.filled(3, 0.8));
    for (double step : new double[] {1 / 7.0, 1 / 12.0}) {
      DynamicFlows flows =
          DynamicAssignment.of(merge)
              .departures(200 / 60.0, rates.value().times(seconds))
              .step(step)
              .load();
      Evaluation at =
          flows
              .node()
              .withDepartures(rates.times(seconds))
              .with(LinkAttribute.CAPACITY, capacity.times(3600))
              .totalTime()
              .times(60)
              .evaluate();
      assertThat(at.value()).isCloseTo(140_062.5, withinPercentage(1));
      assertThat(at.gradient(rates).get(0)).isCloseTo(392_500, withinPercentage(1));
      assertThat(at.gradient(rates).get(1)).isCloseTo(352_500, withinPercentage(1));
      assertThat(at.gradient(capacity)[2]).isCloseTo(-310_078.125, withinPercentage(1));
    }
  }

  /**
   * A grid with links from none to several steps long, some of them cut, and a turn with a penalty.
   */
  private static Scenario city(Random random) {
    Scenario grid =
        Cases.gridWithTrucks(3, random.nextLong())
            .edit(
                Links.all(),
                link ->
                    link.freeFlowTime(
                            random.nextInt(8) == 0
                                ? 0.04 * random.nextInt(4)
                                : 0.1 + random.nextDouble())
                        .capacity(400 + 900 * random.nextDouble()));
    Link first = grid.network().links().get(0);
    Link next =
        grid.network().links().stream()
            .filter(link -> link.from().equals(first.to()))
            .findFirst()
            .orElseThrow();
    Link cut = grid.network().links().get(5);
    return grid.scaleDemand(900 / grid.trips())
        .withTurns(Turn.at(first.to(), first.id(), next.id()).penalty(0.1))
        .edit(Links.id(cut.id()), link -> link.freeFlowTime(99))
        .addNode(Node.of("x"))
        .addLink(Link.of(cut.from(), "x").freeFlowTime(0.07).capacity(300.1))
        .addLink(Link.of("x", cut.to()).freeFlowTime(0.11).capacity(300));
  }

  @Property(tries = 40, seed = "4")
  void gradientsMatchDifferences(@ForAll long seed, @ForAll boolean points) {
    var random = new Random(seed);
    Scenario city = city(random);
    var run =
        DynamicAssignment.of(city)
            .departures(3, 0.2, 0.25, 0.1)
            .incident(Links.id("3"), 2.1, 4.2, 0.3);
    DynamicFlows flows =
        (points ? run.pointQueues() : run)
            .load(Assignment.of(city).logit(1).pathsPerPair(2).solve().chain());
    Assume.that(flows.gridlock().isEmpty());
    var capacity = Parameter.of("capacity", city.network().values(LinkAttribute.CAPACITY));
    var meter =
        Parameter.of(
            "meter",
            Tensor.builder(Axis.of("link", "2", "9"), Axis.of("time", "0", "2", "4"))
                .build(cell -> 100 + 300 * random.nextDouble()));
    var trips = Parameter.of("trips", flows.departures());
    var shares = Parameter.of("shares", flows.shares());
    DynamicNode node =
        flows
            .node()
            .with(LinkAttribute.CAPACITY, capacity)
            .with(LinkAttribute.CAPACITY, meter)
            .withDepartures(trips)
            .withShares(shares);
    Expr loss = node.totalTime();
    for (TensorExpr output :
        List.of(
            node.linkInflow(2),
            node.linkOutflow(1.1),
            node.linkQueue(1),
            node.linkOccupancy(3),
            node.linkTime(1))) {
      loss =
          loss.plus(
              output
                  .flatten()
                  .dot(Expr.constant(Vectors.of(output.size(), k -> random.nextGaussian()))));
    }
    Evaluation at = loss.evaluate();
    for (Expr by : List.of(capacity, meter, trips, shares)) {
      double[] start = at.value(by);
      double[] change = Vectors.scaled(start, k -> 1e-6 * random.nextGaussian());
      Parameter own = by.parameters().get(0);
      double up = at.with(own, Vectors.total(start, change)).value() - at.value();
      double down = at.value() - at.with(own, Vectors.difference(start, change)).value();
      double scale = Vectors.norm(Vectors.product(at.gradient(by), change));
      assertThat(Vectors.dot(at.gradient(by), change))
          .as(by.name())
          .isBetween(
              Math.min(up, down) - 1e-3 * scale - 1e-9, Math.max(up, down) + 1e-3 * scale + 1e-9);
      assertThat(up).as("smoothness in " + by.name()).isCloseTo(down, within(0.05 * scale + 1e-9));
    }
  }

  @Test
  void aTripThatNobodyMakesHasItsMarginalCost() {
    var road =
        Scenario.builder("Road")
            .link(Link.of(1, 2).freeFlowTime(10).capacity(1500))
            .link(Link.of(3, 4).freeFlowTime(200))
            .trips(1, 2, 1)
            .trips(3, 4, 1)
            .build();
    var trips =
        Parameter.of(
            "trips",
            Tensor.of(
                new double[] {1500, 0, 0, 0}, Axis.of("od", "1→2", "3→4"), Axis.of("time", 2)));
    Tensor slope =
        DynamicAssignment.of(road)
            .pointQueues()
            .departures(30, trips.value())
            .load()
            .node()
            .withDepartures(trips)
            .totalTime()
            .evaluate()
            .gradient(trips);
    // Whoever leaves at t adds the time until the queue clears at minute 60.
    assertThat(slope.values()).containsExactly(new double[] {55, 25, 200, 200}, within(0.01));
  }

  @Test
  void checkpointsChangeNoBit() {
    Scenario city = city(new Random(1));
    DynamicFlows flows = DynamicAssignment.of(city).departures(3, 0.2, 0.25).load();
    DoubleFunction<Slopes> back =
        budget -> {
          var recording =
              new Recording(
                  new LinkTransmissionModel(
                      flows.outcome.curves().roads, flows.departures, flows.routes, city.pairs()),
                  Double.POSITIVE_INFINITY,
                  budget);
          Slopes slopes = recording.noSlopes();
          recording.outcome.curves().totalTimeBack(1, slopes);
          return recording.back(slopes);
        };
    assertThat(back.apply(3000).pathFlow).isDeepEqualTo(back.apply(1e9).pathFlow);
    assertThat(back.apply(3000).capacity)
        .isEqualTo(back.apply(1e9).capacity)
        .isNotEqualTo(new double[city.network().links().size()]);
  }

  @Test
  void gridlockHasNoGradient() {
    ScenarioBuilder ring = Scenario.builder("ring");
    for (int node = 0; node < 4; node++) {
      ring =
          ring.link(Link.of(node, (node + 1) % 4).freeFlowTime(1).capacity(1000))
              .link(Link.of(10 + node, node).freeFlowTime(1).capacity(4000))
              .trips(10 + node, (node + 3) % 4, 3000);
    }
    DynamicFlows flows = DynamicAssignment.of(ring.build()).load();
    var trips = Parameter.of("trips", flows.departures());
    assertThatThrownBy(
            () -> flows.node().withDepartures(trips).totalTime().evaluate().gradient(trips))
        .hasMessageContaining("GRIDLOCK: 4 links")
        .hasMessageContaining("(0→1)");
  }
}
