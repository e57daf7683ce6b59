package org.flowtensor.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.BiConsumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.flowtensor.Cases;
import org.flowtensor.InputException;
import org.flowtensor.assign.Assignment;
import org.flowtensor.assign.Equilibrium;
import org.flowtensor.chain.FlowChain;
import org.flowtensor.internal.Vectors;
import org.flowtensor.io.internal.text.TextFile;
import org.flowtensor.network.Demand;
import org.flowtensor.network.Link;
import org.flowtensor.network.Links;
import org.flowtensor.network.Network;
import org.flowtensor.network.Node;
import org.flowtensor.network.PerformanceFunction;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.SyntheticCity;
import org.flowtensor.network.UserClass;
import org.flowtensor.network.Zone;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tech.tablesaw.api.Table;

class RoundTripTest {
  private static final List<String> NAMES =
      List.of(
          "=1+1",
          "'=x",
          "NULL",
          "<script>x</script>",
          "a, \"b\"",
          "Straße",
          "@x",
          "-",
          "two\nlines",
          "");

  @TempDir Path folder;

  /** jqwik does not fill a {@code @TempDir}. */
  private static Path scratch() throws IOException {
    return Files.createTempDirectory(Files.createDirectories(Path.of("target", "round-trips")), "");
  }

  private static Scenario city(long seed) {
    var random = new SplittableRandom(seed);
    return Cases.grid(4, seed)
        .edit(
            Links.all(),
            link ->
                link.name(NAMES.get(random.nextInt(NAMES.size())))
                    .length(random.nextDouble(9))
                    .toll(random.nextInt(3)))
        .withTollWeight(random.nextDouble())
        .withDistanceWeight(random.nextDouble());
  }

  private static void assertSameEquilibrium(Scenario read, Scenario written) {
    assertThat(read.trips()).isCloseTo(written.trips(), withinPercentage(1e-10));
    assertThat(Assignment.of(read).gap(1e-12).solve().objective())
        .isCloseTo(Assignment.of(written).gap(1e-12).solve().objective(), withinPercentage(1e-8));
  }

  @Property(seed = "1", tries = 15)
  void gmnsKeepsEveryBit(@ForAll long seed) throws IOException {
    Path place = scratch();
    Scenario plain = city(seed).edit(Links.all(), link -> link.preload(link.length()));
    Link twin = plain.network().links().get(0).reversed();
    Scenario city =
        plain
            .addLink(twin)
            .withClasses(
                plain.classes().get(0),
                UserClass.of("=truck", plain.demand().scale(0.1))
                    .carUnits(2.5)
                    .valueOfTime(30)
                    .barredFrom(Links.id(twin.id())));
    ScenarioFiles.writeGmns(city, place);
    Scenario read = ScenarioFiles.read(place);
    assertThat(read.network().table().printAll()).isEqualTo(city.network().table().printAll());
    assertThat(read.network().nodes()).isEqualTo(city.network().nodes());
    assertThat(read.classes().get(1).name()).isEqualTo("=truck");
    assertThat(Assignment.of(read).solve().linkFlow())
        .containsExactly(Assignment.of(city).solve().linkFlow());
  }

  @Property(seed = "2", tries = 15)
  void tntpKeepsTheProblemWhateverItsZones(@ForAll long seed) throws IOException {
    Scenario city = city(seed);
    assertSameEquilibrium(ScenarioFiles.read(ScenarioFiles.writeTntp(city, scratch())), city);
    List<String> ids = city.network().nodes().stream().map(Node::id).toList();
    Network areas =
        Network.of(
            city.network().nodes(),
            city.network().links(),
            List.of(new Zone("west", ids.subList(0, 3)), new Zone("east", ids.subList(15, 16))),
            Set.of(ids.get(15), ids.get(5)));
    Scenario odd =
        Scenario.of(
            "odd / names",
            areas,
            Demand.of(
                List.of("west", "east", "lost"),
                List.of("east", "west", "east"),
                new double[] {900, 400, 7}));
    for (BiConsumer<Scenario, Path> write :
        List.<BiConsumer<Scenario, Path>>of(ScenarioFiles::writeTntp, ScenarioFiles::writeGmns)) {
      Path place = scratch();
      write.accept(odd, place);
      assertSameEquilibrium(ScenarioFiles.read(place), odd);
    }
  }

  @Property(seed = "3", tries = 10)
  void omxKeepsCellsAndLabels(@ForAll long seed) throws IOException {
    var random = new SplittableRandom(seed);
    int rows = 1 + random.nextInt(400);
    Tensor stack =
        Tensor.of(
            random.doubles(2L * rows * 3).toArray(),
            Axis.of("matrix", "am", "pm"),
            Axis.range("origin", 5, 4 + rows),
            Axis.of("destination", "a", "Süd", "=c"));
    Path file = scratch().resolve("x.omx");
    TensorFiles.write(stack.hideAtRandom(0.2, seed), file);
    Tensor read = TensorFiles.read(file);
    assertThat(read.values()).containsExactly(stack.hideAtRandom(0.2, seed).values());
    assertThat(read.axes().stream().map(Axis::labels).toList())
        .isEqualTo(stack.axes().stream().map(Axis::labels).toList());
  }

