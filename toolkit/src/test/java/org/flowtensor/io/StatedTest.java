package org.flowtensor.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.flowtensor.io.Folders.roads;
import static org.flowtensor.io.Folders.trips;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.flowtensor.Cases;
import org.flowtensor.assign.Assignment;
import org.flowtensor.assign.Equilibrium;
import org.flowtensor.dynamic.DynamicAssignment;
import org.flowtensor.estimate.OdEstimation;
import org.flowtensor.network.LinkAttribute;
import org.flowtensor.network.Scenario;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a folder states is used or named. The totals are worked by hand. */
class StatedTest {
  private static final String MODES = "mode_type,vot,pce,occ,demand_file|";
  private static final String HOURS = "demand_period_starting_hours,demand_period_ending_hours|7,8";
  private static final String BLOCK =
      "link_id,from_node_id,to_node_id,capacity,vdf_fftt,vdf_alpha|a,1,3,9,1,0|b,3,2,9,1,0|c,3,4,9,2,0|d,4,2,9,2,0";
  private static final String PLACES = "node_id,x_coord,y_coord|1,0,0|2,0.01,0|3,0.02,0|4,0.03,0";
  private static final String ONE_ROAD =
      "link_id,from_node_id,to_node_id,capacity,length,free_speed";

  @TempDir Path scratch;

  private ScenarioReader reader(String... files) {
    return ScenarioReader.of(Folders.of(scratch, files));
  }

  private static void assertTotal(ScenarioReader reader, double minutes) {
    assertThat(Folders.total(reader.read())).isCloseTo(minutes, within(1e-6 * minutes));
  }

  private static String warnings(ScenarioReader reader) {
    return String.join(" ", reader.read().warnings());
  }

  @Test
  void classesHaveTheirFilesCarUnitsAndLanes() {
    ScenarioReader trucks =
        reader(
            "mode_type.csv",
            MODES + "car,10,1,1,demand.csv|truck,10,2,1,t.csv",
            "t.csv",
            trips(25));
    assertTotal(trucks, 2500);
    assertTotal(trucks.ignore("mode_type.csv"), 1750);
    assertTotal(
        reader(
            "link.csv",
            roads(",allowed_uses", ",sov;hov2", ",hov2"),
            "mode_type.csv",
            MODES + "sov,10,1,1,demand.csv|hov2,10,1,2,h.csv",
            "h.csv",
            trips(40)),
        2760);
    assertTotal(
        reader(
            "link.csv",
            roads(",allowed_uses", ",motor", ",c"),
            "use_group.csv",
            "use_group,uses|motor,\"road,bus\"|road,auto"),
        1750);
    assertThatThrownBy(reader("link.csv", roads(",allowed_uses", ",pkw", ",pkw"))::read)
        .hasMessageContaining("--car-uses");
    assertThatThrownBy(reader("mode_type.csv", MODES + "car,10,1,1,gone.csv")::read)
        .hasMessageContaining("line 2")
        .hasMessageContaining("gone.csv");
  }

  @Test
  void tollsCountAtTheValueOfTimeOfThoseWhoPay() {
    assertThat(
            Assignment.of(
                    reader(
                            "link.csv",
                            roads(",vdf_toll", ",1", ",0"),
                            "mode_type.csv",
                            MODES + "sov,12,1,1,demand.csv")
                        .read())
                .solve()
                .linkFlow())
        .containsExactly(new double[] {50, 50}, within(1e-6));
    // Those who would pay 10 minutes leave the first road to the 50 who pay nothing.
    Scenario hot =
        reader(
                "link.csv",
                roads(",toll_sov,toll_hov", ",200,0", ",0,0"),
                "config.csv",
                "dataset_name,currency|x,US cents",
                "mode_type.csv",
                MODES + "sov,12,1,1,demand.csv|hov,12,1,2,h.csv",
                "h.csv",
                trips(50))
            .read();
    Equilibrium ue = Assignment.of(hot).gap(1e-13).solve();
    assertThat(ue.odCost()).containsExactly(new double[] {25, 15}, within(1e-6));
    assertThat(ue.chain().graph().beckmann().evaluate().value())
        .isCloseTo(ue.objective(), within(1e-6));
  }

