package org.flowtensor.io.internal.gmns;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.internal.DemandNames;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Card;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.internal.display.Text;
import org.flowtensor.io.internal.Conventions;
import org.flowtensor.io.internal.demand.DemandFiles;
import org.flowtensor.io.internal.text.TextFile;
import org.flowtensor.io.internal.text.TextTable;
import org.flowtensor.network.Link;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.UserClass;
import org.flowtensor.network.internal.Scenery;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.IntColumn;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;
import tech.tablesaw.columns.Column;

/**
 * What a scenario has and GMNS has no place for: weights, classes, bars and centroids. A folder
 * that we wrote keeps them in {@code class.csv} and in columns of its own, which other tools pass
 * over. The column {@code flowtensor_format} of {@code config.csv} marks such a folder.
 */
final class GmnsExtras {
  static final String MARK = "flowtensor_format";
  private static final String DIFFERING =
      Card.WARNING + "Columns for TAPLite that differ from ours, and are not used";
  static final int VERSION = 2;
  static final String CLASSES = "class.csv";

  private GmnsExtras() {}

  /** Whether a {@code config.csv} is ours. */
  static boolean marks(Setting config) {
    double version = config.amount(Double.NaN, MARK);
    if (version > VERSION) {
      throw config.error(
          "the folder has format "
              + Text.exact(version)
              + ", and this FlowTensor reads up to "
              + VERSION
              + ". Use a newer one.");
    }
    return !Double.isNaN(version);
  }

  /** {@code km} is the length of the scenario's unit; NaN if that is not known. */
  static Table config(Scenario scenario, double km) {
    Scenery.Stated stated = Scenery.stated(scenario.network());
    return Table.create(
        "config",
        StringColumn.create("dataset_name", scenario.name()),
        StringColumn.create("long_length", Double.isNaN(km) ? "" : "km"),
        StringColumn.create("speed", "kph"),
        StringColumn.create("version_number", "0.96"),
        IntColumn.create(MARK, new int[] {VERSION}),
        DoubleColumn.create("toll_weight", scenario.tollWeight()),
        DoubleColumn.create("distance_weight", scenario.distanceWeight() / LinkRow.orElse(km, 1)),
        StringColumn.create("notes", String.join("\n", Conventions.provenance(scenario))),
        StringColumn.create("crs", stated.crs()),
        StringColumn.create("time_period", stated.period()),
        DoubleColumn.create("period_hours", stated.hours()));
  }

  /** A class's weight is blank where it is the scenario's. */
  static Table classes(Scenario scenario, double km) {
    List<UserClass> classes = scenario.classes();
    int count = classes.size();
    DoubleBinaryOperator own = (weight, common) -> weight == common ? Double.NaN : weight;
    return Table.create(
        "class",
        Tables.text("class", count, k -> classes.get(k).name()),
        StringColumn.create("demand_file", DemandNames.of(scenario.classes().size())),
        Tables.numbers("car_units", count, k -> classes.get(k).carUnits()),
        Tables.numbers(
            "toll_weight",
            count,
            k -> own.applyAsDouble(scenario.tollWeight(classes.get(k)), scenario.tollWeight())),
        Tables.numbers(
            "distance_weight",
            count,
            k ->
                own.applyAsDouble(
                        scenario.distanceWeight(classes.get(k)), scenario.distanceWeight())
                    / LinkRow.orElse(km, 1)));
  }

  /** What TAPLite calls a class. It matches names in part, so none may lie within another. */
  static String code(int position) {
    return "m" + (position + 1) + "x";
  }

  /** The classes again, for TAPLite. */
  static Table modeTypes(Scenario scenario, double km) {
    List<UserClass> classes = scenario.classes();
    int count = classes.size();
    double[] valueOfTime =
        Vectors.of(count, k -> Math.min(1e12, 60 / scenario.tollWeight(classes.get(k))));
    return Table.create(
        "mode_type",
        IntColumn.indexColumn("mode_type_id", count, 1),
        Tables.text("mode_type", count, GmnsExtras::code),
        Tables.text("name", count, k -> classes.get(k).name()),
        DoubleColumn.create("vot", valueOfTime),
        Tables.numbers("pce", count, k -> classes.get(k).carUnits()),
        Tables.numbers("occ", count, k -> 1),
        Tables.numbers(
            "operating_cost",
            count,
            k ->
                scenario.distanceWeight(classes.get(k))
                    / LinkRow.orElse(km, 1)
                    * GmnsUnits.KM_PER_MILE
                    * valueOfTime[k]
                    / 60),
        StringColumn.create("demand_file", DemandNames.of(count)),
        Tables.numbers("dedicated_shortest_path", count, k -> 1));
  }

  /**
   * For TAPLite: one hour, since capacities cover the period, and the first node that is no
   * centroid.
   */
  static Table settings(String firstThrough) {
    return Table.create(
        "settings",
        Stream.of(
                "number_of_iterations=100",
                "number_of_processors=4",
                "demand_period_starting_hours=7",
                "demand_period_ending_hours=8",
                "first_through_node_id=" + firstThrough,
                "base_demand_mode=0",
                "route_output=0")
            .<Column<?>>map(
                text ->
                    StringColumn.create(
                        text.substring(0, text.indexOf('=')),
                        text.substring(text.indexOf('=') + 1)))
            .toList());
  }

