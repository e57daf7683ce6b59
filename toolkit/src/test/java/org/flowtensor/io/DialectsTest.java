package org.flowtensor.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.flowtensor.Cases;
import org.flowtensor.assign.Assignment;
import org.flowtensor.assign.Equilibrium;
import org.flowtensor.chain.internal.PathSet;
import org.flowtensor.internal.Vectors;
import org.flowtensor.io.internal.demand.DemandRows;
import org.flowtensor.network.Demand;
import org.flowtensor.network.Link;
import org.flowtensor.network.LinkAttribute;
import org.flowtensor.network.Network;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.SyntheticDemand;
import org.flowtensor.tensor.Tensor;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Every public GMNS and OMX set against the figures published with it, with no options. */
class DialectsTest {
  private static Scenario read(String name) {
    return Cases.publicData("gmns-" + name);
  }

  private static double freeFlowTotal(Scenario scenario) {
    double[] time = scenario.network().values(LinkAttribute.FREE_FLOW_TIME);
    return Vectors.dot(PathSet.cheapest(scenario, k -> time).chain(scenario).linkFlow(), time);
  }

  @ParameterizedTest
  @CsvSource({
    "anaheim, 416, 914, 38, 806.470984, 5511600, 749.782",
    "arlington, 20, 10, 0, 2.272727, 8000, 1.524",
    "asu, 696, 931, 69, 88.951810, 4504600, 96.588",
    "asu-area-zones, 998, 1751, 45, 131.073223, 5421800, 140.129",
    "chicago-sketch, 933, 2950, 387, 8195.771120, 46718000, 13189.815",
    "lima, 2232, 6095, 419, 3870.686679, 11314738, 3519.021",
    "sioux-falls, 24, 76, 24, 314, 778787.681, 505.334",
    "tempe-osm2gmns, 2738, 4165, 135, 576.406290, 17636200, 590.701",
    "west-jordan, 149, 378, 41, 208.124148, 8297242, 150.159"
  })
  void theNetwork(
      String name, int nodes, int links, int zones, double time, double capacity, double km) {
    Network network = read(name).network();
    assertThat(List.of(network.nodes().size(), network.links().size(), network.zones().size()))
        .containsExactly(nodes, links, zones);
    assertThat(Vectors.sum(network.values(LinkAttribute.FREE_FLOW_TIME)))
        .isCloseTo(time, within(1e-6));
    assertThat(Vectors.sum(network.values(LinkAttribute.CAPACITY)))
        .isCloseTo(capacity, within(1e-3));
    assertThat(network.links().stream().mapToDouble(Link::length).sum())
        .isCloseTo(km, within(1e-3));
  }

  @ParameterizedTest
  @CsvSource({
    "anaheim, 104694.4, 1406, 1248129.4349, 1286032.1711, 1419913.8510",
    "asu, 16456.131363, 975, 53320.4704, 53404.6134, 53724.7324",
    "asu-area-zones, 1, 1, 0.027344449, 0.027344449, 0.027344449",
    "chicago-sketch, 1137493.44, 93135, 13707237.7133, 14073356.7979, 15072118.5231",
    "lima, 29565, 12735, 211784.4026, 211818.6476, 211950.1793",
    "sioux-falls, 360600, 528, 3176000, 4231335.2871, 7480225.3448",
    "west-jordan, 25286.192535, 1482, 140761.6270, 162785.6766, 238273.2272"
  })
  void theEquilibrium(
      String name, double trips, int pairs, double freeFlow, double objective, double total) {
    Scenario scenario = read(name);
    Equilibrium ue = Assignment.of(scenario).gap(1e-12).solve();
    assertThat(scenario.pairs().size()).isEqualTo(pairs);
    assertThat(ue.assignedTrips()).isCloseTo(trips, within(1e-5));
    assertThat(freeFlowTotal(scenario)).isCloseTo(freeFlow, withinPercentage(2e-6));
    assertThat(ue.objective()).isCloseTo(objective, withinPercentage(2e-6));
    assertThat(ue.totalTime()).isCloseTo(total, withinPercentage(1e-5));
  }