  @Property(seed = "4", tries = 10)
  void demandAndRoutesComeBack(@ForAll long seed) throws IOException {
    Path place = scratch();
    Scenario city = Cases.gridWithTrucks(4, seed);
    ScenarioFiles.writeGmns(city, place);
    ResultFiles.writeDemandOmx(city, place.resolve("all.omx"));
    ScenarioReader reader = ScenarioReader.of(place).demand(place.resolve("all.omx"));
    assertThatThrownBy(reader::read).hasMessageContaining("several matrices");
    assertThat(
            reader
                .matrices(city.classes().stream().map(UserClass::name).toArray(String[]::new))
                .read()
                .pairs()
                .trips())
        .containsExactly(city.pairs().trips());
    Equilibrium ue = Assignment.of(city).gap(1e-12).solve();
    FlowChain routes =
        ResultFiles.readRouteAssignment(city, ResultFiles.writeRouteAssignment(ue.chain(), place));
    assertThat(routes.linkFlow()).containsExactly(ue.linkFlow(), within(1e-8));
    assertThat(Assignment.of(city).warmStart(routes).solve().iterations()).isZero();
  }

  private Demand square(String text) throws IOException {
    ScenarioFiles.writeGmns(Cases.grid(3, 1), folder.resolve("net"));
    return ScenarioFiles.read(
            folder.resolve("net"), Files.writeString(folder.resolve("od.csv"), text))
        .demand();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        ",1,2\n1,0,7.5\n2,3,\n",
        "Trips, 2024\n\nO/D;1,0;2,0\r\n1;0;7,5\r\n2;3;0\r\n",
        "origin\t2\t1\tTotal\n1\t7.5\t0\t7.5\n2\t0\t3\t3\nTotal\t7.5\t3\t10.5\n",
        "Origin,Destination,Trips\n1,2,7.5\n2,1,3"
      })
  void aSquareTableHasOriginsInItsRows(String text) throws IOException {
    Demand demand = square(text);
    assertThat(List.of(demand.trips("1", "2"), demand.trips("2", "1"), demand.total()))
        .containsExactly(7.5, 3.0, 10.5);
  }

  @Test
  void aDoubtfulSquareIsRefused() {
    assertThatThrownBy(() -> square("0,5,9\n5,0,4\n9,4,0\n"))
        .hasMessageContaining("leave the corner blank");
    assertThatThrownBy(() -> square(",1,2\n1,0,7\n"))
        .hasMessageContaining("zone 2 has a column but no row");
  }

  @Test
  void skimsAndShapesHoldTheResult() throws IOException {
    Equilibrium ue =
        Assignment.of(
                SyntheticCity.ofSize(8)
                    .generate()
                    .edit(Links.all(), link -> link.name("</script>")))
            .solve();
    ResultFiles.writeSkimsOmx(ue, folder.resolve("skims.omx"));
    Table pairs = ue.odPairs();
    assertThat(
            TensorFiles.read(folder.resolve("skims.omx"), "cost")
                .at(pairs.getString(3, "o_zone_id"), pairs.getString(3, "d_zone_id")))
        .isCloseTo(ue.odCost()[3], within(1e-9));
    ResultFiles.writeGeoJson(ue, folder.resolve("links.geojson"));
    String text = Files.readString(folder.resolve("links.geojson"));
    JsonObject first =
        JsonParser.parseString(text)
            .getAsJsonObject()
            .getAsJsonArray("features")
            .get(0)
            .getAsJsonObject();
    Network network = ue.scenario().network();
    assertThat(text).doesNotContain("<");
    assertThat(first.getAsJsonObject("properties").get("volume").getAsDouble())
        .isEqualTo(ue.linkFlow()[0]);
    assertThat(
            first
                .getAsJsonObject("geometry")
                .getAsJsonArray("coordinates")
                .get(1)
                .getAsJsonArray()
                .get(1)
                .getAsDouble())
        .isEqualTo(network.nodes().get(network.indexOfNode(network.links().get(0).to())).y());
  }

  @Test
  void whatAFormatCannotHoldIsRefusedBeforeAnythingIsWritten() throws IOException {
    Scenario conical =
        Cases.grid(3, 1).edit(Links.all(), link -> link.function(PerformanceFunction.conical(4)));
    assertThatThrownBy(() -> ScenarioFiles.writeTntp(conical, folder))
        .hasMessageContaining("BPR functions only");
    assertThatThrownBy(() -> ScenarioFiles.writeTntp(Cases.gridWithTrucks(3, 1), folder))
        .hasMessageContaining("Write GMNS");
    assertThat(folder).isEmptyDirectory();
    Files.writeString(folder.resolve("link.csv"), "theirs");
    assertThatThrownBy(() -> ScenarioFiles.writeGmns(Cases.grid(3, 1), folder))
        .hasMessageContaining("did not write");
  }

  /** Damage to any one file gives a result or our own error. */
  @Property(seed = "5", tries = 20)
  void fuzzedFilesNeverCrash(@ForAll long seed) throws IOException {
    var random = new SplittableRandom(seed);
    Scenario city = Cases.grid(3, seed);
    Path gmns = scratch();
    Path tntp = ScenarioFiles.writeTntp(city, scratch()).getParent();
    ScenarioFiles.writeGmns(city, gmns);
    Path routes = ResultFiles.writeRouteAssignment(Assignment.of(city).solve().chain(), gmns);
    Path square =
        Files.writeString(gmns.resolve("square.csv"), ",1,2,3\n1,0,5,6\n2,7,0,8\n3,1,2,0\n");
    Path omx = gmns.resolve("trips.omx");
    ResultFiles.writeDemandOmx(city, omx);
    byte[] marks = ",;:\"'\n\t<>~-+.e09 ".getBytes(StandardCharsets.UTF_8);
    for (Path file :
        Stream.of(gmns, tntp)
            .flatMap(place -> TextFile.matching(place, Pattern.compile(".*")).stream())
            .toList()) {
      byte[] whole = Files.readAllBytes(file);
      for (int trial = 0; trial < 5; trial++) {
        byte[] damaged =
            Arrays.copyOf(whole, trial == 0 ? random.nextInt(whole.length) : whole.length);
        random
            .ints(trial, 0, whole.length)
            .forEach(
                at ->
                    damaged[at] =
                        random.nextBoolean()
                            ? marks[random.nextInt(marks.length)]
                            : (byte) random.nextInt());
        Files.write(file, damaged);
        Throwable thrown =
            catchThrowable(
                () -> {
                  if (file.equals(routes)) {
                    ResultFiles.readRouteAssignment(city, file);
                  } else {
                    ScenarioFiles.read(
                            file.getParent(),
                            Stream.of(square, omx).filter(file::equals).toArray(Path[]::new))
                        .pairs();
                  }
                });
        assertThat(thrown == null || thrown instanceof InputException)
            .as("%s: %s", file, thrown)
            .isTrue();
      }
      Files.write(file, whole);
    }
  }

  @Test
  void editsOfAWrittenFolderCountOrAreRefused() throws IOException {
    ScenarioFiles.writeGmns(Cases.grid(3, 1), folder);
    Path links = folder.resolve("link.csv");
    String header = "from_node_id,to_node_id,VDF_fftt1,capacity,VDF_cap1,barred_classes\n";
    Map.of(
            "1,2,5,900,800,",
            "Make them agree",
            "1,2,5,900,900,car",
            "counted from 1",
            "1,2,5,900,900,2.0",
            "has 1 row")
        .forEach(
            (row, message) ->
                assertThatThrownBy(
                        () ->
                            ScenarioFiles.read(Files.writeString(links, header + row).getParent()))
                    .hasMessageContaining(message));
  }

  @Test
  void routesOverAClosedLinkAreLeftOutWithANote() {
    Scenario city = SyntheticCity.ofSize(8).generate();
    Path file = ResultFiles.writeRouteAssignment(Assignment.of(city).solve().chain(), folder);
    FlowChain rest = ResultFiles.readRouteAssignment(city.close(Links.named("Bridge 1")), file);
    assertThat(rest.scenario().notes()).anyMatch(note -> note.startsWith("Left out"));
    assertThat(Vectors.sum(rest.pathFlow())).isCloseTo(city.trips(), within(1e-6));
  }

  @Test
  void anOmxCodeInSinglePrecisionIsMissingAndARepeatedZoneIsRefused() {
    Path file = folder.resolve("trips.omx");
    try (var hdf = io.jhdf.HdfFile.write(file)) {
      hdf.putGroup("data")
          .putDataset("car", new float[][] {{99999.9f, 7}, {3, 99999.9f}})
          .putAttribute("NA", 99999.9);
      hdf.putGroup("lookup").putDataset("zone", new int[] {2, 2});
    }
    ScenarioFiles.writeGmns(Cases.grid(3, 1), folder);
    ScenarioReader reader = ScenarioReader.of(folder).demand(file);
    assertThatThrownBy(reader::read).hasMessageContaining("repeats a zone");
    assertThat(reader.lookup("none").read().trips()).isEqualTo(10);
  }
}
