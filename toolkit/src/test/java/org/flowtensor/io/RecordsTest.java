package org.flowtensor.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.flowtensor.InputException;
import org.flowtensor.choice.ChoiceModel;
import org.flowtensor.choice.Choices;
import org.flowtensor.decompose.TensorForecast;
import org.flowtensor.dynamic.DetectorData;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tech.tablesaw.api.Table;

/** Tables as people save them. In a file's text, a bar stands for a line break. */
class RecordsTest {
  @TempDir Path folder;

  private Path file(String text) throws IOException {
    return Files.writeString(
        Files.createTempFile(folder, "table", ".csv"), text.replace('|', '\n') + "\n");
  }

  private Tensor tensor(String text) throws IOException {
    return TensorFiles.read(file(text));
  }

  @Test
  void speedsAverageAndCountsAddUp() throws IOException {
    String rows = "|A,08:00,60|A,08:05,62|B,08:00,50|B,08:00,52";
    assertThat(tensor("sensor,time,AvgSpeed" + rows).values())
        .containsExactly(60, 62, 51, Double.NaN);
    Tensor counts = tensor("sensor,time,count" + rows);
    assertThat(counts.values()).containsExactly(60, 62, 102, 0);
    assertThat(counts.notes()).anyMatch(note -> note.contains("1 repeat"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        ",400001,400017",
        "time,400001,400017",
        "timestamp,north,south",
        "Zeitstempel,400001,400017"
      })
  void aWideSheet(String header) throws IOException {
    Path file = file(header + "|2012-03-01 00:05:00,62.5,|2012-03-01 00:00:00,64.5,67.5");
    assertThat(TensorFiles.read(file).values()).containsExactly(64.5, 67.5, 62.5, Double.NaN);
    assertThat(TableFiles.read(file).rowCount()).isEqualTo(2);
  }

  /** Tablesaw trims control characters off a column's name. */
  @Test
  void namesThatDifferOnlyUnseen() throws IOException {
    String text = "mode,mode\1,value|a,b,1|c,d,2";
    assertThat(TableFiles.read(file(text)).columnCount()).isEqualTo(3);
    assertThatThrownBy(() -> tensor(text))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("appears twice");
    assertThat(tensor("zone,mode,value|1,a,1|1,a\1,2").toString()).contains("(1)");
  }

  @Test
  void stampsWithOffsetsCountAtTheTimeThatTheyShow() throws IOException {
    Table trips =
        TableFiles.read(
            file(
                "z,start|A,2024-11-02 08:30:00-04:00|A,2024-11-04 08:30:00-05:00|,2024-11-04"
                    + " 09:00"));
    Tensor counts =
        Tensor.from(trips, "z", "start").bin("start", Duration.ofHours(1)).skipUnlabelled().count();
    assertThat(counts.sumTo("time").at("08:00")).isEqualTo(counts.total()).isEqualTo(2);
    assertThat(counts.notes()).anyMatch(note -> note.contains("1 record with a blank"));
    assertThatThrownBy(() -> TensorForecast.of(counts, "time", "day"))
        .hasMessageContaining("slowest first");
  }

  @Test
  void aWideSheetLosesItsMeans() throws IOException {
    assertThat(tensor("sensor,22:00,23:00,Average|A,50,60,55|B,40,44,42|Mean,45,52,48.5").values())
        .containsExactly(50, 60, 40, 44);
  }

  @Test
  void aWideSheetRefusesRepeats() {
    assertThatThrownBy(() -> tensor("station,7,8|A,1,2|A,3,4")).hasMessageContaining("line 3");
    assertThatThrownBy(() -> tensor("station,7,7|A,1,2|B,3,4")).hasMessageContaining("column 3");
  }

  @Test
  void totalsAreKnownByTheirSums() throws IOException {
    assertThat(tensor("station,hour,trips|A,7,2|A,8,3|A,Total,5|B,7,1|B,8,2|B,Total,3").values())
        .containsExactly(2, 3, 1, 2);
    assertThat(tensor("station,7,8,Total|A,2,3,5|B,1,2,3|Total,3,5,8").values())
        .containsExactly(2, 3, 1, 2);
    Tensor brands = tensor("brand,trips|Shell,2|Total,7");
    assertThat(brands.total()).isEqualTo(9);
    assertThat(brands.notes()).anyMatch(note -> note.contains("not the sums"));
  }

  @Test
  void whatWeWriteComesBackWhole() {
    Tensor ours =
        Tensor.of(new double[] {1, 2, 1, 2}, Axis.of("=x", "a", "Total"), Axis.of("@k", "c", "d"));
    TensorFiles.write(ours, folder.resolve("ours.csv"));
    assertThat(TensorFiles.read(folder.resolve("ours.csv")).axes()).isEqualTo(ours.axes());
  }

  @Test
  void idsKeepTheirDigits() throws IOException {
    Table table =
        TableFiles.read(
            file("home,station,month,share|06001400100,5329.10,01,0.10|06001400200,5329.1,02,0.1"));
    assertThat(Tensor.from(table, "home", "station").count().axes())
        .containsExactly(
            Axis.of("home", "06001400100", "06001400200"), Axis.of("station", "5329.10", "5329.1"));
    assertThat(table.intColumn("month").sum() + table.doubleColumn("share").sum())
        .isCloseTo(3.2, within(1e-12));
  }

  @Test
  void datesAreSortedOrSaidNotToBe() throws IOException {
    assertThat(tensor("date,trips|1/10/2021,1|1/2/2021,2|12/31/2020,3").values())
        .containsExactly(3, 2, 1);
    assertThat(tensor("date,trips|1/10/2021,1|1/2/2021,2").notes())
        .anyMatch(note -> note.contains("order met"));
  }

  @Test
  void whatAnAxisLeavesOutIsNoted() throws IOException {
    assertThat(
            tensor("day,from,to,trips|2021-03-01,A,B,1|2021-03-02,B,C,1|2021-03-04,A,C,1").notes())
        .anyMatch(note -> note.contains("after 2021-03-02"))
        .anyMatch(note -> note.contains("from and to"));
    assertThat(tensor("day,trips|2021-01-01,1|2021-02-01,1|2021-03-01,1").notes()).isEmpty();
  }

  @Test
  void stampsAreBinnedWithNoGaps() throws IOException {
    Table trips =
        TableFiles.read(
            file(
                "start,from,to|2021-03-01 08:10:00,A,B|2021-03-02 08:20:00,B,C|2021-03-04"
                    + " 17:05:00,A,C"));
    Tensor od =
        Tensor.from(trips, "from", "to", "start")
            .sameLabels("from", "to")
            .bin("start", Duration.ofHours(1))
            .count();
    assertThat(od.shape()).containsExactly(3, 3, 4, 24);
    assertThat(od.get(0, 2, 3, 17)).isEqualTo(1);
    assertThat(od.notes()).singleElement().asString().contains("1 of the 4 days");
  }

  @Test
  void binsFollowTheClockOfAZone() throws IOException {
    Table trips =
        TableFiles.read(
            file(
                "id,start|a,2021-03-14T06:30:00Z|a,2021-03-14T07:30:00Z|a,2021-11-07T05:30:00Z|a,2021-11-07T06:30:00Z"));
    Tensor counts =
        Tensor.from(trips, "id", "start")
            .bin("start", Duration.ofHours(1), ZoneId.of("America/New_York"))
            .count();
    assertThat(Arrays.copyOf(counts.values(), 4)).containsExactly(0, 1, Double.NaN, 1);
    assertThat(counts.select("day", "2021-11-07").get(0, 1)).isEqualTo(2);
    assertThat(counts.notes()).anyMatch(note -> note.contains("both passes"));
  }

  @Test
  void wordsMatchInAnyCaseAndNaIsMissing() throws IOException {
    var model =
        ChoiceModel.of().alternative("car", "1 - 2 * (pass == 'true')").alternative("bus", "0");
    assertThat(
            model
                .predict(Choices.wide(TableFiles.read(file("id,pass|1,TRUE|2,True|3,false"))))
                .share("car"))
        .isCloseTo((2 + Math.E) / (1 + Math.E) / 3, within(1e-12));
    Table table = TableFiles.read(file("region,pass|EU,true|NA,NA"));
    assertThat(table.stringColumn("region").countMissing()).isZero();
    assertThatThrownBy(() -> model.predict(Choices.wide(table))).hasMessageContaining("missing");
  }

  private DetectorData detector(String times) throws IOException {
    return DetectorData.of(
        TableFiles.read(
            file(
                "detector,date,count,speed,time"
                    + (" " + times).replace(" ", "|a,2024-03-04,400,55,"))));
  }

  @Test
  void numbersThatAreNoSecondsAreRefused() throws IOException {
    assertThatThrownBy(() -> detector("0.3125 0.34375 0.375"))
        .hasMessageContaining("days or hours");
    assertThatThrownBy(() -> detector("730 745 800 815")).hasMessageContaining("hours and minutes");
    assertThat(detector("0 300 900 1200").interval()).isEqualTo(300);
  }

  @Test
  void aZippedTable() throws IOException {
    Path file = folder.resolve("trips.csv.zip");
    try (var zip = new ZipOutputStream(Files.newOutputStream(file))) {
      zip.putNextEntry(new ZipEntry("__MACOSX/._trips.csv"));
      zip.putNextEntry(new ZipEntry("trips.csv"));
      zip.write("zone,trips\n1,2\n2,5\n".getBytes(StandardCharsets.UTF_8));
    }
    assertThat(TensorFiles.read(file).values()).containsExactly(2, 5);
  }

  @Test
  void aLineOverTheLimitIsRefusedWhereverItEnds() {
    assertThatThrownBy(() -> tensor("a,value|" + "x".repeat(17_000_000) + ",1"))
        .hasMessageContaining("line 2")
        .hasMessageContaining("16 MiB");
  }
}