  @Test
  void functionsAndPreloadsAreRead() {
    String head = "from_node_id,to_node_id,capacity,vdf_fftt,";
    assertTotal(
        reader("link.csv", head + "vdf_type,conic_a,conic_b|1,2,100,10,1,4,1.166667"), 2000);
    assertTotal(reader("link.csv", head + "vdf_type,vdf_alpha,vdf_beta|1,2,50,10,3,1,1"), 5000);
    assertTotal(
        reader("link.csv", head + "vdf_A,vdf_alpha,VDF_preload|1,2,100,10,0.5,0,100"), 2000);
    assertThatThrownBy(reader("link.csv", head + "vdf_type|1,2,100,10,2")::read)
        .hasMessageContaining("--ignore vdf_type");
  }

  @Test
  void aPeriodScalesCapacitiesAndChoosesRows() {
    assertTotal(
        reader(
            "demand.csv",
            trips(150),
            "settings.yml",
            "demand_periods:|  - period: AM|    time_period: 0600_0900|demand_files:|  - file_name:"
                + " demand.csv|    demand_period: am|    scale_factor: 2"),
        5250);
    assertTotal(
        reader(
            "demand.csv",
            trips(300),
            "settings.csv",
            "[demand_period],demand_period_id,demand_period,time_period|,1,AM,0600_0900"),
        5250);
    String closed =
        "link_tod_id,link_id,time_day,lanes|1,b,11111111_0700_0800,0|2,a,10000010_0700_0800,0";
    assertTotal(reader("settings.csv", HOURS, "link_tod.csv", closed), 2000);
    assertTotal(reader("link_tod.csv", closed).period("0800_0900"), 1750);
    assertThat(warnings(reader("link_tod.csv", closed))).contains("link_tod.csv is not used");
    assertThatThrownBy(reader("settings.yml", "a: [1|b: 2")::read)
        .hasMessageContaining("settings.yml, line");
  }

  @Test
  void rowsForPartsOfAPeriodAreAveraged() {
    String hourly = "link_id,time_day,lanes|b,11111111_0700_0730,0|b,11111111_0730_0800,";
    assertTotal(reader("settings.csv", HOURS, "link_tod.csv", hourly + "0"), 2000);
    assertTotal(reader("settings.csv", HOURS, "link_tod.csv", hourly + "2"), 1750);
    assertThat(warnings(reader("settings.csv", HOURS, "link_tod.csv", hourly + "2")))
        .contains("its mean is taken: b");
  }

  @Test
  void aPeriodsHoursStayWithTheScenario() throws IOException {
    Scenario evening = reader("demand.csv", trips(900)).period("1500_1800").read();
    // 300 an hour meet a capacity of 100 for three hours: 10 minutes, and a mean wait of 180.
    assertThat(DynamicAssignment.of(evening).pointQueues().load().totalTime() / 900)
        .isCloseTo(190, within(1e-6));
    Path ours = scratch.resolve("ours");
    ScenarioFiles.writeGmns(evening, ours);
    Files.writeString(
        ours.resolve("link_tod.csv"), "link_id,time_day,lanes\nb,11111111_1500_1800,0\n");
    for (ScenarioReader back :
        List.of(ScenarioReader.of(ours), ScenarioReader.of(ours).period("1500_1800"))) {
      assertThat(back.read().network().values(LinkAttribute.CAPACITY)).containsExactly(300);
    }
  }

  @Test
  void lanesAddUpAndAnIdTellsParallelLinksApart() {
    Path folder =
        Folders.of(
            scratch,
            "c.csv",
            "link_id,from_node_id,to_node_id,detector,lane,count|a,1,2,d1,1,40|a,1,2,d2,2,35|b,1,2,d3,1,25",
            "d.csv",
            "link_id,direction,count|a,N,1|a,S,2");
    assertThat(
            OdEstimation.of(ScenarioFiles.read(folder))
                .observe(ObservationFiles.read(folder.resolve("c.csv")))
                .solve()
                .scenario()
                .trips())
        .isCloseTo(100, within(1e-3));
    assertThatThrownBy(() -> ObservationFiles.read(folder.resolve("d.csv")))
        .hasMessageContaining("another direction");
  }

