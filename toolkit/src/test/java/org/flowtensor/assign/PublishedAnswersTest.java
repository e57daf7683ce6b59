package org.flowtensor.assign;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import org.flowtensor.Cases;
import org.flowtensor.internal.Vectors;
import org.flowtensor.io.Datasets;
import org.flowtensor.network.LinkAttribute;
import org.flowtensor.network.Scenario;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The best-known objectives of the public networks, and total times from an independent solver. */
class PublishedAnswersTest {
  @ParameterizedTest
  @CsvSource({
    "sioux-falls, 4231335.28710744, 7480225.345, 7194256.053",
    "anaheim, 1286032.17109602, 1419913.851, 1395015.087",
    "barcelona, 1265654.92203176, 1365715.684, 1334389.088",
    "winnipeg, 827911.494629963, 925828.0737, 890048.4805",
    "chicago-sketch, 16748438.6000105, 18377329.58, 17953267.63",
    "berlin-center, 20817213.1986105, 21275603.65,"
  })
  void equilibriumAndOptimum(String name, double objective, double totalTime, Double optimum) {
    Assignment assignment = Assignment.of(Cases.publicData(name)).gap(1e-12);
    Equilibrium ue = assignment.solve();
    assertThat(ue.converged()).isTrue();
    assertThat(ue.objective() / objective).isCloseTo(1, within(1e-10));
    assertThat(ue.totalTime() / totalTime).isCloseTo(1, within(1e-8));
    if (optimum != null) {
      assertThat(assignment.systemOptimum().solve().totalTime() / optimum)
          .isCloseTo(1, within(1e-8));
    }
  }

  /**
   * The file's two links of "zero" time take 1e-8, and carry 4 trips each at equilibrium and 3 at
   * the optimum.
   */
  @Test
  void braess() {
    Assignment assignment = Assignment.of(Cases.publicData("braess")).gap(1e-12);
    assertThat(assignment.solve().objective()).isCloseTo(386 + 8e-8, within(1e-10));
    assertThat(assignment.systemOptimum().solve().totalTime()).isCloseTo(498 + 6e-8, within(1e-10));
  }

  @Test
  void chicagoWithItsPublishedWeightsAndFlows() throws IOException {
    Equilibrium ue =
        Assignment.of(
                Cases.publicData("chicago-sketch").withTollWeight(0.02).withDistanceWeight(0.04))
            .gap(1e-12)
            .solve();
    assertThat(ue.objective() / 17313018.7387477).isCloseTo(1, within(1e-10));
    assertThat(ue.totalTime() / 18371027.72).isCloseTo(1, within(1e-8));
    assertThat(ue.unassignedTrips()).isCloseTo(123_414, within(1e-6));
    double[] published =
        Files.readAllLines(Datasets.folder("chicago-sketch").resolve("ChicagoSketch_flow.tntp"))
            .stream()
            .skip(1)
            .filter(line -> !line.isBlank())
            .mapToDouble(line -> Double.parseDouble(line.strip().split("\\s+")[2]))
            .toArray();
    assertThat(ue.linkFlow()).containsExactly(published, within(0.05));
  }

  @Test
  void austin() {
    Equilibrium ue = Assignment.of(Cases.publicData("austin")).gap(1e-8).solve();
    assertThat(ue.converged()).isTrue();
    assertThat(ue.objective()).isBetween(12950559.355, 12950559.359 + ue.gap() * ue.totalTime());
  }

  @ParameterizedTest
  @CsvSource({
    "gmns-anaheim, 914, 1286032.1711, 0",
    "gmns-asu, 931, 53404.6134, 13993.868637",
    "gmns-asu-area-zones, 1751, 0.027344449, 0",
    "gmns-chicago-sketch, 2950, 14073356.7979, 123414",
    "gmns-lima, 6095, 211818.6476, 2476",
    "gmns-sioux-falls, 76, 4231335.2871, 0",
    "gmns-west-jordan, 378, 162785.6766, 755.946032"
  })
  void gmns(String name, int links, double objective, double unassigned) {
    Equilibrium ue = Assignment.of(Cases.publicData(name)).solve();
    assertThat(ue.linkFlow()).hasSize(links);
    assertThat(ue.objective()).isCloseTo(objective, within(objective < 1 ? 1e-9 : 1e-4));
    assertThat(ue.unassignedTrips()).isCloseTo(unassigned, within(1e-5));
  }

  @ParameterizedTest
  @CsvSource({
    "gmns-arlington, 10, 2.272727, 8000",
    "gmns-tempe-osm2gmns, 4165, 576.406290, 17636200"
  })
  void gmnsWithNoDemand(String name, int links, double minutes, double capacity) {
    Scenario scenario = Cases.publicData(name);
    assertThat(scenario.network().values(LinkAttribute.FREE_FLOW_TIME)).hasSize(links);
    assertThat(Vectors.sum(scenario.network().values(LinkAttribute.FREE_FLOW_TIME)))
        .isCloseTo(minutes, within(1e-6));
    assertThat(Vectors.sum(scenario.network().values(LinkAttribute.CAPACITY))).isEqualTo(capacity);
    assertThatThrownBy(Assignment.of(scenario)::solve).hasMessageContaining("no trips");
  }
}
