package org.flowtensor.assign;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.flowtensor.TensorChecks.assertClose;
import static org.flowtensor.TensorChecks.assertSlopes;
import static org.flowtensor.TensorChecks.random;

import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.flowtensor.Cases;
import org.flowtensor.chain.ChainGraph;
import org.flowtensor.chain.FlowChain;
import org.flowtensor.chain.TensorChainGraph;
import org.flowtensor.decompose.Cp;
import org.flowtensor.graph.Expr;
import org.flowtensor.graph.FactorParameter;
import org.flowtensor.graph.Minimizer;
import org.flowtensor.graph.Minimum;
import org.flowtensor.graph.Parameter;
import org.flowtensor.graph.TensorExpr;
import org.flowtensor.graph.TensorParameter;
import org.flowtensor.internal.Vectors;
import org.flowtensor.io.Datasets;
import org.flowtensor.network.Link;
import org.flowtensor.network.LinkAttribute;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.UserClass;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.CpTensor;
import org.flowtensor.tensor.Tensor;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TensorNodeTest {
  private static final Axis PERIOD = Axis.of("period", "am", "noon", "pm");
  private static final Axis DAY = Axis.range("day", 1, 2);

  private static Equilibrium tight(Scenario scenario) {
    return Assignment.of(scenario).gap(1e-13).solve();
  }

  @Property(tries = 5, seed = "1")
  void eachSliceIsTheEquilibriumOfItsOwnScenario(@ForAll long seed) {
    var random = new Random(seed);
    Scenario city = Cases.gridWithTrucks(3, seed);
    Equilibrium ue = tight(city);
    Tensor levels = random(random, PERIOD, DAY);
    Tensor hours = random(random, PERIOD);
    Function<Equilibrium, TensorEquilibriumNode> day =
        base ->
            base.node()
                .withDemand(levels.times(ue.chain().demand()))
                .with(
                    LinkAttribute.CAPACITY,
                    hours.times(ue.chain().linkValues(LinkAttribute.CAPACITY)));
    Tensor flows = day.apply(ue).linkFlow().value();
    for (String period : PERIOD.labels()) {
      for (String label : DAY.labels()) {
        double level = levels.select("day", label).at(period);
        Scenario own =
            city.withTrips(Vectors.scaled(city.pairs().trips(), pair -> level))
                .withValues(
                    LinkAttribute.CAPACITY,
                    Vectors.scaled(
                        city.network().values(LinkAttribute.CAPACITY), a -> hours.at(period)));
        assertThat(flows.select("period", period).select("day", label).values())
            .containsExactly(tight(own).linkFlow(), within(1e-2));
      }
    }
    assertThat(day.apply(ue.assignment().threads(1).solve()).linkFlow().value().values())
        .isEqualTo(day.apply(ue.assignment().threads(4).solve()).linkFlow().value().values());
  }

  @ParameterizedTest
  @ValueSource(strings = {"user", "system", "logit"})
  void slopesInBothDirectionsAgreeWithDifferences(String kind) {
    Assignment base = Assignment.of(Cases.grid(3, 4)).gap(1e-14);
    Equilibrium ue =
        (kind.equals("user")
                ? base
                : kind.equals("system") ? base.systemOptimum() : base.logit(0.3).gap(1e-12))
            .solve();
    var random = new Random(1);
    TensorParameter level = Parameter.of("level", random(random, PERIOD, DAY));
    Axis links =
        Axis.of(
            "link",
            ue.chain().linkValues(LinkAttribute.CAPACITY).axis("link").labels().subList(1, 4));
    TensorParameter widening = Parameter.of("widening", random(random, PERIOD, links));
    TensorEquilibriumNode node =
        ue.node()
            .withDemand(level.times(ue.chain().demand()))
            .with(
                LinkAttribute.CAPACITY,
                widening.times(
                    ue.chain().linkValues(LinkAttribute.CAPACITY).select("link", links.labels())));
    for (TensorExpr output :
        List.of(node.linkFlow(), node.linkTime(), node.odCost(), node.totalTime())) {
      assertSlopes(output, level, 1e-5, 1e-4);
      assertSlopes(output, widening, 1e-5, 1e-4);
    }
  }

  @Test
  void theChainOnTensorsIsTheChainOfEachSlice() {
    var random = new Random(2);
    FlowChain chain = tight(Cases.gridWithTrucks(3, 1)).chain();
    TensorParameter level =
        Parameter.of("level", random(random, PERIOD, chain.demand().axis("class")));
    TensorChainGraph graph = chain.graph().withDemand(level.times(chain.demand()));
    var loaded = chain.load(level.value().times(chain.demand()));
    assertClose(graph.linkFlow().value(), loaded.linkFlow(), 1e-13);
    assertClose(graph.linkTime().value(), loaded.linkTime(), 1e-13);
    assertClose(graph.pathTime().value(), loaded.pathTime(), 1e-13);
    Stream.of(graph.pathFlow(), graph.linkVehicles(), graph.odTime(), graph.totalTime())
        .forEach(layer -> assertSlopes(layer, level, 1e-6, 1e-6));
  }

  @Test
  void atFixedSharesAModelIsNeverExpanded() {
    var random = new Random(3);
    FlowChain chain = tight(Cases.grid(3, 1)).chain();
    Axis k = Axis.range("component", 1, 2);
    Tensor[] factors =
        Stream.of(chain.demand().axis("od"), PERIOD, Axis.of("day", 50))
            .map(axis -> random(random, axis, k).reorder(axis.name(), k.name()))
            .toArray(Tensor[]::new);
    CpTensor cp = CpTensor.of(new double[] {100, 50}, factors);
    FactorParameter<CpTensor> demand = Parameter.of("demand", cp);
    TensorExpr flow = chain.graph().withDemand(demand).linkFlow();
    assertClose(flow.value(), chain.load(cp.toTensor()).linkFlow(), 1e-12);
    assertThatThrownBy(() -> flow.total().evaluate().gradient(demand))
        .hasMessageContaining("never expanded");
    Expr expanded = chain.graph().withDemand(demand.plus(0)).linkFlow().square().total();
    assertClose(
        flow.square().total().evaluate().gradient(demand.factor("od")),
        expanded.evaluate().gradient(demand.factor("od")),
        1e-12);
  }

  @ParameterizedTest
  @CsvSource({"od, class", "class, od"})
  void aTensorOfDemandIsPairedByItsAxesEverywhere(String first, String second) {
    Scenario line =
        Scenario.builder("line")
            .link(Link.of(1, 2).freeFlowTime(10).capacity(1000))
            .link(Link.of(2, 3).freeFlowTime(10).capacity(1000))
            .trips(1, 2, 1000)
            .trips(1, 3, 500)
            .build();
    Equilibrium ue =
        tight(
            line.withClasses(
                UserClass.of("car", line.demand()),
                UserClass.of("truck", line.demand().scale(0.1)).carUnits(2)));
    TensorParameter demand = Parameter.of("d", ue.chain().demand().reorder(first, second));
    Expr plain = demand;
    ChainGraph chain = ue.chain().graph();
    for (Expr total :
        List.of(
            ue.node().withDemand(demand).totalTime(),
            ue.node().withDemand(plain).totalTime(),
            chain.withDemand(demand).totalTime(),
            chain.withDemand(plain).totalTime())) {
      assertThat(total.evaluate().value()).isCloseTo(48_088.48, within(0.005));
    }
    assertThatThrownBy(
            () ->
                ue.node()
                    .with(LinkAttribute.TOLL, Tensor.builder(Axis.of("link_id", "1", "2")).build()))
        .hasMessageContaining("axis 'link'");
    Expr periods = demand.times(Tensor.builder(PERIOD).build(cell -> 1));
    assertThatThrownBy(() -> ue.node().withDemand(periods)).hasMessageContaining("period");
    assertThatThrownBy(() -> ue.node().withDemand(demand.sum("class")))
        .hasMessageContaining("axis 'class'");
  }

  @Test
  void aPairWithNoTripsHasTheTimeOfItsPaths() {
    FlowChain base = tight(Datasets.scenario("paper-example")).chain();
    FlowChain chain = base.withTrips(Vectors.scaled(base.odFlow(), pair -> pair == 0 ? 0 : 1));
    Expr time = chain.graph().withPathFlow(Parameter.of("f", chain.pathFlow())).odTime();
    assertThat(time.evaluate().value(time)).containsExactly(chain.odTime(), within(1e-12));
  }

  @Test
  void pathFlowsInCpFormReachTheLinks() {
    FlowChain chain = tight(Cases.gridWithTrucks(3, 1)).chain();
    var loaded = chain.load(chain.demand().contract(Tensor.of(new double[] {1, 0.5, 0.8}, PERIOD)));
    assertClose(
        chain.linkFlow(Cp.of(loaded.pathFlow()).rank(1).nonNegative().fit().cpTensor()).toTensor(),
        loaded.linkFlow(),
        1e-6);
  }

  @Test
  void levelsAreFoundFromCountsWithGaps() {
    Equilibrium ue = Assignment.of(Cases.publicData("sioux-falls")).gap(1e-12).solve();
    Tensor levels = Tensor.of(new double[] {1, 0.4, 0.9}, PERIOD);
    var demand = Parameter.of("demand", ue.chain().demand().contract(levels));
    var day = ue.node().withDemand(demand);
    assertThat(day.totalTime().total().evaluate().gradient(demand).axes()).isEqualTo(demand.axes());
    Tensor counts = day.linkFlow().value().hideAtRandom(0.7, 1);
    var level = Parameter.of("level", levels.map(v -> 0.5)).atLeast(0);
    var model = ue.node().withDemand(level.times(ue.chain().demand()));
    assertClose(
        Minimizer.of(model.linkFlow().squaredError(counts)).solve().value(level), levels, 1e-6);
    Minimum fit = Minimizer.leastSquares(model.linkVehicles().residuals(counts, 50)).solve();
    assertThat(fit.converged()).isTrue();
    assertClose(fit.value(level), levels, 1e-6);
    var toll = Parameter.of("toll", new double[76]);
    assertThat(
            ue.node().with(LinkAttribute.TOLL, toll).linkFlow().evaluate().jacobian(toll).shape())
        .containsExactly(76, 76);
  }
}
