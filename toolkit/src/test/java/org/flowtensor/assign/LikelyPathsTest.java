package org.flowtensor.assign;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.flowtensor.Cases;
import org.flowtensor.chain.FlowChain;
import org.flowtensor.chain.SelectLink;
import org.flowtensor.internal.Vectors;
import org.flowtensor.io.ScenarioFiles;
import org.flowtensor.network.Link;
import org.flowtensor.network.Links;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.ScenarioBuilder;
import org.flowtensor.network.UserClass;
import org.flowtensor.rotation.Rotation;
import org.flowtensor.rotation.RotationAssignment;
import org.flowtensor.rotation.RotationOutcome;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tech.tablesaw.api.Table;

class LikelyPathsTest {
  private static Equilibrium tight(Scenario scenario) {
    return Assignment.of(scenario).gap(1e-13).solve();
  }

  private static double entropy(FlowChain chain) {
    double[] shares = chain.shares();
    return -Vectors.dot(chain.pathFlow(), Vectors.of(shares.length, p -> Math.log(shares[p])));
  }

  private static double flowOn(FlowChain chain, String nodes) {
    Table paths = chain.paths();
    return paths
        .where(paths.stringColumn("node_sequence").isEqualTo(nodes))
        .doubleColumn("volume")
        .sum();
  }

  @Test
  void theKnownEntropiesAreMet() {
    FlowChain nine = tight(Cases.nineNodes()).chain();
    assertThat(entropy(nine)).isCloseTo(70.646028, within(5e-7));
    assertThat(flowOn(nine, "1;5;7;3")).isCloseTo(4.0911, within(5e-5));
    assertThat(flowOn(nine, "2;5;9;7;4")).isCloseTo(8.6620, within(5e-5));
    FlowChain city = tight(Cases.publicData("sioux-falls")).chain();
    assertThat(city.pathCount()).isEqualTo(770);
    assertThat(entropy(city)).isCloseTo(59235.0988, within(5e-5));
    assertThat(flowOn(city, "12;11;10;16")).isCloseTo(204.2619, within(5e-5));
  }

  private static ScenarioBuilder fork() {
    return Scenario.builder("fork")
        .link(Link.of(1, 3).freeFlowTime(1).capacity(1e6))
        .link(Link.of(2, 3).freeFlowTime(1).capacity(1e6))
        .link(Link.of(3, 4).freeFlowTime(10).capacity(100).id("north"))
        .link(Link.of(3, 4).freeFlowTime(10).capacity(100).id("south"))
        .trips(1, 4, 100)
        .trips(2, 4, 100);
  }

  @Test
  void pairsAndClassesSplitAlike() {
    Scenario fork = fork().build();
    assertThat(
            tight(fork)
                .selectLink(Links.id("north"))
                .odPairs()
                .doubleColumn("volume")
                .asDoubleArray())
        .containsExactly(new double[] {50, 50}, within(1e-6));
    Equilibrium mixed =
        tight(
            fork.withClasses(
                UserClass.of("car", fork.demand()),
                UserClass.of("truck", fork.demand().scale(0.3)).carUnits(3)));
    assertThat(mixed.links().doubleColumn("volume_truck").asDoubleArray())
        .containsExactly(new double[] {30, 30, 30, 30}, within(1e-6));
    assertThat(mixed.linkVehicles()[2]).isCloseTo(130, within(1e-6));
    assertThat(Assignment.of(fork).gap(1e-13).solverPaths().solve().chain().pathFlow()[0])
        .isNotCloseTo(50, within(1.0));
  }

  @Test
  void freeLinksThatRunBothWaysMakeNoCircle() {
    Scenario spur =
        fork()
            .link(Link.of(3, 5).freeFlowTime(0))
            .link(Link.of(5, 3).freeFlowTime(0))
            .trips(1, 5, 10)
            .trips(5, 4, 40)
            .build();
    assertThat(
            tight(spur)
                .selectLink(Links.id("north"))
                .odPairs()
                .doubleColumn("volume")
                .asDoubleArray())
        .containsExactly(new double[] {50, 50, 20}, within(1e-6));
  }

  /** Each cell of a table, under the text of its row. */
  private static Map<String, Double> cells(Table table) {
    Map<String, Double> cells = new TreeMap<>();
    for (int row = 0; row < table.rowCount(); row++) {
      int at = row;
      String key =
          Stream.of(table.stringColumns())
              .map(column -> column.get(at))
              .collect(Collectors.joining("|"));
      table.numericColumns().stream()
          .filter(column -> !column.name().endsWith("_id"))
          .forEach(column -> cells.put(key + column.name(), column.getDouble(at)));
    }
    return cells;
  }

