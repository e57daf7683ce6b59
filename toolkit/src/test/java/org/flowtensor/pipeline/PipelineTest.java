package org.flowtensor.pipeline;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import org.flowtensor.Cases;
import org.flowtensor.assign.Assignment;
import org.flowtensor.choice.ChoiceModel;
import org.flowtensor.graph.Expr;
import org.flowtensor.graph.GradientCheck;
import org.flowtensor.graph.Parameter;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.network.Link;
import org.flowtensor.network.LinkAttribute;
import org.flowtensor.network.Scenario;
import org.junit.jupiter.api.Test;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.IntColumn;
import tech.tablesaw.api.Table;

class PipelineTest {
  private static final ChoiceModel MODES =
      ChoiceModel.of()
          .alternative("car", "-0.1 * car_time")
          .alternative("transit", "-0.1 * transit_time");
  private static final Table PAIRS =
      Table.create(
          "pairs",
          IntColumn.create("o_zone_id", 1, 1),
          IntColumn.create("d_zone_id", 3, 2),
          DoubleColumn.create("transit_time", 25.0, 20.0));

  private static Pipeline worked(double households, Table pairs) {
    Scenario roads =
        Scenario.builder("roads")
            .link(Link.of(1, 2).freeFlowTime(10).capacity(1000))
            .link(Link.of(1, 3).freeFlowTime(15).capacity(1500))
            .centroids(1, 2, 3)
            .build();
    Table zones =
        Table.create(
            "zones",
            IntColumn.create("zone_id", 1, 2, 3),
            DoubleColumn.create("households", households, 0, 0),
            DoubleColumn.create("jobs", 0.0, 1, 2));
    return Pipeline.of(roads, zones)
        .generation("3 * households")
        .distribution("jobs", 0.5)
        .modeChoice(MODES, pairs);
  }

  @Test
  void theWorkedCase() {
    Forecast forecast = worked(1000, PAIRS).solve();
    assertThat(forecast.converged()).isTrue();
    assertThat(forecast.trips()).containsExactly(new double[] {1816.015, 1183.985}, within(1e-3));
    assertThat(forecast.trips("car"))
        .containsExactly(new double[] {1283.384, 847.252}, within(1e-3));
    assertThat(forecast.equilibrium().linkTime())
        .containsExactly(new double[] {10.772932, 16.205715}, within(1e-6));
    assertThat(worked(1000, PAIRS).maxIterations(1).solve().toString()).contains("NOT converged");
  }

  @Property(seed = "1", tries = 15)
  void heavyCongestionStillSettles(@ForAll @DoubleRange(min = 0, max = 30000) double households) {
    Forecast forecast = worked(households, PAIRS).solve();
    assertThat(forecast.converged()).isTrue();
    assertThat(forecast.ridership("car") + forecast.ridership("transit"))
        .isCloseTo(3 * households, within(1e-6));
    double byCar = 1 / (1 + Math.exp(0.1 * (forecast.equilibrium().linkTime()[0] - 20)));
    assertThat(forecast.trips("car")[1])
        .isCloseTo(byCar * forecast.trips()[1], within(1e-6 * households));
  }

  @Property(seed = "1", tries = 3)
  void gradientsGoThroughAllTheFeedback(@ForAll long seed) {
    Scenario grid = Cases.grid(3, seed);
    Table pairs = Assignment.of(grid).solve().skims();
    pairs.addColumns(pairs.doubleColumn("distance").multiply(4).setName("transit_time"));
    int count = grid.network().zones().size();
    Table zones =
        Table.create(
            "zones",
            Tables.text("zone_id", count, z -> grid.network().zones().get(z).id()),
            Tables.numbers("people", count, z -> 150 + 10 * z));
    Forecast forecast =
        Pipeline.of(grid, zones)
            .generation("people")
            .distribution("people", 0.7)
            .modeChoice(MODES, pairs)
            .occupancy(1.2)
            .tolerance(1e-11)
            .solve();
    var x = Parameter.of("x", 0.1, 1, 1, 1);
    PipelineNode node =
        forecast
            .node()
            .with(LinkAttribute.TOLL, x.slice(0, 1))
            .withColumn(
                "transit_time",
                x.slice(1, 2).times(pairs.doubleColumn("transit_time").asDoubleArray()))
            .withGeneration(x.slice(2, 3).times(zones.doubleColumn("people").asDoubleArray()))
            .withSizes(
                Expr.constant(zones.doubleColumn("people").asDoubleArray()).pow(x.slice(3, 4)));
    assertThat(
            GradientCheck.of(node.trips("transit").sum().plus(node.roads().totalTime().over(10)))
                .run()
                .largestError())
        .isLessThan(1e-5);
  }

  @Test
  void faultyTablesAreNamed() {
    assertThatThrownBy(() -> worked(1, PAIRS.copy().append(PAIRS)).solve())
        .hasMessageContainingAll("pairs, row 2", "twice");
    assertThatThrownBy(() -> worked(-1, PAIRS).solve()).hasMessageContaining("zones, row 0");
    assertThatThrownBy(() -> worked(1, PAIRS).generation("jobs").solve())
        .hasMessageContaining("zone 2 makes trips");
    assertThatThrownBy(() -> worked(1, PAIRS).assignment("car", "drive").solve())
        .hasMessageContaining("car_time");
    assertThatThrownBy(
            () ->
                worked(
                        1,
                        PAIRS
                            .copy()
                            .replaceColumn("d_zone_id", IntColumn.create("d_zone_id", 3, 1)))
                    .solve())
        .hasMessageContainingAll("row 1", "no road");
  }
}
