package org.flowtensor.io;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.DoubleFunction;
import java.util.function.Function;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.estimate.Observation;
import org.flowtensor.internal.display.Text;
import org.flowtensor.io.internal.text.TextFile;
import org.flowtensor.io.internal.text.TextTable;
import org.flowtensor.network.Links;
import tech.tablesaw.api.Table;

/**
 * Reads counts and other observations. Counts need {@code from_node_id}, {@code to_node_id} (or
 * else {@code link_id}) and {@code count}. A {@code measurement_type} column brings in the other
 * kinds, as in GMNS's {@code measurement.csv}.
 */
public final class ObservationFiles {
  private ObservationFiles() {}

  /** Reads a CSV file. */
  public static List<Observation> read(Path file) {
    return read(
        TextTable.read(
            file, new ArrayList<>(), "from_node_id", "link_id", "measurement_type", "count"));
  }

  /** Takes a Tablesaw table with the same columns. */
  public static List<Observation> fromTable(Table table) {
    return read(TextTable.of("observation", table));
  }

  private static List<Observation> read(TextTable table) {
    int[] values = table.columns("count", "count1", "travel_time", "share");
    if (values.length == 0) {
      table.required("count");
    }
    if (table.size() == 0) {
      throw new InputException(table.source() + " has a header but no observations; add them.");
    }
    List<Observation> all = new ArrayList<>();
    for (int row = 0; row < table.size(); row++) {
      List<Observation> own = observations(table, row);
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

  private static List<Observation> observations(TextTable table, int row) {
    double count = table.amount(row, table.column("count", "count1"));
    double time = table.amount(row, table.column("travel_time"));
    Function<String, String> id = column -> table.id(row, table.required(column));
    String type = table.text(row, table.column("measurement_type")).toLowerCase(Locale.ROOT);
    return switch (type) {
      case "", "link" -> {
        boolean byId =
            table.column("link_id") >= 0 && table.text(row, table.column("from_node_id")).isEmpty();
        Links link =
            byId
                ? Links.id(id.apply("link_id"))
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