  @Test
  void periodsAreAnAxis() {
    ScenarioReader reader =
        reader(
            "pm.csv",
            trips(600),
            "link_tod.csv",
            "link_id,time_day,lanes|b,01111100_0700_0800,0",
            "settings.yml",
            "agents:|  - {type: a, name: auto, vot: 10}|demand_periods:|  - {period: AM,"
                + " time_period: 0700-0800}|  - {period: PM, time_period: 1500-1800}|demand_files:|"
                + "  - {file_name: demand.csv, period: AM, agent_type: a}|  - {file_name: pm.csv,"
                + " period: PM, agent_type: a}");
    Periods day = reader.readPeriods();
    assertThat(day.demand().sumTo("period").values()).containsExactly(100, 600);
    assertThat(day.linkValues(LinkAttribute.CAPACITY).values())
        .containsExactly(100, 300, Double.NaN, 450);
    assertThat(
            day.byLink(scenario -> Assignment.of(scenario).solve().linkFlow())
                .select("period", "PM")
                .values())
        .containsExactly(new double[] {375, 225}, within(1e-6));
    assertThat(warnings(reader)).contains("period AM alone");
  }

  @Test
  void turnsAreBannedOrTakeSeconds() {
    String head = "mvmt_id,node_id,ib_link_id,ob_link_id,penalty|";
    assertTotal(reader("link.csv", BLOCK, "movement.csv", head + "1,3,a,b,9999|2,3,a,c,0"), 500);
    assertTotal(reader("link.csv", BLOCK, "movement.csv", head + "1,3,a,b,30|2,3,a,b,45"), 250);
    ScenarioReader tapLite =
        reader("link.csv", BLOCK, "settings.csv", HOURS, "movement.csv", head + "1,3,a,b,30");
    assertTotal(tapLite, 500);
    assertTotal(tapLite.penaltiesInSeconds(), 250);
    ScenarioReader listed = reader("link.csv", BLOCK, "movement.csv", head + "1,3,a,c,|2,3,a,z,");
    assertTotal(listed, 200);
    assertTotal(listed.listedTurnsOnly(), 500);
    assertThat(warnings(listed)).contains("line 3");
    assertTotal(
        reader(
            "link.csv",
            "from_node_id,to_node_id,vdf_fftt,vdf_alpha,restricted_turn_nodes|1,3,1,0,2|3,2,1,0,|3,4,2,0,|4,2,2,0,"),
        500);
  }

  @Test
  void limaKeepsItsTotalUnlessOnlyListedTurnsAreAllowed() {
    ScenarioReader lima = ScenarioReader.of(Datasets.folder(Cases.available("gmns-lima")));
    ToDoubleFunction<Scenario> freeFlow =
        city ->
            Folders.total(
                city.withValues(LinkAttribute.ALPHA, new double[city.network().links().size()]));
    assertThat(freeFlow.applyAsDouble(lima.read())).isCloseTo(211_784.40, within(0.005));
    assertThat(freeFlow.applyAsDouble(lima.listedTurnsOnly().read()))
        .isCloseTo(211_941.17, within(0.005));
  }

  @Test
  void unitsAreTakenAsStatedAndHeldAgainstTheCoordinates() {
    assertTotal(
        reader(
            "link.csv",
            ONE_ROAD + "|a,1,2,1e9,16093.44,60",
            "settings.yml",
            "unit:|  length_unit: meter|  speed_unit: mph"),
        1000);
    assertTotal(reader("link.csv", ONE_ROAD + "|a,1,2,1e9,1609.344,30 mph"), 200);
    assertTotal(reader("link.csv", ONE_ROAD + ",travel_time|a,1,2,1e9,1,60,7"), 700);
    assertTotal(reader("link.csv", ONE_ROAD + ",travel_time,volume|a,1,2,1e9,1,60,7,5"), 100);
    ScenarioReader feet =
        reader(
            "link.csv",
            ONE_ROAD + "|a,1,2,1e9,3696,42",
            "node.csv",
            PLACES,
            "config.csv",
            "short_length,long_length,speed|foot,mile,mph");
    assertTotal(feet, 100);
    assertThat(warnings(feet)).contains("config.csv says mile");
    assertThat(
            warnings(
                reader(
                    "link.csv",
                    ONE_ROAD + "|a,1,2,9,0.7,42|b,2,3,9,1127,42|c,3,4,9,0.7,42",
                    "node.csv",
                    PLACES)))
        .contains("another unit: b (");
  }

  @Test
  void headersAreKnownByMeaningOrMapped() {
    assertTotal(reader("demand.csv", "O,D,value|1,2,100"), 1750);
    ScenarioReader own =
        reader(
                "link.csv",
                "A,B,CAP_AM,FFT,vdf_alpha,vdf_beta|1,2,100,10,1,1",
                "demand.csv",
                "von,nach,n|1,2,100")
            .column("o_zone_id", "von")
            .column("d_zone_id", "nach")
            .column("volume", "n");
    assertThat(warnings(own)).contains("CAP_AM");
    assertTotal(own.column("capacity", "CAP_AM"), 2000);
    assertThatThrownBy(own.column("capacity", "CAP_PM")::read).hasMessageContaining("cap_pm");
  }