  private static List<Table> tables(Path folder) {
    Scenario city = ScenarioFiles.read(folder);
    Equilibrium ue = tight(city);
    RotationOutcome turns =
        RotationAssignment.of(city, Rotation.days(2).alternate().participation(0.8).build())
            .gap(1e-13)
            .solve();
    SelectLink chosen = ue.selectLink(Links.id("7"));
    return List.of(
        ue.links(),
        ue.odPairs(),
        ue.paths(),
        chosen.odPairs(),
        chosen.links(),
        ue.assignment().systemOptimum().solve().odPairs(),
        turns.groups(),
        turns.odPairs());
  }

  @ParameterizedTest
  @ValueSource(strings = {"grid", "trucks", "sioux-falls", "winnipeg"})
  void shufflingTheRowsOfEveryFileChangesNoTable(String name, @TempDir Path folder)
      throws IOException {
    Scenario grid = Cases.grid(5, 3);
    ScenarioFiles.writeGmns(
        name.equals("grid")
            ? grid
            : name.equals("trucks")
                ? grid.withClasses(
                    grid.classes().get(0),
                    UserClass.of("truck", grid.demand().scale(0.2)).carUnits(2))
                : Cases.publicData(name),
        folder);
    List<Table> before = tables(folder);
    try (Stream<Path> files = Files.list(folder)) {
      for (Path file : files.filter(each -> each.toString().endsWith(".csv")).sorted().toList()) {
        List<String> lines = new ArrayList<>(Files.readAllLines(file));
        Collections.shuffle(lines.subList(1, lines.size()), new Random(1));
        Files.write(file, lines);
      }
    }
    List<Table> after = tables(folder);
    for (int k = 0; k < before.size(); k++) {
      Map<String, Double> old = cells(before.get(k));
      Map<String, Double> now = cells(after.get(k));
      assertThat(now.keySet()).as("table " + k).isEqualTo(old.keySet());
      for (String key : old.keySet()) {
        assertThat(now.get(key))
            .as("table " + k + ", " + key)
            .isCloseTo(old.get(key), within(1e-3));
      }
    }
  }

  @Property(tries = 15, seed = "1")
  void workByOriginAgreesWithThePathsAndBeatsTheSolversEntropy(@ForAll long seed) {
    Assignment tight = Assignment.of(Cases.gridWithTrucks(5, seed).scaleDemand(2)).gap(1e-13);
    Equilibrium ue = tight.solve();
    assertThat(ue.chain().linkFlow()).containsExactly(ue.linkFlow(), within(1e-6));
    assertThat(ue.odTime()).containsExactly(ue.chain().odTime(), within(1e-7));
    Links some = Links.where(link -> link.id().endsWith("2"));
    assertThat(ue.selectLink(some).linkFlow())
        .containsExactly(ue.chain().selectLink(some).linkFlow(), within(1e-6));
    assertThat(ue.selectLink(some).trips())
        .isCloseTo(ue.chain().selectLink(some).trips(), within(1e-6));
    Assignment cars = tight.scenario(Cases.grid(5, seed).scaleDemand(2));
    assertThat(entropy(cars.solve().chain()))
        .isGreaterThan(entropy(cars.solverPaths().solve().chain()) - 1e-7);
  }

  @Test
  void aBillionTiedPathsAreNeverListed() {
    ScenarioBuilder ladder = Scenario.builder("ladder");
    for (int rung = 0; rung < 30; rung++) {
      ladder =
          ladder
              .link(Cases.linear(rung, rung + 1, 1, 0.01).id("up " + rung))
              .link(Cases.linear(rung, rung + 1, 1, 0.03).id("down " + rung));
    }
    Equilibrium ue = tight(ladder.trips(0, 30, 100).trips(10, 30, 60).build());
    assertThat(
            ue.selectLink(
                    Links.where(link -> link.id().equals("down 12") || link.id().equals("down 25")))
                .trips())
        .isCloseTo(160 * (1 - 0.75 * 0.75), within(1e-6));
    assertThat(ue.chain().pathCount()).isLessThan(100);
    assertThat(
            ue.chain()
                .selectLink(Links.id("down 12"))
                .odPairs()
                .doubleColumn("volume")
                .asDoubleArray())
        .containsExactly(new double[] {25, 15}, within(1e-6));
  }

  @Test
  void aRoughEquilibriumSaysWhosePathsItHas() {
    assertThat(Assignment.of(Cases.grid(5, 1)).maxIterations(1).solve().toString())
        .contains("the solver's own");
  }

  @Test
  void equalLinksOfConstantTimeShareTheFlow() {
    Scenario twins =
        fork()
            .link(Link.of(4, 5).freeFlowTime(2))
            .link(Link.of(4, 5).freeFlowTime(2))
            .link(Link.of(4, 5).freeFlowTime(2.001))
            .trips(1, 5, 80)
            .build();
    Equilibrium ue = tight(twins);
    assertThat(ue.linkFlow())
        .containsExactly(new double[] {180, 100, 140, 140, 40, 40, 0}, within(1e-6));
    assertThat(ue.chain().linkFlow()).containsExactly(ue.linkFlow(), within(1e-6));
  }
}
