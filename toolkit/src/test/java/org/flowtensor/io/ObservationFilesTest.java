package org.flowtensor.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.flowtensor.InputException;
import org.flowtensor.estimate.Observation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ObservationFilesTest {
  private static final String HEADER =
      "measurement_type,o_zone_id,d_zone_id,link_id,from_node_id,to_node_id,count1,travel_time,upper_bound_flag\n";

  @TempDir Path folder;

  private List<Observation> read(String rows) throws IOException {
    return ObservationFiles.read(Files.writeString(folder.resolve("m.csv"), HEADER + rows));
  }

  @Test
  void readsEveryKind() throws IOException {
    assertThat(
            read(
                "link,,,76,1,2,30.5,4,0\n"
                    + ",,,b,,,7,,true\n"
                    + "production,3.0,,,,,9,,\n"
                    + "attraction,,4,,,,8,,\n"
                    + "OD,3,4,,,,,12,\n"))
        .extracting(Observation::toString)
        .containsExactly(
            "count 30.5 at link from node 1 to node 2",
            "link_time 4 at link from node 1 to node 2",
            "count ≤ 7 at link with id 'b'",
            "production 9 at zone 3",
            "attraction 8 at zone 4",
            "od_time 12 at zone 3 to 4");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "link,,,,1,2,-3,,|count1 is -3",
        "link,,,,1,2,,,|count1 is blank",
        "turn,,,,1,2,3,,|'turn'",
        "production,,,,,,3,,|o_zone_id is blank",
        "link,,,,1,2,3,,maybe|'maybe'"
      })
  void aBadRowIsNamed(String row, String message) {
    assertThatThrownBy(() -> read(row))
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll("m.csv, line 2", message);
  }
}
