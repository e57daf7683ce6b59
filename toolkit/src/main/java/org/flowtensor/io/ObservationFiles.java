package org.flowtensor.io;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.DoubleFunction;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.estimate.Observation;
import org.flowtensor.internal.display.Text;
import org.flowtensor.io.internal.demand.CountIntervals;
import org.flowtensor.io.internal.text.Headers;
import org.flowtensor.io.internal.text.Span;
import org.flowtensor.io.internal.text.TextFile;
import org.flowtensor.io.internal.text.TextTable;
import org.flowtensor.network.Links;
import org.flowtensor.network.Network;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.internal.Scenery;
import org.jspecify.annotations.Nullable;
import tech.tablesaw.api.Table;

/**
 * Reads counts and other observations. Counts need {@code from_node_id}, {@code to_node_id} (or
 * else {@code link_id}) and {@code count}. A {@code measurement_type} column brings in the other
 * kinds, as in GMNS's {@code measurement.csv}. Rows for the intervals or the lanes of one place add
 * up, and their travel times are averaged.
 */
public final class ObservationFiles {
  private static final Headers HEADERS =
      new Headers(
          Map.of(
              "from_node_id",
              "(a|from)_?(node)?(id)?",
              "to_node_id",
              "(b|to)_?(node)?(id)?",
              "link_id",
              "link(id)?"),
          Map.of(),
          Set.of());
  private static final String[] COUNT = {
    "count", "count1", "obs_volume", "obs_count", "observed", "counts", "volume", "flow"
  };

  private ObservationFiles() {}

  /**
   * The observations in a CSV file with the columns described above.
   *
   * @throws InputException if it has no rows, lacks a required column, or has a faulty row
   */
  public static List<Observation> read(Path file) {
    return read(table(file), null, Double.NaN, null);
  }

  /**
   * The same for a scenario's period: counts by interval are cut to its times if its files state
   * them, and must cover its hours.
   */
  public static List<Observation> read(Path file, Scenario scenario) {
    Scenery.Stated stated = Scenery.stated(scenario.network());
    Span period = Span.parse(stated.period()).orElse(null);
    return read(
        table(file),
        period,
        period == null ? 60 * stated.hours() : period.minutes(),
        scenario.network());
  }

  private static TextTable table(Path file) {
    return TextTable.parse(
        file,
        TextFile.read(file, new ArrayList<>()),
        HEADERS,
        "from_node_id",
        "link_id",
        "measurement_type",
        "count");
  }

  /** Takes a Tablesaw table with the same columns. */
  public static List<Observation> fromTable(Table table) {
    return read(TextTable.of("observation", table).with(HEADERS), null, Double.NaN, null);
  }

  private static List<Observation> read(
      TextTable table, @Nullable Span period, double minutes, @Nullable Network network) {
    Set<List<String>> parallel = parallel(table, network);
    int counts = countColumn(table);
    int[] values =
        IntStream.concat(
                IntStream.of(counts).filter(c -> c >= 0),
                Arrays.stream(table.columns("travel_time", "share")))
            .toArray();
    if (values.length == 0) {
      table.required("count");
    }
    if (table.size() == 0) {
      throw new InputException(table.source() + " has a header but no observations; add them.");
    }
    List<Observation> all = new ArrayList<>();
    for (List<Integer> rows : new CountIntervals(table).groups(period, minutes)) {
      int row = rows.get(0);
      // A table of links has counts for only some of them.
      if (counts >= 0
          && table.keys().get(counts).equals("obs_volume")
          && !(table.number(row, counts) >= 0)) {
        continue;
      }
      List<Observation> own = observations(table, rows, parallel);
      if (own.isEmpty()) {
        throw table.error(row, table.name(values[0]) + " is blank; fill it in or remove the row.");
      }
      double deviation = table.amount(row, table.column("deviation"));
      if (deviation == 0) {
        throw table.error(row, "deviation is 0; it must be positive.");
      }
      boolean ceiling =
          table.flag(row, table.column("upper_bound_flag", "upper_bound_flag1")).orElse(false);
      for (Observation each : own) {
        Observation weighed = Double.isNaN(deviation) ? each : each.deviation(deviation);
        all.add(
            (ceiling ? weighed.asCeiling() : weighed)
                .source(table.place(row))
                .detector(table.optionalId(row, table.column("detector")))
                .period(table.text(row, table.column("period"))));
      }
    }
    return List.copyOf(all);
  }

