package org.flowtensor.io.internal.text;

import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.Sheet;
import org.flowtensor.InputException;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.display.Text;
import org.jspecify.annotations.Nullable;

/** The named sheet of an xlsx file, or its only one with cells, as the text of a CSV file. */
final class Workbook {
  /** The built-in formats of dates and times, which a workbook does not spell out. */
  private static final Set<Integer> TIMES = Set.of(14, 15, 16, 17, 18, 19, 20, 21, 22, 45, 46, 47);

  private Workbook() {}

  static String text(Path file, String wanted) throws IOException {
    Map<String, String> sheets = new LinkedHashMap<>();
    try (var book = new ReadableWorkbook(file.toFile(), new ReadingOptions(true, false))) {
      for (Sheet sheet : book.getSheets().toList()) {
        var text = new CsvText(file);
        try (Stream<Row> rows = sheet.openStream()) {
          rows.forEach(row -> text.add(row.getRowNum(), row.stream().map(Workbook::shown)));
        }
        if (!text.toString().matches("[\",\\s]*+")) {
          sheets.put(sheet.getName(), text.toString());
        }
      }
    }
    if (!wanted.isEmpty()) {
      String text = sheets.get(wanted);
      if (text == null) {
        throw Checks.unknown("sheet with cells", wanted, sheets.keySet());
      }
      return text;
    }
    if (sheets.size() != 1) {
      throw new InputException(
          file
              + " has "
              + sheets.size()
              + " sheets with cells, "
              + sheets.keySet()
              + ". Name one, with TableFiles.reader(file).sheet(name).");
    }
    return sheets.values().iterator().next();
  }

  private static String shown(@Nullable Cell cell) {
    if (cell == null || cell.getValue() == null) {
      return "";
    }
    if (!(cell.getValue() instanceof BigDecimal number)) {
      return cell.getValue().toString();
    }
    String format =
        Objects.requireNonNullElse(cell.getDataFormatString(), "")
            .replaceAll("\"[^\"]*\"|\\[[^\\]]*]|\\\\.", "");
    if (format.matches("(?i).*([ydh]|:mm).*")
        || (cell.getDataFormatId() != null && TIMES.contains(cell.getDataFormatId()))) {
      LocalDateTime moment = cell.asDate().plusNanos(500_000_000).withNano(0);
      if (number.doubleValue() >= 1
          && number.doubleValue() < 2
          && !format.matches("(?i).*[yd].*")) {
        return (24 + moment.getHour()) + moment.toLocalTime().toString().substring(2);
      }
      return number.doubleValue() < 1
          ? moment.toLocalTime().toString()
          : format.matches("(?i).*h.*") || moment.toLocalTime().toSecondOfDay() > 0
              ? CsvText.stamp(moment)
              : moment.toLocalDate().toString();
    }
    String plain = Text.exact(number.doubleValue());
    // A format of zeros alone is how a spreadsheet keeps the leading zeros of an id.
    return format.matches("0{2,}") && plain.matches("\\d+")
        ? "0".repeat(Math.max(0, format.length() - plain.length())) + plain
        : plain;
  }
}
