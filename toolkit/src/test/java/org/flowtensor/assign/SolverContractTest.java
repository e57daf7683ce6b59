package org.flowtensor.assign;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import org.flowtensor.Cases;
import org.flowtensor.network.Link;
import org.flowtensor.network.Links;
import org.flowtensor.network.PerformanceFunction;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.SyntheticCity;
import org.flowtensor.optimize.Progress;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What every solver must do. */
class SolverContractTest {
  private static double reachableGap(Solver solver) {
    return solver == Solver.GRADIENT_PROJECTION
        ? 1e-12
        : solver == Solver.BICONJUGATE_FRANK_WOLFE ? 1e-5 : 1e-3;
  }

  @ParameterizedTest
  @EnumSource
  void solvesThreeParallelLinks(Solver solver) {
    Equilibrium ue = Assignment.of(Cases.three()).solver(solver).gap(1e-9).solve();
    assertThat(ue.converged()).isTrue();
    assertThat(ue.linkFlow()).containsExactly(new double[] {150, 100, 50}, within(1e-5));
    assertThat(ue.odCost()[0]).isCloseTo(25, within(1e-6));
    assertThat(ue.objective()).isCloseTo(5750, within(1e-6));
  }

  @ParameterizedTest
  @EnumSource
  void findsPigousOptimum(Solver solver) {
    Scenario pigou =
        Scenario.builder("Pigou")
            .link(Link.of(1, 2).freeFlowTime(1))
            .link(Link.of(1, 2).freeFlowTime(0).function(PerformanceFunction.power(1, 4)))
            .trips(1, 2, 1)
            .build();
    double onB = Math.pow(5, -0.25);
    assertThat(Assignment.of(pigou).solver(solver).systemOptimum().gap(1e-7).solve().totalTime())
        .isCloseTo(1 - onB + Math.pow(onB, 5), within(1e-7));
    assertThat(Assignment.of(pigou).solver(solver).solve().totalTime()).isEqualTo(1);
  }

  @ParameterizedTest
  @EnumSource
  void flowsAddUpWhereverItIsStopped(Solver solver) {
    for (Scenario scenario : List.of(Cases.three(), Cases.grid(4, 1))) {
      for (int rounds : new int[] {0, 1, 2, 5, 20}) {
        Equilibrium result =
            Assignment.of(scenario).solver(solver).gap(0).maxIterations(rounds).solve();
        assertThat(result.iterations()).isLessThanOrEqualTo(rounds);
        assertThat(result.converged()).isEqualTo(result.gap() == 0);
        assertThat(result.chain().linkFlow()).containsExactly(result.linkFlow(), within(1e-9));
        assertThat(result.paths().doubleColumn("volume").sum())
            .isCloseTo(scenario.trips(), within(1e-9));
        for (Link link : scenario.network().links()) {
          assertThat(result.selectLink(Links.id(link.id())).trips())
              .isCloseTo(result.linkFlow(Links.id(link.id())), within(1e-9));
        }
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void reportsTheTrueGapWithSeveralClasses(Solver solver) {
    Scenario scenario = Cases.gridWithTrucks(3, 5);
    Equilibrium result =
        Assignment.of(scenario)
            .solver(solver)
            .gap(reachableGap(solver))
            .maxIterations(20_000)
            .solve();
    assertThat(result.converged()).isTrue();
    assertThat(result.gap()).isCloseTo(TrueGap.of(result), within(1e-13));
    assertThat(result.objective())
        .isCloseTo(
            Assignment.of(scenario).solve().objective(),
            withinPercentage(500 * reachableGap(solver)));
  }

  @ParameterizedTest
  @EnumSource
  void givesTheSameBitsOnAnyNumberOfThreads(Solver solver) {
    Assignment assignment =
        Assignment.of(SyntheticCity.ofSize(16).generate())
            .solver(solver)
            .gap(1e-12)
            .maxIterations(12);
    Equilibrium one = assignment.threads(1).solve();
    for (int threads : new int[] {2, 5}) {
      Equilibrium more = assignment.threads(threads).solve();
      assertThat(more.linkFlow()).isEqualTo(one.linkFlow());
      assertThat(more.chain().pathFlow()).isEqualTo(one.chain().pathFlow());
      assertThat(more.gap()).isEqualTo(one.gap());
    }
  }

  @ParameterizedTest
  @EnumSource
  void stopsAtAnInterruptAndWorksAfterwards(Solver solver) {
    Assignment assignment = Assignment.of(Cases.grid(4, 2)).solver(solver).maxIterations(3);
    List<Progress> heard = new ArrayList<>();
    assertThatThrownBy(
            assignment.progress(
                    progress -> {
                      heard.add(progress);
                      Thread.currentThread().interrupt();
                    })
                ::solve)
        .isInstanceOf(CancellationException.class);
    assertThat(Thread.interrupted()).isTrue();
    assertThat(heard).extracting(Progress::fraction).containsExactly(0.0, 1.0);
    assertThat(assignment.solve().toString()).contains("NOT converged", "limit of 3 iterations");
  }
}
