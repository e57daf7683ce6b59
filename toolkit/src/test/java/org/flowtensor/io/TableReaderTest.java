package org.flowtensor.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.ZoneId;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.tensor.Tensor;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tech.tablesaw.api.Table;

/**
 * The Parquet files were written by pyarrow, each with the same three trips; one was then damaged.
 */
class TableReaderTest {
  @TempDir Path folder;

  private static Path foreign(String name) throws URISyntaxException {
    return Path.of(TableReaderTest.class.getResource("foreign/" + name).toURI());
  }

  @ParameterizedTest
  @ValueSource(strings = {"snappy", "zstd", "gzip", "lz4", "none"})
  void parquet(String codec) throws URISyntaxException {
    TableReader reader = TableFiles.reader(foreign("trips-" + codec + ".parquet"));
    assertThatThrownBy(reader::read).hasMessageContaining("column stops holds lists");
    Table table = reader.columns("zip", "zone", "fare", "miles", "shared", "day", "start").read();
    assertThat(table.columns().stream().map(column -> Tables.cell(column, 0)))
        .startsWith("06001", "7", "12.34", "1.5", "true", "2024-03-09");
    assertThat(table.column("miles").isMissing(1)).isTrue();
    Tensor trips =
        Tensor.from(reader.columns("zone", "start").parts(), "zone", "start")
            .bin("start", Duration.ofHours(1), ZoneId.of("America/New_York"))
            .count();
    assertThat(trips.at("7", "2024-03-09", "23:00")).isEqualTo(2);
    assertThat(trips.at("12", "2024-03-10", "03:00")).isEqualTo(1);
    assertThat(trips.at("12", "2024-03-10", "02:00")).isNaN();
    assertThat(reader.columns("zone", "fare").readTensor().values())
        .containsExactly(12.34 + 5, 7.5);
    assertThat(reader.columns("zone").missing("12").read().column(0).countMissing()).isEqualTo(1);
  }

  @Test
  void aDamagedSizeIsRefusedBeforeItFillsTheHeap() {
    assertThatThrownBy(
            () ->
                TableFiles.reader(foreign("huge-dictionary.parquet"))
                    .columns("zip", "zone", "fare", "miles", "shared", "day", "start")
                    .read())
        .hasMessageContaining("more entries than bytes");
  }

  @Test
  void optionsSettleWhatTheFileCannot() throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("a.csv"), "route;date;count\n07;3/4/2016;1,234\n7;4/4/2016;-1\n");
    assertThatThrownBy(() -> TableFiles.read(file)).hasMessageContaining("groups thousands");
    TableReader reader = TableFiles.reader(file).decimalMark('.').text("route").missing("-1");
    assertThatThrownBy(
            () -> Tensor.from(reader.read(), "date").bin("date", Duration.ofDays(1)).count())
        .hasMessageContaining("dayFirst()");
    Table table = reader.dayFirst().read();
    assertThat(table.columns().stream().map(column -> Tables.cell(column, 0)))
        .containsExactly("07", "2016-04-03", "1234");
    assertThat(table.column("count").isMissing(1)).isTrue();
    assertThat(reader.monthFirst().decimalMark(',').read().row(0).getDouble("count"))
        .isEqualTo(1.234);
    assertThatThrownBy(() -> reader.sheet("x").read()).hasMessageContaining("no sheets");
  }

  /** Rows with line breaks in quotes, and lone quotation marks, fall on the cuts between parts. */
  @Test
  void partsGiveWhatTheWholeDoes() throws IOException {
    var random = new SplittableRandom(1);
    var text = new StringBuilder("Trips\r\nzone,note,start,fare\r\n");
    for (int row = 0; row < 40_000; row++) {
      text.append(random.nextInt(9))
          .append(row % 3 == 0 ? ",5\" pipe," : ",\"a \"\"b\"\",\r\n" + "c\n".repeat(40) + "\",")
          .append("2024-01-0" + (1 + random.nextInt(9)) + " 1" + random.nextInt(9) + ":30,")
          .append(random.nextInt(50))
          .append("\r\n");
    }
    Path file = Files.writeString(folder.resolve("many.csv"), text);
    Function<Iterable<Table>, Tensor> fares =
        parts -> Tensor.from(parts, "zone", "start").bin("start", Duration.ofHours(1)).sum("fare");
    assertThat(TableFiles.reader(file).parts()).hasSizeGreaterThan(1);
    assertThat(fares.apply(TableFiles.reader(file).parts()).values())
        .isEqualTo(fares.apply(List.of(TableFiles.read(file))).values());
    Files.writeString(file, text + "X1,,2024-01-01 10:00,3\n");
    assertThatThrownBy(() -> fares.apply(TableFiles.reader(file).parts()))
        .hasMessageContaining(
            "line " + (text.chars().filter(c -> c == '\n').count() + 1) + ": zone is 'X1'");
    assertThat(fares.apply(TableFiles.reader(file).text("zone").parts()).axis("zone").labels())
        .contains("X1");
  }
}
