package org.flowtensor.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.jhdf.HdfFile;
import io.jhdf.object.datatype.StringData;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.flowtensor.Cases;
import org.flowtensor.InputException;
import org.flowtensor.assign.Assignment;
import org.flowtensor.assign.Equilibrium;
import org.flowtensor.internal.AtomicFiles;
import org.flowtensor.network.Link;
import org.flowtensor.network.Links;
import org.flowtensor.network.PerformanceFunction;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.SyntheticCity;
import org.flowtensor.network.Turn;
import org.flowtensor.network.Zone;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What we write is whole, and right for other tools. */
class WrittenTest {
  @TempDir Path scratch;

  private static Scenario town() {
    Scenario grid =
        Cases.gridWithTrucks(3, 1)
            .withToll(Links.id("1"), 2)
            .edit(Links.id("2"), link -> link.function(PerformanceFunction.conical(4)))
            .edit(
                Links.id("3"), link -> link.function(PerformanceFunction.of("t0 * exp(x / c / 3)")))
            .edit(
                Links.id("4"),
                link ->
                    link.capacity(Double.POSITIVE_INFINITY)
                        .function(PerformanceFunction.polynomial(0.01, 1e-5)));
    Link first = grid.network().links().get(0);
    List<Link> next =
        grid.network().links().stream().filter(link -> link.from().equals(first.to())).toList();
    return grid.withClasses(
            grid.classes().get(0).extraToll(link -> -link.toll()), grid.classes().get(1))
        .withoutUTurns()
        .withTurns(
            Turn.of(first.from(), first.to(), next.get(0).to()).penalty(0.5),
            Turn.of(first.from(), first.to(), next.get(1).to()).banned());
  }

  @Test
  void functionsTurnsAndTollsByClassSurviveOurGmns() {
    ScenarioFiles.writeGmns(town(), scratch);
    Scenario back = ScenarioFiles.read(scratch);
    assertThat(back.network().links()).isEqualTo(town().network().links());
    assertThat(back.warnings()).isEqualTo(town().warnings());
    assertThat(Assignment.of(back).solve().odCost())
        .containsExactly(Assignment.of(town()).solve().odCost(), within(1e-6));
    ScenarioFiles.writeGmns(town().withFreeTurns(), scratch);
    assertThat(ScenarioFiles.read(scratch).network().turns().rowCount()).isZero();
  }

  @Test
  void aUsersColumnsStayWithTheirLinksAndActOnce() throws IOException {
    Scenario two = ScenarioFiles.read(Folders.of(scratch));
    Path ours = scratch.resolve("ours");
    ScenarioFiles.writeGmns(two, ours);
    List<String> rows = Files.readAllLines(ours.resolve("link.csv"));
    Files.write(
        ours.resolve("link.csv"),
        List.of(
            rows.get(0) + ",owner,VDF_plf1",
            rows.get(1) + ",city,2",
            rows.get(2) + ",\"state, north\",2"));
    Scenario edited = ScenarioFiles.read(ours).close(Links.id("a"));
    ScenarioFiles.writeGmns(edited, ours);
    assertThat(TableFiles.read(ours.resolve("link.csv")).column("owner").asList())
        .isEqualTo(List.of("state, north"));
    assertThat(ScenarioFiles.read(ours).network().links()).isEqualTo(edited.network().links());
  }

  @Test
  void aFailedWriteLeavesTheFolderAsItWas() throws IOException {
    ScenarioFiles.writeGmns(town(), scratch);
    assertThatThrownBy(
            () ->
                AtomicFiles.together(
                    scratch,
                    () -> {
                      ScenarioFiles.writeGmns(town().scaleDemand(2), scratch);
                      throw new InputException("The disk is full.");
                    }))
        .hasMessageContaining("full");
    assertThat(ScenarioFiles.read(scratch).trips()).isCloseTo(town().trips(), within(1e-9));
    assertThat(scratch.toFile().list()).noneMatch(name -> name.startsWith("."));
    // A folder in the place of a file lets the renaming fail half way.
    Files.delete(scratch.resolve("demand_2.csv"));
    Files.createDirectories(scratch.resolve("demand_2.csv/x"));
    assertThatThrownBy(() -> ScenarioFiles.writeGmns(town(), scratch))
        .isInstanceOf(InputException.class);
    assertThatThrownBy(() -> ScenarioFiles.read(scratch))
        .hasMessageContaining("may mix old files and new");
  }

