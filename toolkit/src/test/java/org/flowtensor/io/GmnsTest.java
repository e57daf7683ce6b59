package org.flowtensor.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.flowtensor.InputException;
import org.flowtensor.assign.Assignment;
import org.flowtensor.io.internal.gmns.GmnsReader;
import org.flowtensor.io.internal.text.Headers;
import org.flowtensor.io.internal.text.TextTable;
import org.flowtensor.network.Scenario;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tech.tablesaw.api.Table;

class GmnsTest {
  private static final String NODES = "node_id,zone_id,x_coord,y_coord\n1,1,0,0\n2,2,1,1\n";
  private static final String LINKS =
      "link_id,from_node_id,to_node_id,capacity,vdf_fftt,vdf_alpha,vdf_beta,allowed_uses\n"
          + "a,1,2,50,10,0.5,1,\n"
          + "b,1,2,75,15,0.5,1,\n";
  private static final String DEMAND = "o_zone_id,d_zone_id,volume\n1,2,100\n";

  @TempDir Path folder;

  private Scenario read(String links, String demand) throws IOException {
    Files.writeString(folder.resolve("link.csv"), links);
    return read(demand);
  }

  private Scenario read(String demand) throws IOException {
    Files.writeString(folder.resolve("node.csv"), NODES);
    Files.writeString(folder.resolve("demand.csv"), demand);
    return ScenarioFiles.read(folder);
  }

  private static void assertIsTwo(Scenario scenario) {
    assertThat(Assignment.of(scenario).solve().linkFlow())
        .containsExactly(new double[] {75, 25}, within(1e-7));
  }

  @Test
  void aWalkOnlyLinkIsReportedClosed() throws IOException {
    Scenario scenario = read(LINKS + "c,1,2,,,,,walk\n", DEMAND);
    assertIsTwo(scenario);
    assertThat(scenario.notes())
        .contains("Closed: not for cars (1 link).", "Closed links, which results leave out: c.");
  }

  @Test
  void idsMayEndInPointZero() throws IOException {
    assertIsTwo(read(LINKS, DEMAND.replace("1,2,100", "1.0,2.0,100")));
  }

  @Test
  void blankDemandGetsAPlainNotice() throws IOException {
    assertThatThrownBy(Assignment.of(read(LINKS, DEMAND.replace("100", "")))::solve)
        .isInstanceOf(InputException.class)
        .hasMessageContaining("has no trips");
  }

  @Test
  void timeComesFromLengthAndSpeedUnlessAColumnGivesIt() throws IOException {
    assertThat(
            read("from_node_id,to_node_id,length,free_speed\n1,2,2,30\n", DEMAND)
                .network()
                .links()
                .get(0)
                .freeFlowTime())
        .isCloseTo(4, within(1e-12));
    Scenario given =
        read("from_node_id,to_node_id,length,free_speed,VDF_fftt1\n1,2,2,30,2\n", DEMAND);
    assertThat(given.network().links().get(0).freeFlowTime()).isEqualTo(2);
    assertThat(given.notes()).contains("Free-flow time: VDF_fftt1 (1 link).");
  }

  @Test
  void anUndirectedRowIsTwoLinksAndDemandIsNotTransposed() throws IOException {
    Scenario scenario =
        read(
            "from_node_id,to_node_id,directed,vdf_fftt\n1,2,0,1\n",
            "o_zone_id,d_zone_id,volume\n1,2,1400\n2,1,1500\n");
    ResultFiles.writeCsv(scenario.demand().table(), folder.resolve("again.csv"));
    assertThat(
            Assignment.of(ScenarioFiles.read(folder, folder.resolve("again.csv")))
                .solve()
                .linkFlow())
        .containsExactly(1400, 1500);
  }

  @Test
  void outputHasGeometryAndKeepsTextAsText() throws IOException {
    Path file =
        ResultFiles.writeLinkPerformance(
            Assignment.of(read(LINKS.replace("a,1,2", "\"=SUM(1,2)\",1,2"), DEMAND)).solve(),
            folder.resolve("out"));
    List<String> lines = Files.readAllLines(file);
    assertThat(lines.get(0)).startsWith("link_id,from_node_id,to_node_id,volume,travel_time");
    assertThat(lines.get(1))
        .startsWith("\"'=SUM(1,2)\",1,2,75,17.5,")
        .contains("0700_0800,\"LINESTRING (0 0, 1 1)\",");
  }

