package org.flowtensor.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.flowtensor.InputException;
import org.flowtensor.assign.Assignment;
import org.flowtensor.network.LinkAttribute;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.UserClass;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TntpTest {
  private static final String NETWORK =
      """
      <NUMBER OF ZONES> 2
      <NUMBER OF NODES> 2
      <NUMBER OF LINKS> 2
      <END OF METADATA>
      ~ init_node term_node capacity length free_flow_time b power speed toll link_type ;
      1 2 50 3 10 0.5 1 0 0 1 ;
      1 2 75 1 15 0.5 1 0 0 1 ;
      """;
  private static final String TRIPS =
      "<NUMBER OF ZONES> 2\n"
          + "<TOTAL OD FLOW> 100.0\n"
          + "<END OF METADATA>\n"
          + "Origin 1\n"
          + "1 : 0; 2 : 100.0;\n";

  @TempDir Path folder;

  private Scenario read(String network, String trips) throws IOException {
    Files.writeString(folder.resolve("Two_trips.tntp"), trips);
    return ScenarioFiles.read(Files.writeString(folder.resolve("Two_net.tntp"), network));
  }

  private static double firstFlow(Scenario scenario) {
    return Assignment.of(scenario).gap(1e-13).solve().linkFlow()[0];
  }

  @Test
  void readsTheOdditiesOfPublicFiles() throws IOException {
    String odd =
        "<SOME TAG> x\n"
            + "<END OF METADATA> ~\tTail\tHead\tCapacity (veh/h)\tLength (ft)\tFree Flow Time (min)"
            + "\tB\tPower\tLanes\tCritical speed\n"
            + "1\t2000000000\t5.0e+001\t3\t10\t.5\t1\t4\t9;\n"
            + "1 2000000000 75 1 15 0.5 1 4 9\n";
    Scenario scenario = read(odd, "Origin 1\n2000000000:60 2000000000 : 40");
    assertThat(firstFlow(scenario)).isCloseTo(75, within(1e-9));
    assertThat(scenario.network().values(LinkAttribute.TOLL)).containsOnly(0);
  }

  @Test
  void tollsAndDistanceCountOnlyWhenWeighted() throws IOException {
    String tolled = NETWORK.replace("10 0.5 1 0 0", "10 0.5 1 0 4");
    assertThat(firstFlow(read(tolled, TRIPS))).isCloseTo(75, within(1e-9));
    assertThat(firstFlow(read("<TOLL FACTOR> 0.5\n<DISTANCE FACTOR> 1\n" + tolled, TRIPS)))
        .isCloseTo(55, within(1e-9));
  }

  @Test
  void eachTripFileIsAClass() throws IOException {
    Files.writeString(folder.resolve("Two_trips_trucks.tntp"), TRIPS);
    assertThat(read(NETWORK, TRIPS).classes())
        .extracting(UserClass::name)
        .containsExactly("Two_trips", "Two_trips_trucks");
    assertThat(firstFlow(ScenarioFiles.read(folder))).isCloseTo(125, within(1e-9));
  }

  @Test
  void aFileCutAnywhereGivesOurErrorOrTheWholeAnswer() throws IOException {
    for (int cut = 0; cut < NETWORK.length() + TRIPS.length(); cut++) {
      try {
        Scenario scenario =
            cut < NETWORK.length()
                ? read(NETWORK.substring(0, cut), TRIPS)
                : read(NETWORK, TRIPS.substring(0, cut - NETWORK.length()));
        assertThat(firstFlow(scenario)).as("cut at %d", cut).isCloseTo(75, within(1e-9));
      } catch (InputException e) {
        assertThat(e.getMessage())
            .containsPattern(
                cut < NETWORK.length()
                    ? "Two_net.tntp, line"
                    : "Two_trips.tntp, line|has no trips");
      }
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "75 1 15|75 15|line 7: the row has 9 fields",
        "2 75|2 -75|line 7: capacity is -75",
        "1 15|1 NaN|line 7: free-flow time is 'NaN'",
        "1 2 75|1 9 75|line 7: node 9 is unknown",
        "15 0.5|15 0,5|line 7: B is '0,5'",
        "2 : 100.0|7 : 100.0|line 5: zone 7 is not in the network",
        "2 : 100.0|2 : -100|line 5: a number of trips is -100"
      })
  void aBadValueNamesItsLine(String good, String bad, String message) {
    assertThatThrownBy(() -> read(NETWORK.replace(good, bad), TRIPS.replace(good, bad)))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(message);
  }
}