  /** Tallies the rows whose columns for TAPLite were not edited along with ours. */
  static void checkCopies(LinkRow link) {
    for (String name : List.of("fftt", "alpha", "beta")) {
      if (link.text("vdf_formula").isEmpty()
          && Math.abs(link.amount("vdf_" + name) - link.amount("VDF_" + name + "1"))
              > 1e-6 * link.amount("VDF_" + name + "1")) {
        link.count(DIFFERING, "vdf_" + name);
      }
    }
    if ((link.columns("allowed_use").length > 0
            && link.text("allowed_use").isEmpty() != link.text("barred_classes").isEmpty())
        || !link.text("allowed_use").matches("|only;(m\\d+x;?)*")) {
      link.count(DIFFERING, "allowed_use");
    }
    link.columns("vdf_length_mi conic_a conic_b");
  }

  /** A function other than BPR may not use the capacity, and then the link needs none. */
  static boolean neverFills(LinkRow link) {
    return !link.text("vdf_formula").isEmpty() && link.amount("capacity") == Conventions.NEVER_FULL;
  }

  /** The rows of {@code class.csv}, from 1, whose classes may not use a link. */
  static String barred(Scenario scenario, Link link) {
    return IntStream.range(0, scenario.classes().size())
        .filter(k -> !scenario.classes().get(k).mayUse(link))
        .mapToObj(k -> Integer.toString(k + 1))
        .collect(Collectors.joining(" "));
  }

  /** Adds the classes of {@code class.csv}, with their trips and without their bars. */
  static void readClasses(Folder folder, DemandFiles demand, GmnsClasses classes) {
    TextTable table = folder.table(CLASSES, "demand_file").orElseThrow();
    for (int row = 0; row < table.size(); row++) {
      String name = table.id(row, table.required("demand_file"));
      Optional<Path> file = folder.take(name);
      if (file.isEmpty()) {
        throw table.error(
            row,
            "the folder has no file "
                + TextFile.quote(name)
                + "; restore it, or correct the name.");
      }
      table.id(row, table.required("class"));
      UserClass own =
          demand.read(List.of(file.get()), id -> true)[0].name(
              table.text(row, table.required("class")));
      double units = table.amount(row, table.column("car_units"));
      double toll = table.amount(row, table.column("toll_weight"));
      double distance = table.amount(row, table.column("distance_weight"));
      own = Double.isNaN(units) ? own : own.carUnits(units);
      own = Double.isNaN(toll) ? own : own.tollWeight(toll);
      classes.add(
          Double.isNaN(distance) ? own : own.distanceWeight(distance),
          new ToolSettings.Mode(
              own.name(),
              List.of(
                  code(row),
                  table.size() == 1 ? "car" : code(row),
                  own.name().toLowerCase(Locale.ROOT)),
              Double.NaN,
              1,
              0));
    }
    if (table.size() == 0) {
      throw new InputException(table.source() + " has a header but no classes; add one.");
    }
  }

  /** What tells a link from others, also after it has been edited. */
  static List<String> key(Link link) {
    return List.of(link.id(), link.from(), link.to());
  }

  static Scenario withSettings(Scenario scenario, Setting config) {
    String name = config.text("dataset_name");
    double toll = config.amount(Double.NaN, "toll_weight");
    double distance = config.amount(Double.NaN, "distance_weight");
    Scenario weighted =
        Double.isNaN(toll)
            ? Conventions.ignoringFileTolls(scenario)
            : scenario.withTollWeight(toll);
    weighted = Double.isNaN(distance) ? weighted : weighted.withDistanceWeight(distance);
    return weighted
        .withName(name.isEmpty() ? scenario.name() : name)
        .addNotes(
            List.of(
                "config.csv gives the weights "
                    + Text.exact(weighted.tollWeight())
                    + " minutes a unit of toll, "
                    + Text.exact(weighted.distanceWeight())
                    + " a km."))
        .addNotes(config.text("notes").lines().toList());
  }

  /** The scenario, with a warning if the copy of its classes for TAPLite was edited alone. */
  static Scenario checked(Scenario scenario, List<Setting> copies) {
    List<UserClass> classes = scenario.classes();
    boolean differs =
        copies.size() == classes.size()
            && IntStream.range(0, copies.size())
                .anyMatch(
                    k ->
                        Math.abs(copies.get(k).amount(1, "pce") - classes.get(k).carUnits())
                                + Math.abs(
                                    60 / copies.get(k).amount(60, "vot")
                                        - scenario.tollWeight(classes.get(k)))
                            > 1e-6);
    return differs
        ? scenario.addNotes(
            List.of(
                Card.WARNING
                    + "mode_type.csv is a copy for TAPLite and is not read, but its pce or vot"
                    + " differs from ours. Set car_units and toll_weight, which is 60 / vot, in"
                    + " class.csv."))
        : scenario;
  }
}