  @Test
  void repeatsMarginsAndUnreadFilesAreFound() {
    ScenarioReader twice =
        reader("link.csv", Folders.ROADS + "|a,1,2,1,1,100,10,1,1", "demand_truck.csv", trips(1));
    assertTotal(twice, 1750);
    assertThat(Assignment.of(twice.read()).solve().toString())
        .containsSubsequence("count once: a", "demand_truck.csv", "total time");
    assertThat(warnings(reader("demand.csv", "o_zone_id,d_zone_id,volume,hour|1,2,60,7|1,2,40,8")))
        .contains("repeats an OD pair", "hour");
    assertThat(reader("demand.csv", ",1,2,99|1,0,100,100|2,5,0,5|99,5,100,105").read().trips())
        .isEqualTo(105);
    assertThat(reader("demand.csv", ",1,2,99|1,0,100,100|2,5,0,5|99,5,10,0").read().trips())
        .isEqualTo(225);
  }

  @Test
  void centroidsAndShapesFollowTheFiles() {
    assertTotal(
        reader(
            "link.csv",
            "from_node_id,to_node_id,vdf_fftt,vdf_alpha|1,4,2,0|4,2,2,0|1,3,1,0|3,2,1,0",
            "node.csv",
            "node_id,node_type|1,centroid|2,centroid|3,centroid|4,"),
        400);
    assertThat(
            reader(
                    "link.csv",
                    "from_node_id,to_node_id,directed,vdf_fftt,geometry|1,2,0,1,\"LINESTRING (0 0,"
                        + " 1 5, 2 0)\"")
                .read()
                .network()
                .links()
                .get(1)
                .geometry())
        .isEqualTo("LINESTRING (2 0, 1 5, 0 0)");
  }

  @Test
  void countsByIntervalAddUpOverThePeriod() {
    String quarters =
        "link_id,time_bin,count|a,07:00-07:15,100|a,07:15-07:30,100|a,07:30-07:45,100|a,07:45-08:00,100";
    Path folder =
        Folders.of(
            scratch,
            "c.csv",
            quarters,
            "long.csv",
            quarters + "|a,08:00-09:00,7",
            "gap.csv",
            quarters + "|a,08:30-09:00,7",
            "short.csv",
            quarters + "|b,07:00-07:30,7");
    Scenario town = ScenarioFiles.read(folder);
    assertThat(ObservationFiles.read(folder.resolve("c.csv"), town))
        .singleElement()
        .asString()
        .contains("400");
    assertThat(
            ObservationFiles.read(
                folder.resolve("long.csv"), ScenarioReader.of(folder).period("0700_0800").read()))
        .singleElement()
        .asString()
        .contains("400");
    assertThatThrownBy(() -> ObservationFiles.read(folder.resolve("long.csv"), town))
        .hasMessageContaining("the demand is for 1 hour");
    assertThatThrownBy(() -> ObservationFiles.read(folder.resolve("gap.csv")))
        .hasMessageContaining("line 6");
    assertThatThrownBy(() -> ObservationFiles.read(folder.resolve("short.csv")))
        .hasMessageContaining("cover 0700_0730");
  }

  @Test
  void tntpNamesWhatItLeavesOut() {
    Path folder =
        Folders.of(
            scratch,
            "T_net.tntp",
            "<NUMBER OF NODES> 5|<END OF METADATA>|~ from to capacity length fft b power lanes ;|1"
                + " 2 50 1 10 1 1 2 ;|2 1 0 1 10 1 1 2 ;",
            "T_trips.tntp",
            "Origin 1|2 : 100;",
            "network.xml",
            "<?xml version=\"1.0\"?>|<network>");
    ScenarioReader reader = ScenarioReader.of(folder.resolve("T_net.tntp"));
    assertTotal(reader, 3000);
    assertTotal(reader.capacityPerLane(), 2000);
    assertThat(String.join(" ", reader.read().notes()))
        .contains(
            "lanes is not used", "is 5, and the links name 2", "closed and left out of results: 2");
    assertThatThrownBy(() -> ScenarioFiles.read(folder.resolve("network.xml")))
        .hasMessageContaining("MATSim");
  }
}
