package org.flowtensor.assign;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
import org.flowtensor.Cases;
import org.flowtensor.chain.FlowChain;
import org.flowtensor.chain.FlowChainBuilder;
import org.flowtensor.internal.Vectors;
import org.flowtensor.network.Link;
import org.flowtensor.network.Links;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.SyntheticCity;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LogitTest {
  @ParameterizedTest
  @ValueSource(doubles = {1e-3, 0.2, 5, 300})
  void twoLinksMatchAScalarRootFinder(double theta) {
    double first =
        new BrentSolver(1e-13)
            .solve(500, x -> x - 100 / (1 + Math.exp(theta * (0.2 * x - 15))), 0, 100);
    Equilibrium logit = Assignment.of(Cases.two().build()).logit(theta).solve();
    assertThat(logit.converged()).isTrue();
    assertThat(logit.linkFlow()[0]).isCloseTo(first, within(1e-7));
  }

  @Property(seed = "1", tries = 30)
  void theSharesAreAFixedPoint(
      @ForAll long seed, @ForAll @DoubleRange(min = 0.01, max = 20) double theta) {
    Equilibrium logit = Assignment.of(Cases.grid(5, seed)).logit(theta).solve();
    FlowChain chain = logit.chain();
    assertThat(logit.converged()).isTrue();
    assertThat(
            Arrays.stream(
                        Vectors.difference(
                            chain.withLogitShares(theta).pathFlow(), chain.pathFlow()))
                    .map(Math::abs)
                    .sum()
                / 2
                / logit.assignedTrips())
        .isLessThan(1.01e-10);
  }

  /** Three routes of equal time, two of which share half their length: their path size is 3/4. */
  @Test
  void pathSizeDiscountsOverlapOnGivenPaths() {
    Link half = Link.of(1, 2).freeFlowTime(5).length(5);
    Scenario loop =
        Scenario.builder("Overlap")
            .link(half)
            .link(Link.of(2, 3).freeFlowTime(5).length(5))
            .link(Link.of(2, 3).freeFlowTime(5).length(5))
            .link(Link.of(1, 3).freeFlowTime(10).length(10))
            .trips(1, 3, 30)
            .build();
    FlowChainBuilder two =
        FlowChain.builder(loop).path(1, 3).pathOver(Links.id("1"), Links.id("2"));
    Assignment logit =
        Assignment.of(loop).logit(1).paths(two.pathOver(Links.id("1"), Links.id("3")).build());
    assertThat(logit.solve().chain().pathFlow())
        .containsExactly(new double[] {10, 10, 10}, within(1e-9));
    assertThat(logit.solve().odCost()[0]).isCloseTo(10 - Math.log(3), within(1e-12));
    assertThat(logit.pathSize(1).solve().chain().pathFlow())
        .containsExactly(new double[] {12, 9, 9}, within(1e-9));
    assertThat(logit.solve().assignment().paths(two.build()).solve().linkFlow())
        .containsExactly(new double[] {15, 15, 0, 15}, within(1e-9));
  }

  @Test
  void oneAndTwoThreadsGiveTheSameBits() {
    Assignment logit = Assignment.of(SyntheticCity.ofSize(10).generate()).logit(0.5);
    assertThat(logit.threads(2).solve().linkFlow()).isEqualTo(logit.threads(1).solve().linkFlow());
  }

  @Test
  void settingsThatDoNotFitAreNamed() {
    Assignment three = Assignment.of(Cases.three());
    assertThatThrownBy(() -> three.logit(0)).hasMessageContaining("theta is 0");
    assertThatThrownBy(three.pathSize(1)::solve).hasMessageContaining("add logit");
    assertThatThrownBy(three.logit(1).solver(Solver.FRANK_WOLFE)::solve)
        .hasMessageContaining("FRANK_WOLFE");
  }

  @Test
  void generatedPathsGetPastAFreeLinkAndFollowAnEdit() {
    Scenario free =
        Scenario.builder("Free")
            .link(Link.of(1, 2).freeFlowTime(0))
            .link(Link.of(1, 2).freeFlowTime(1))
            .link(Link.of(1, 2).freeFlowTime(500))
            .trips(1, 2, 100)
            .build();
    Equilibrium logit = Assignment.of(free).logit(0.1).solve();
    assertThat(logit.linkFlow()[0]).isCloseTo(100 / (1 + Math.exp(-0.1)), within(1e-9));
    assertThat(
            logit
                .assignment()
                .scenario(free.withToll(Links.id("1", "2"), 1000))
                .solve()
                .linkFlow()[2])
        .isCloseTo(100, within(1e-9));
  }
}