  @Test
  void resultsNameTheirUnitsAndGeoJsonIsInDegrees() throws IOException {
    Path folder =
        Folders.of(
            scratch,
            "link.csv",
            "from_node_id,to_node_id,length,free_speed,vdf_alpha|1,2,2,30,0",
            "config.csv",
            "long_length,speed,crs|mile,mph,32631",
            "node.csv",
            "node_id,x_coord,y_coord|1,500000,0|2,503218,0");
    Equilibrium ue = Assignment.of(ScenarioFiles.read(folder)).solve();
    assertThat(
            TableFiles.read(ResultFiles.writeLinkPerformance(ue, scratch))
                .numberColumn("speed_mph")
                .getDouble(0))
        .isCloseTo(30, within(1e-9));
    assertThat(
            TableFiles.read(ResultFiles.writeRouteAssignment(ue.chain(), scratch))
                .numberColumn("distance_mile")
                .getDouble(0))
        .isCloseTo(2, within(1e-9));
    ResultFiles.writeGeoJson(ue, scratch.resolve("links.geojson"));
    // The middle of UTM zone 31, on the equator.
    assertThat(Files.readString(scratch.resolve("links.geojson"))).contains("[[3.0,0.0],");
  }

  @Test
  void feetOfTntpBecomeKilometresAtTheSameCost() {
    Path folder =
        Folders.of(
            scratch,
            "T_net.tntp",
            "<DISTANCE FACTOR> 0.001|<END OF METADATA>|~\tfrom\tto\tcapacity\tlength (ft)\tfft\tb"
                + "\tpower|1 2 50 5280 1 0 1 ;",
            "T_trips.tntp",
            "Origin 1|2 : 100;");
    ScenarioFiles.writeGmns(
        ScenarioFiles.read(folder.resolve("T_net.tntp")), scratch.resolve("ours"));
    Scenario back = ScenarioFiles.read(scratch.resolve("ours"));
    assertThat(back.network().links().get(0).length()).isCloseTo(1.609344, within(1e-12));
    assertThat(Assignment.of(back).solve().odCost()[0]).isCloseTo(6.28, within(1e-12));
  }

  @Test
  void omxHasItsVersionInAscii() {
    ResultFiles.writeDemandOmx(town(), scratch.resolve("d.omx"));
    try (var file = new HdfFile(scratch.resolve("d.omx"))) {
      assertThat(((StringData) file.getAttribute("OMX_VERSION").getDataType()).getCharset())
          .isEqualTo(StandardCharsets.US_ASCII);
    }
  }

  @Test
  void theLayoutForTapLiteIsTheSameProblemInItsOrder() {
    Scenario city = SyntheticCity.ofSize(8).generate().withoutUTurns();
    ScenarioFiles.writeTapLite(city, scratch);
    Scenario back = ScenarioReader.of(scratch).ignore("config.csv", "class.csv").read();
    assertThat(Folders.total(back)).isCloseTo(Folders.total(city), within(1e-3));
    assertThat(back.network().links().stream().map(link -> Integer.parseInt(link.from())).toList())
        .isSorted();
    assertThat(back.network().zones()).allMatch(zone -> zone.equals(Zone.at(zone.id())));
    assertThatThrownBy(() -> ScenarioFiles.writeTapLite(town(), scratch))
        .hasMessageContaining("BPR and conical");
  }

  @Test
  void oddNamesComeBack() {
    TensorFiles.write(
        Tensor.of(new double[] {1, 2}, Axis.of("k", "=a", "'=a")), scratch.resolve("t.csv"));
    assertThat(TensorFiles.read(scratch.resolve("t.csv")).values()).containsExactly(1, 2);
    ScenarioFiles.writeGmns(
        Scenario.builder("s")
            .link(Link.of("<depot>", "B").freeFlowTime(1))
            .trips("<depot>", "B", 10)
            .build(),
        scratch.resolve("g"));
    assertThat(ScenarioFiles.read(scratch.resolve("g")).trips()).isEqualTo(10);
  }
}