  @Test
  void filesAsPeopleSaveThemGiveTheSameAnswer() throws IOException {
    for (String text :
        List.of(
            "\uFEFF" + LINKS.replace("\n", "\r\n"),
            LINKS.replace('\n', '\r'),
            LINKS.replace(',', ';').replace('.', ','),
            LINKS.replace(',', '\t'),
            "Roads, é\n\n" + LINKS.toUpperCase(Locale.ROOT).replace(",", " , ") + ",,,\n")) {
      for (Charset charset :
          List.of(
              StandardCharsets.UTF_8,
              StandardCharsets.UTF_16,
              StandardCharsets.UTF_16LE,
              text.startsWith("\uFEFF")
                  ? StandardCharsets.UTF_16BE
                  : Charset.forName("windows-1252"))) {
        Files.writeString(folder.resolve("link.csv"), text, charset);
        assertIsTwo(read(DEMAND));
      }
    }
  }

  @Test
  void aGroupedNumberIsReadOnlyWhereTheFileSettlesIt() throws IOException {
    assertThat(read(LINKS, "o_zone_id,d_zone_id,volume\n1,2,\"1,400.5\"\n").trips())
        .isEqualTo(1400.5);
    assertThat(read(LINKS, "o_zone_id;d_zone_id;volume\n1;2;1.400\n2;1;0,5\n").trips())
        .isEqualTo(1400.5);
    assertThatThrownBy(() -> read(LINKS, "o_zone_id;d_zone_id;volume\n1;2;1.400\n"))
        .hasMessageContainingAll("line 2", "'1.400'", "thousands");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "b,1,2,abc,15,0.5,1,|line 3: capacity is 'abc'",
        "b,1,2,-1800,15,0.5,1,|line 3: capacity is -1800",
        "b,1,2,75,Infinity,0.5,1,|line 3: vdf_fftt is 'Infinity'",
        "b,1,2,75,1e999,0.5,1,|finite",
        "b,1,9,75,15,0.5,1,|line 3: to_node_id 9 is not among the nodes",
        "b,1,2,7|line 3: the row has 4 fields",
        "b,1,2,75,15,0,5,1,x|line 3: the row has 9 fields",
        "b,1,2,75,15,0.5,1,\"car|line 3: a quotation mark is never closed",
        "b,,2,75,15,0.5,1,|line 3: from_node_id is blank"
      })
  void aBadRowNamesFileLineAndColumn(String row, String message) {
    assertThatThrownBy(() -> read(LINKS.replace("b,1,2,75,15,0.5,1,\n", row), DEMAND))
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll("link.csv", message);
  }

  @Test
  void emptyAndMissingFilesAreNamed() {
    assertThatThrownBy(() -> read(DEMAND)).hasMessageContainingAll("link.csv", "no such file");
    assertThatThrownBy(() -> read("", DEMAND)).hasMessageContainingAll("link.csv", "empty");
    assertThatThrownBy(() -> read(LINKS, "o_zone_id,volume\n1,5\n"))
        .hasMessageContainingAll("demand.csv", "d_zone_id");
  }

  @Test
  void tablesReadLikeFiles() {
    Table links = Table.read().csv(LINKS, "links");
    Table nodes = Table.read().csv(NODES, "nodes");
    Table demand = Table.read().csv(DEMAND, "demand");
    assertIsTwo(ScenarioFiles.fromTables("Two", nodes, links, demand));
    links.intColumn("capacity").set(1, -3);
    assertThatThrownBy(() -> ScenarioFiles.fromTables("Two", nodes, links, demand))
        .hasMessageContaining("The link table, row 1: capacity is -3");
  }

  @Property(seed = "1", tries = 200)
  void aDamagedTableGivesRowsOrOurError(@ForAll long seed) {
    var random = new SplittableRandom(seed);
    var text = new StringBuilder(LINKS);
    random
        .ints(3, 0, text.length())
        .forEach(at -> text.setCharAt(at, ",;\"\n-e.0 x".charAt(random.nextInt(10))));
    try {
      var nodes = TextTable.parse(Path.of("node.csv"), NODES, Headers.AS_WRITTEN, "node_id");
      Scenario scenario =
          GmnsReader.read(
              "Two",
              nodes,
              TextTable.parse(
                  Path.of("link.csv"), text.toString(), Headers.AS_WRITTEN, "from_node_id"),
              TextTable.parse(Path.of("demand.csv"), DEMAND, Headers.AS_WRITTEN, "volume"));
      assertThat(scenario.network().links()).hasSizeBetween(1, 2);
    } catch (InputException e) {
      assertThat(e).hasMessageContaining("link.csv");
    }
  }

  @Test
  void aStrayNodeDoesNotChangeTheUnitOfLength() {
    Table nodes =
        Table.read().csv("node_id,x_coord,y_coord\n1,10,0\n2,10.0001,0\nTotal,200.5,0\n", "nodes");
    Table links =
        Table.read().csv("from_node_id,to_node_id,length,free_speed\n1,2,12,72\n", "links");
    assertThat(
            ScenarioFiles.fromTables("Short", nodes, links, Table.read().csv(DEMAND, "demand"))
                .network()
                .links()
                .get(0)
                .freeFlowTime())
        .isCloseTo(0.01, within(1e-12));
  }
}
