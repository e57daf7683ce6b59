package org.flowtensor.internal.table;

import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.flowtensor.InputException;
import org.flowtensor.internal.Vectors;
import org.jspecify.annotations.Nullable;

/**
 * Reads a column of dates and times in their usual spellings, as seconds since 1970. Stamps with an
 * offset from UTC are put on the clock of the first such stamp.
 */
public final class Timestamps {
  public static final double DAY = 86_400;
  private static final Pattern CLOCK =
      Pattern.compile(
          "(?i)(?:^|[ T,]+)(\\d{1,2}):(\\d\\d)(?::(\\d\\d(?:[.,]\\d+)?))?"
              + " ?(?:([ap])\\.?m\\.?)?(Z| ?[-+]\\d\\d:?\\d\\d)?$");
  private static final Pattern PART = Pattern.compile("\\d+|\\p{L}+");
  private static final List<String> MONTHS =
      List.of("jan feb mar apr may jun jul aug sep oct nov dec".split(" "));

  private final @Nullable ZoneId zone;

  /**
   * Whether a lone date such as 3/4/2016 may be taken either way, and offsets are evened out, as
   * when only sorting.
   */
  private boolean lenient;

  private List<String> cells = List.of();
  private BiFunction<Integer, String, InputException> error =
      (row, message) -> new InputException(message);

  /** 1 if the day comes before the month, -1 if after, 0 if not yet known. */
  private int dayFirst;

  private double firstOffset = Double.NaN;

  /** Those met, in seconds ahead of UTC. */
  public final Set<Double> offsets = new HashSet<>();

  /**
   * For a column in parts. Stamps with an offset are put on the clock of the zone, if one is given,
   * and else keep their own.
   */
  public Timestamps(@Nullable ZoneId zone) {
    this.zone = zone;
  }

  /** A cell is a date, a time of day, or both. {@code error} places a message at a cell. */
  public static double[] seconds(
      List<String> cells, BiFunction<Integer, String, InputException> error) {
    var stamps = new Timestamps(null);
    stamps.lenient = true;
    return stamps.next(cells, error);
  }

  /** The next part of the column. */
  public double[] next(List<String> part, BiFunction<Integer, String, InputException> fault) {
    cells = part;
    error = fault;
    Map<String, Double> days = new HashMap<>();
    return Vectors.of(
        cells.size(),
        row -> {
          String cell = cells.get(row);
          Matcher clock = CLOCK.matcher(cell);
          boolean timed = clock.find();
          double written =
              (timed ? timeOfDay(clock, row) : 0)
                  + days.computeIfAbsent(
                      (timed ? cell.substring(0, clock.start()) : cell).strip(),
                      date -> date.isEmpty() ? 0 : DAY * day(date, row));
          if (!timed || clock.group(5) == null) {
            return written;
          }
          double offset = offset(clock.group(5));
          offsets.add(offset);
          firstOffset = Double.isNaN(firstOffset) ? offset : firstOffset;
          return written
              - offset
              + (zone == null
                  ? (lenient ? firstOffset : offset)
                  : zone.getRules()
                      .getOffset(Instant.ofEpochSecond((long) Math.floor(written - offset)))
                      .getTotalSeconds());
        });
  }

  private static String dateOf(String cell) {
    return CLOCK.matcher(cell).replaceFirst("").strip();
  }

  private double timeOfDay(Matcher clock, int row) {
    int hour = Integer.parseInt(clock.group(1));
    int minute = Integer.parseInt(clock.group(2));
    double second =
        clock.group(3) == null ? 0 : Double.parseDouble(clock.group(3).replace(',', '.'));
    String half = clock.group(4);
    if (hour > (half == null ? 24 : 12) || minute > 59 || second >= 61) {
      throw unreadable(row);
    }
    return 3600.0 * (half == null ? hour : hour % 12 + (half.equalsIgnoreCase("p") ? 12 : 0))
        + 60.0 * minute
        + second;
  }

  /** The seconds by which a stamp's clock is ahead of UTC. */
  private static double offset(String offset) {
    int written =
        offset.equalsIgnoreCase("Z") ? 0 : Integer.parseInt(offset.strip().replace(":", ""));
    int minutes = written / 100 * 60 + written % 100;
    return 60.0 * minutes;
  }

  private static List<String> parts(String date) {
    return PART.matcher(date.matches("\\d{8}") ? date.replaceFirst("(....)(..)", "$1-$2-") : date)
        .results()
        .map(part -> part.group().toLowerCase(Locale.ROOT))
        .filter(part -> !part.matches("(mon|tue|wed|thu|fri|sat|sun)\\p{L}*|st|nd|rd|th"))
        .toList();
  }

  private double day(String date, int row) {
    List<String> parts = parts(date);
    int[] numbers = parts.stream().mapToInt(Timestamps::number).toArray();
    if (numbers.length != 3 || Arrays.stream(numbers).anyMatch(number -> number < 0)) {
      throw unreadable(row);
    }
    boolean yearFirst = parts.get(0).matches("\\d{4}");
    boolean monthFirst =
        !yearFirst
            && (isWord(parts.get(0))
                || (!isWord(parts.get(1)) && !date.contains(".") && order(row) < 0));
    int year = numbers[yearFirst ? 0 : 2];
    try {
      return (double)
          LocalDate.of(
                  year < 100 ? year + (year < 70 ? 2000 : 1900) : year,
                  numbers[monthFirst ? 0 : 1],
                  numbers[yearFirst ? 2 : monthFirst ? 1 : 0])
              .toEpochDay();
    } catch (DateTimeException e) {
      throw unreadable(row);
    }
  }

  private static boolean isWord(String part) {
    return Character.isLetter(part.charAt(0));
  }

  private static int number(String part) {
    if (isWord(part)) {
      int month = MONTHS.indexOf(part.substring(0, Math.min(3, part.length())));
      return month < 0 ? -1 : month + 1;
    }
    return part.length() > 4 ? -1 : Integer.parseInt(part);
  }

  /**
   * Settles 3/4/2016 by a date such as 13/4/2016. With a single date, the order changes nothing.
   */
  private int order(int row) {
    if (dayFirst == 0) {
      List<List<String>> dates =
          cells.stream()
              .map(Timestamps::dateOf)
              .distinct()
              .map(Timestamps::parts)
              .filter(parts -> parts.size() == 3 && parts.get(0).length() < 3)
              .toList();
      boolean first = dates.stream().anyMatch(parts -> number(parts.get(0)) > 12);
      boolean second = dates.stream().anyMatch(parts -> number(parts.get(1)) > 12);
      if (first == second && (dates.size() > 1 || !lenient)) {
        throw error.apply(
            row,
            "the dates do not show whether '"
                + cells.get(row)
                + "' has the day or the month first. Write them as 2016-04-03, or read them with"
                + " TableFiles.reader(file).dayFirst() or monthFirst().");
      }
      dayFirst = first ? 1 : -1;
    }
    return dayFirst;
  }

  private InputException unreadable(int row) {
    return error.apply(
        row, "'" + cells.get(row) + "' is no date or time of day. Write it as 2016-04-03 07:15.");
  }
}
