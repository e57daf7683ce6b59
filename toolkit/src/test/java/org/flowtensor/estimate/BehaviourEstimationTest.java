package org.flowtensor.estimate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.flowtensor.Cases;
import org.flowtensor.assign.Assignment;
import org.flowtensor.assign.Equilibrium;
import org.flowtensor.assign.EquilibriumNode;
import org.flowtensor.chain.FlowChain;
import org.flowtensor.graph.Expr;
import org.flowtensor.graph.GradientCheck;
import org.flowtensor.graph.Parameter;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Vectors;
import org.flowtensor.io.Datasets;
import org.flowtensor.network.Link;
import org.flowtensor.network.LinkAttribute;
import org.flowtensor.network.Links;
import org.flowtensor.network.Scenario;
import org.junit.jupiter.api.Test;

class BehaviourEstimationTest {
  @Test
  void theLayeredCaseOfWuEtAl() {
    Scenario city =
        Scenario.builder("three zones")
            .link(Link.of("A", "B").id("freeway").freeFlowTime(10).toll(2))
            .link(Link.of("A", "B").id("arterial").freeFlowTime(30))
            .link(Link.of("A", "C").id("road").freeFlowTime(60))
            .trips("A", "B", 500)
            .trips("A", "C", 500)
            .build();
    FlowChain paths =
        FlowChain.builder(city)
            .pathOver(Links.id("freeway"))
            .pathOver(Links.id("arterial"))
            .path("A", "C")
            .build();
    LayeredEstimate found =
        LayeredEstimation.of(paths)
            .observe(Observation.production("A", 1400), Observation.share("A", "B", 0.6))
            .observe(Observation.count(Links.id("freeway"), 400))
            .observe(
                Observation.linkTime(Links.id("freeway"), 14),
                Observation.linkTime(Links.id("freeway"), 16))
            .solve();
    assertThat(found.converged()).isTrue();
    assertThat(found.chain().odFlow()).containsExactly(new double[] {840, 560}, within(1e-3));
    assertThat(found.theta()[0]).isCloseTo(0.126979, within(1e-6));
  }

  @Property(seed = "1", tries = 5)
  void theEquilibriumHasASlopeByThetaEvenWhereCostsAreNegative(@ForAll long seed) {
    Equilibrium logit =
        Assignment.of(Cases.gridWithTrucks(4, seed)).logit(0.5).pathSize(1).gap(1e-13).solve();
    var x = Parameter.of("x", 0.6, -4);
    EquilibriumNode node =
        logit.node().withTheta(x.slice(0, 1)).with(LinkAttribute.TOLL, x.slice(1, 2));
    Expr loss = node.totalTime().plus(node.odCost().square().sum()).plus(node.odTime().sum());
    assertThat(GradientCheck.of(loss).run().largestError()).isLessThan(1e-6);
  }

  @Test
  void plantedPreferencesAreFoundAndPredictUnseenLinks() {
    Scenario grid = Cases.grid(5, 3);
    List<Link> links = grid.network().links();
    FlowChain paths = Assignment.of(grid).logit(0.5).solve().chain();
    double[] lights = new SplittableRandom(1).doubles(links.size()).toArray();
    Equilibrium truth =
        Assignment.of(
                grid.scaleDemand(1.2)
                    .withValues(LinkAttribute.TOLL, Vectors.scaled(lights, a -> 2)))
            .logit(0.5)
            .paths(paths)
            .solve();
    BehaviourEstimation estimation =
        BehaviourEstimation.of(paths)
            .disliked("lights", lights)
            .priorDeviation(0.1, 0)
            .linkDeviation(0, 0);
    for (Link link : links) {
      Links one = Links.id(link.id());
      estimation =
          estimation.observe(
              Observation.count(one, truth.linkFlow(one)).deviation(0.5).detector(link.from()));
    }
    BehaviourEstimate found = estimation.solve();
    assertThat(found.converged()).isTrue();
    assertThat(found.coefficient("time")).isCloseTo(-0.5, within(0.01));
    assertThat(found.coefficient("lights")).isCloseTo(-1, within(0.02));
    CrossValidation folds = estimation.crossValidate(3);
    double[] rmse = folds.errors().doubleColumn("RMSE").asDoubleArray();
    assertThat(rmse[0]).isLessThan(Math.min(rmse[1], rmse[2]) / 10);
    assertThat(
            folds.observations().selectColumns("detector", "fold").dropDuplicateRows().rowCount())
        .isEqualTo(25);
    assertThatThrownBy(
            () ->
                BehaviourEstimation.of(paths)
                    .observe(Observation.count(Links.id("1"), 9))
                    .attribute("none", new double[links.size()])
                    .solve())
        .hasMessageContaining("cannot identify none");
  }

  @Test
  void fresnoHasItsReferenceLoadings() {
    FlowChain paths = Datasets.paths(Cases.available("fresno"));
    assertThat(paths.matrixA().entries()).isEqualTo(718090);
    assertThat(Vectors.sum(paths.linkFlow())).isCloseTo(2631090.946, within(1e-3));
    Scenario reference =
        paths
            .scenario()
            .withValues(
                LinkAttribute.FREE_FLOW_TIME, Checks.numbers(Datasets.table("fresno"), "tf_inrix"));
    Equilibrium logit = Assignment.of(reference).logit(1).paths(paths).solve();
    assertThat(Vectors.sum(logit.linkFlow())).isCloseTo(2260041.92, within(0.01));
    assertThat(logit.totalTime()).isCloseTo(683794.44, within(0.01));
    assertThat(Datasets.observations("fresno")).hasSize(141 + 1410);
  }
}