  @ParameterizedTest
  @CsvSource({"asu-area-zones, 1518, 2587.482298", "tempe-osm2gmns, 6216, 52586.999505"})
  void oneTripBetweenAllZones(String name, int joined, double freeFlow) {
    Network network = read(name).network();
    var rows = new DemandRows();
    network.zones().forEach(from -> network.zones().forEach(to -> rows.add(from.id(), to.id(), 1)));
    Scenario all = Scenario.of(name, network, rows.demand());
    assertThat(all.pairs().size()).isEqualTo(joined);
    assertThat(freeFlowTotal(all)).isCloseTo(freeFlow, within(1e-5));
  }

  private static ScenarioReader reader(String name) {
    return ScenarioReader.of(Datasets.folder(Cases.available(name)));
  }

  private static void assertObjective(ScenarioReader reader, double expected) {
    assertThat(Assignment.of(reader.read()).solve().objective()).isCloseTo(expected, within(2e-3));
  }

  @Test
  void optionsGiveThePublishedOtherReadings() {
    assertObjective(reader("gmns-anaheim").allowThroughZones(), 1205590.6898);
    assertObjective(reader("anaheim").allowThroughZones(), 1205590.6898);
    assertObjective(reader("gmns-asu").capacityPerLane(), 53377.9844);
    assertObjective(reader("gmns-west-jordan").capacityPerLink(), 272764.6495);
    assertThatThrownBy(reader("anaheim").speedUnit("mph")::read).hasMessageContaining("is TNTP");
    assertThatThrownBy(reader("gmns-lima").zones("centroid")::read)
        .hasMessageContaining("is no centroid");
  }

  @Test
  void optionsSettleUnitsPeriodAndUses() {
    ScenarioReader arlington = reader("gmns-arlington");
    Network network = arlington.lengthUnit("km").speedUnit("mph").periodHours(2).read().network();
    assertThat(Vectors.sum(network.values(LinkAttribute.FREE_FLOW_TIME)))
        .isCloseTo(2.272727 / 1.609344, within(1e-6));
    assertThat(Vectors.sum(network.values(LinkAttribute.CAPACITY))).isEqualTo(16000);
    assertThatThrownBy(reader("gmns-tempe-osm2gmns").carUses("tram")::read)
        .hasMessageContaining("no link open");
    assertThat(reader("gmns-sioux-falls").speedUnit("mph").read().notes())
        .anyMatch(note -> note.contains("has no effect"));
  }

  @Test
  void rawOsmGetsSyntheticDemandThatCanAllBeAssigned() {
    Scenario town = SyntheticDemand.of(read("tempe-osm2gmns")).trips(20_000).generate();
    assertThat(town.notes().get(0)).startsWith("Synthetic");
    assertThat(town.pairs().size())
        .isEqualTo(town.network().zones().size() * (town.network().zones().size() - 1));
    assertThat(Assignment.of(town).gap(1e-6).solve().assignedTrips())
        .isCloseTo(20_000, within(1e-6));
  }

  @Test
  void omxTripsAreThoseOfTheCsv() {
    Path file = Datasets.folder(Cases.available("omx-sioux-falls")).resolve("SiouxFalls.omx");
    Demand demand = reader("gmns-sioux-falls").demand(file).read().demand();
    assertThat(demand.table().printAll())
        .isEqualTo(read("sioux-falls").demand().table().printAll());
    assertThat(List.of(demand.trips("4", "11"), demand.trips("11", "4")))
        .containsExactly(1400.0, 1500.0);
  }

  @Test
  void omxSkims() {
    Tensor skims = Datasets.tensor(Cases.available("omx-visum-skims"));
    assertThat(skims.axis("origin").labels().stream().mapToInt(Integer::parseInt).sum())
        .isEqualTo(2101858);
    assertThat(skims.at("IVT", "4071", "4072")).isEqualTo(4.65);
    assertThat(skims.at("IVT", "4072", "4071")).isEqualTo(29.69748541947021);
    Map.of(
            "IVT",
            25301319.346737,
            "OWT",
            85018.107315,
            "TRANSFERS",
            196463.422943,
            "TWT",
            115969.082480)
        .forEach(
            (name, sum) -> {
              Tensor known = skims.select("matrix", name).hide(cell -> cell == 999999);
              assertThat(known.missingCount()).isEqualTo(80348);
              assertThat(known.fillMissing(0).total()).isCloseTo(sum, within(1e-4));
            });
  }
}
