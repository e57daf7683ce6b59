package org.flowtensor.policy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Map;
import org.flowtensor.Cases;
import org.flowtensor.assign.Assignment;
import org.flowtensor.experiment.Sweep;
import org.flowtensor.graph.Expr;
import org.flowtensor.graph.Minimizer;
import org.flowtensor.graph.Minimum;
import org.flowtensor.graph.Parameter;
import org.flowtensor.network.Link;
import org.flowtensor.network.LinkAttribute;
import org.flowtensor.network.Links;
import org.flowtensor.network.PerformanceFunction;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.ScenarioBuilder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tech.tablesaw.api.Table;

class SearchesTest {
  @ParameterizedTest
  @CsvSource({"5, 10, 199.625264", "10, 20, 522.643905"})
  void harkerAndFrieszsDesignIsFound(double trips, double most, double best) {
    Scenario roads = Cases.sixteenLinks(trips);
    var added = Parameter.of("added", new double[16]).between(0, most);
    Expr time =
        Assignment.of(roads)
            .gap(1e-13)
            .solve()
            .node()
            .with(
                LinkAttribute.CAPACITY, added.plus(roads.network().values(LinkAttribute.CAPACITY)))
            .totalTime();
    Minimum found =
        Minimizer.of(time.plus(added.times(2, 3, 5, 4, 9, 1, 4, 3, 2, 5, 6, 8, 5, 3, 6, 1).sum()))
            .starts(40)
            .solve();
    assertThat(found.converged()).isTrue();
    assertThat(found.value()).isCloseTo(best, within(5e-7));
  }

  @ParameterizedTest
  @CsvSource({"5-7, 2361.163649", "2-5 5-7 8-4, 2281.717895", "2-5 5-7 6-8 7-3 9-7, 2253.917938"})
  void hearnsFewTollsAreFound(String links, double total) {
    LinkPlan plan =
        Tolls.of(Cases.nineNodes())
            .on(Links.where(link -> links.contains(link.id())))
            .between(0, 20)
            .solve();
    assertThat(plan.converged()).isTrue();
    assertThat(plan.after().totalTime()).isCloseTo(total, within(5e-7));
  }

  @Test
  void aTollIsFoundBeyondAPlateau() {
    double[][] rows = {
      {1, 2, 7.1413, 1281.3, 0.2746, 4}, {2, 3, 8.9253, 499.8, 0.6504, 1},
      {3, 4, 9.1897, 822.1, 1.0856, 4}, {4, 5, 9.9185, 882.6, 0.4367, 2},
      {5, 6, 8.3522, 1045.2, 1.0514, 1}, {1, 6, 2.2291, 1104.9, 0.7259, 4},
      {1, 5, 7.7611, 804.1, 0.8331, 1}, {1, 4, 4.5646, 533.3, 0.4392, 4}
    };
    ScenarioBuilder roads = Scenario.builder("Plateau");
    for (double[] row : rows) {
      roads =
          roads.link(
              Link.of((int) row[0], (int) row[1])
                  .freeFlowTime(row[2])
                  .capacity(row[3])
                  .function(PerformanceFunction.bpr(row[4], row[5])));
    }
    Tolls tolls = Tolls.of(roads.trips(1, 6, 1318.8).build()).on(Links.fromTo(1, 6));
    for (LinkPlan plan : List.of(tolls.between(0, 20).solve(), tolls.solve())) {
      assertThat(plan.before().totalTime()).isCloseTo(7270.9, within(0.05));
      assertThat(plan.after().totalTime()).isLessThan(7231.95);
    }
  }

  @Test
  void aLinkOfNoTimeCanBeLimited() {
    Scenario gate =
        Scenario.builder("gate")
            .link(Link.of(1, 3).freeFlowTime(0).capacity(1000).id("gate"))
            .link(Link.of(3, 2).freeFlowTime(10).capacity(1000))
            .link(Link.of(1, 2).freeFlowTime(15).capacity(1000))
            .trips(1, 2, 1000)
            .build();
    LimitedEquilibrium limited = CapacityLimits.of(gate).limit(Links.id("gate"), 950).solve();
    assertThat(limited.equilibrium().linkFlow()[0]).isCloseTo(950, within(1e-3));
    assertThat(limited.shadowPrices()[0]).isCloseTo(3.778, within(5e-4));
  }

  @Test
  void aClosureThatCutsTripsOffIsNeverAGain() {
    Scenario town =
        Scenario.builder("town")
            .link(Cases.linear(1, 2, 1, 0).id("drive"))
            .link(Cases.linear(2, 3, 10, 0.1).id("main"))
            .link(Cases.linear(2, 3, 60, 0).id("empty"))
            .trips(1, 3, 1)
            .trips(2, 3, 299)
            .build();
    Table ranked = LinkClosures.of(Assignment.of(town).solve()).charge(5).rank();
    assertThat(ranked.stringColumn("link_id").asList()).containsExactly("main", "drive", "empty");
    assertThat(ranked.doubleColumn("trips_cut_off").asDoubleArray()).containsExactly(0, 1, 0);
    assertThat(ranked.doubleColumn("time_change").asDoubleArray())
        .containsExactly(new double[] {300 * 20, -29.9, 0}, within(1e-6));
    assertThat(ranked.doubleColumn("cost").asDoubleArray())
        .containsExactly(new double[] {6000, 5, 0}, within(1e-6));
    assertThat(
            LinkClosures.of(Assignment.of(Cases.braess()).solve())
                .rank()
                .doubleColumn("cost")
                .min())
        .isNegative();

    Table runs =
        Sweep.over("closed", "drive", "empty")
            .run(
                trial ->
                    Map.of(
                        "ue", Assignment.of(town.close(Links.id(trial.text("closed")))).solve()));
    assertThat(runs.stringColumn("warnings").get(0)).contains("no path");
    assertThat(runs.stringColumn("warnings").get(1)).isEmpty();
  }
}