  private static List<String> key(TextTable table, int row) {
    return Stream.of("from_node_id", "to_node_id", "link_id")
        .map(name -> table.optionalId(row, table.column(name)))
        .toList();
  }

  /**
   * The ends and ids of links that share their ends with another, in the network or else in the
   * table. Only there is an id trusted beside the nodes.
   */
  private static Set<List<String>> parallel(TextTable table, @Nullable Network network) {
    Stream<List<String>> links =
        network == null
            ? IntStream.range(0, table.size()).mapToObj(row -> key(table, row))
            : network.links().stream().map(link -> List.of(link.from(), link.to(), link.id()));
    return links
        .distinct()
        .filter(key -> !key.contains(""))
        .collect(Collectors.groupingBy(key -> key.subList(0, 2)))
        .values()
        .stream()
        .filter(same -> same.size() > 1)
        .flatMap(List::stream)
        .collect(Collectors.toSet());
  }

  /** Beside travel times, a volume may be a result, so it is no count. */
  private static int countColumn(TextTable table) {
    return table.column(
        Arrays.copyOf(COUNT, COUNT.length - (table.column("travel_time", "share") < 0 ? 0 : 2)));
  }

  private static double sum(TextTable table, List<Integer> rows, int column) {
    List<Integer> blank =
        rows.stream().filter(row -> Double.isNaN(table.amount(row, column))).toList();
    if (!blank.isEmpty() && blank.size() < rows.size()) {
      throw table.error(
          blank.get(0),
          table.name(column) + " is blank, so this place's intervals do not add up; fill it in.");
    }
    return rows.stream().mapToDouble(row -> table.amount(row, column)).sum();
  }

  private static List<Observation> observations(
      TextTable table, List<Integer> rows, Set<List<String>> parallel) {
    int row = rows.get(0);
    double count = sum(table, rows, countColumn(table));
    double time = sum(table, rows, table.column("travel_time")) / rows.size();
    Function<String, String> id = column -> table.id(row, table.required(column));
    String type = table.text(row, table.column("measurement_type")).toLowerCase(Locale.ROOT);
    return switch (type) {
      case "", "link" -> {
        boolean byId =
            table.column("link_id") >= 0 && table.text(row, table.column("from_node_id")).isEmpty();
        List<String> key = key(table, row);
        Links link =
            byId
                ? Links.id(id.apply("link_id"))
                : parallel.contains(key)
                    ? Links.where(each -> key.equals(List.of(each.from(), each.to(), each.id())))
                    : Links.fromTo(id.apply("from_node_id"), id.apply("to_node_id"));
        yield Stream.concat(
                given(count, value -> Observation.count(link, value)),
                given(time, value -> Observation.linkTime(link, value)))
            .toList();
      }
      case "od" ->
          given(
                  time,
                  value -> Observation.odTime(id.apply("o_zone_id"), id.apply("d_zone_id"), value))
              .toList();
      case "share" -> {
        double share = table.amount(row, table.required("share"));
        if (share > 1) {
          throw table.error(row, "share is " + Text.exact(share) + "; it must be at most 1.");
        }
        yield given(
                share,
                value -> Observation.share(id.apply("o_zone_id"), id.apply("d_zone_id"), value))
            .toList();
      }
      case "production" ->
          given(count, value -> Observation.production(id.apply("o_zone_id"), value)).toList();
      case "attraction" ->
          given(count, value -> Observation.attraction(id.apply("d_zone_id"), value)).toList();
      default ->
          throw table.error(
              row,
              "measurement_type is "
                  + TextFile.quote(type)
                  + "; use link, od, share, production or attraction.");
    };
  }

  private static Stream<Observation> given(double value, DoubleFunction<Observation> make) {
    return Double.isNaN(value) ? Stream.empty() : Stream.of(make.apply(value));
  }
}
