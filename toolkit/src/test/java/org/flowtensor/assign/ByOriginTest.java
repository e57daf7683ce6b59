package org.flowtensor.assign;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.function.Function;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.flowtensor.Cases;
import org.flowtensor.assign.internal.Problem;
import org.flowtensor.assign.internal.SolverState;
import org.flowtensor.assign.internal.byorigin.OriginRoutes;
import org.flowtensor.assign.internal.byorigin.OriginSolver;
import org.flowtensor.graph.Parameter;
import org.flowtensor.internal.Vectors;
import org.flowtensor.network.LinkAttribute;
import org.flowtensor.network.Links;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.SyntheticCity;
import org.flowtensor.network.Turn;
import org.flowtensor.optimize.internal.Monitor;
import org.junit.jupiter.api.Test;

/** The solver for regions, forced on small networks, beside the one that keeps paths. */
class ByOriginTest {
  private static Equilibrium byOrigin(Assignment settings) {
    try (var monitor = new Monitor("", settings.setup().stop(), "gap", "objective", "paths")) {
      SolverState state =
          OriginSolver.solve(
              new Problem(settings.settings().scenario), settings.setup(), null, monitor);
      return new Equilibrium(settings, monitor.run(), state);
    }
  }

  private static Scenario scenario(long seed, int kind) {
    return switch (kind) {
      case 0 -> Cases.grid(5, seed).scaleDemand(3);
      case 1 -> Cases.gridWithTrucks(4, seed);
      case 2 ->
          Cases.grid(4, seed)
              .withoutUTurns()
              .withTurns(Turn.of(1, 2, 3).penalty(0.5), Turn.of(2, 6, 7).banned());
      default ->
          Cases.grid(4, seed)
              .edit(
                  Links.where(link -> (link.from().hashCode() + link.to().hashCode()) % 4 == 1),
                  link -> link.freeFlowTime(0));
    };
  }

  @Property(tries = 60, seed = "5")
  void bothSolversAgree(
      @ForAll long seed, @ForAll @IntRange(max = 3) int kind, @ForAll boolean optimum) {
    Assignment plain = Assignment.of(scenario(seed, kind)).gap(1e-12).solverPaths();
    Assignment settings = optimum ? plain.systemOptimum() : plain;
    Equilibrium paths = settings.solve();
    Equilibrium origins = byOrigin(settings.threads(3));
    assertThat(origins.converged()).isTrue();
    assertThat(origins.objective()).isCloseTo(paths.objective(), within(1e-10 * paths.objective()));
    assertThat(origins.odCost()).containsExactly(paths.odCost(), within(1e-4));
    assertThat(origins.chain().linkFlow()).containsExactly(origins.linkFlow(), within(1e-6));
    assertThat(origins.linkFlow()).isEqualTo(byOrigin(settings.threads(1)).linkFlow());
    assertThat(origins.sensitivity().by(LinkAttribute.CAPACITY))
        .containsExactly(paths.sensitivity().by(LinkAttribute.CAPACITY), within(1e-3));
  }

  @Property(tries = 20, seed = "6")
  void gradientsThroughTheNodeAgree(@ForAll long seed, @ForAll @IntRange(max = 2) int kind) {
    Scenario roads = scenario(seed, kind);
    Assignment settings = Assignment.of(roads).gap(1e-12);
    Parameter demand =
        Parameter.of(
            "demand", Vectors.scaled(roads.pairs().trips(), pair -> 1 + 0.1 * Math.sin(pair)));
    Function<Equilibrium, double[]> gradient =
        base -> {
          EquilibriumNode node = base.node().withDemand(demand);
          return node.linkFlow()
              .square()
              .mean()
              .plus(node.odCost().sum())
              .plus(node.totalTime())
              .evaluate()
              .gradient(demand);
        };
    double[] expected = gradient.apply(settings.solve());
    assertThat(gradient.apply(byOrigin(settings)))
        .containsExactly(expected, within(1e-5 * Vectors.largest(expected)));
  }

  @Test
  void aWarmStartFollowsAnyEdit() {
    Scenario roads = Cases.grid(5, 1);
    Equilibrium first = byOrigin(Assignment.of(roads));
    assertThat(first.assignment().solve().iterations()).isZero();
    for (Scenario edited :
        List.of(
            roads.scaleDemand(2), roads.close(Links.id("9")), roads.withToll(Links.id("4"), 3))) {
      assertThat(first.assignment().scenario(edited).solve().linkFlow())
          .containsExactly(Assignment.of(edited).solve().linkFlow(), within(1e-2));
    }
  }

  @Test
  void manyPairsChooseIt() {
    Scenario region = SyntheticCity.ofSize(58).generate();
    Equilibrium solved = Assignment.of(region).gap(1e-3).solve();
    assertThat(solved.state().routes()).isInstanceOf(OriginRoutes.class);
    assertThat(Assignment.of(region).warmStart(solved.chain()).maxIterations(0).solve().gap())
        .isCloseTo(solved.gap(), within(1e-9));
  }
}
