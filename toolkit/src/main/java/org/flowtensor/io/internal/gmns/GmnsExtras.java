package org.flowtensor.io.internal.gmns;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.flowtensor.InputException;
import org.flowtensor.internal.DemandNames;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.internal.display.Text;
import org.flowtensor.io.internal.Conventions;
import org.flowtensor.io.internal.demand.DemandFiles;
import org.flowtensor.io.internal.text.TextFile;
import org.flowtensor.io.internal.text.TextTable;
import org.flowtensor.network.Link;
import org.flowtensor.network.Links;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.UserClass;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.IntColumn;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;

/**
 * What a scenario has and GMNS has no place for: weights, classes, bars and centroids. A folder
 * that we wrote keeps them in {@code class.csv} and in columns of its own, which other tools pass
 * over. The column {@code flowtensor_format} of {@code config.csv} marks such a folder.
 */
final class GmnsExtras {
  static final String MARK = "flowtensor_format";
  static final int VERSION = 1;
  static final String CLASSES = "class.csv";

  private GmnsExtras() {}

  /** Whether a {@code config.csv} is ours. */
  static boolean marks(TextTable config) {
    double version = config.size() == 0 ? Double.NaN : config.number(0, config.column(MARK));
    if (version > VERSION) {
      throw config.error(
          0,
          "the folder has format "
              + Text.exact(version)
              + ", and this FlowTensor reads up to "
              + VERSION
              + ". Use a newer one.");
    }
    return !Double.isNaN(version);
  }

  static Table config(Scenario scenario) {
    return Table.create(
        "config",
        StringColumn.create("dataset_name", scenario.name()),
        StringColumn.create("long_length", "km"),
        StringColumn.create("speed", "kph"),
        StringColumn.create("version_number", "0.96"),
        IntColumn.create(MARK, new int[] {VERSION}),
        DoubleColumn.create("toll_weight", scenario.tollWeight()),
        DoubleColumn.create("distance_weight", scenario.distanceWeight()),
        StringColumn.create("notes", String.join("\n", Conventions.provenance(scenario))));
  }

  /** A class's weight is blank where it is the scenario's. */
  static Table classes(Scenario scenario) {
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
                    scenario.distanceWeight(classes.get(k)), scenario.distanceWeight())));
  }

  /** The rows of {@code class.csv}, from 1, whose classes may not use a link. */
  static String barred(Scenario scenario, Link link) {
    return IntStream.range(0, scenario.classes().size())
        .filter(k -> !scenario.classes().get(k).mayUse(link))
        .mapToObj(k -> Integer.toString(k + 1))
        .collect(Collectors.joining(" "));
  }

  /** The classes of {@code class.csv}, with their trips and without their bars. */
  static UserClass[] readClasses(Path folder, DemandFiles demand, List<String> notes) {
    TextTable table = TextTable.read(folder.resolve(CLASSES), notes, "demand_file");
    var classes = new UserClass[table.size()];
    for (int row = 0; row < classes.length; row++) {
      String name = table.id(row, table.required("demand_file"));
      Optional<Path> file = GmnsReader.file(folder, name);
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
      classes[row] = Double.isNaN(distance) ? own : own.distanceWeight(distance);
    }
    if (classes.length == 0) {
      throw new InputException(table.source() + " has a header but no classes; add one.");
    }
    return classes;
  }

  /** The classes, kept off their links. {@code barred} has each link's {@code barred_classes}. */
  static UserClass[] withBars(UserClass[] classes, List<Link> links, List<String> barred) {
    UserClass[] kept = classes.clone();
    Set<String> rows =
        IntStream.rangeClosed(1, kept.length)
            .mapToObj(Integer::toString)
            .collect(Collectors.toSet());
    for (int a = 0; a < links.size(); a++) {
      if (!barred.get(a).isEmpty() && !rows.containsAll(List.of(barred.get(a).split(" +")))) {
        throw new InputException(
            "link.csv: barred_classes of "
                + links.get(a)
                + " is "
                + barred.get(a)
                + ", but class.csv has "
                + Text.count(kept.length, "row")
                + ". Correct it.");
      }
    }
    for (int k = 0; k < kept.length; k++) {
      String number = " " + (k + 1) + " ";
      Set<List<String>> closed =
          IntStream.range(0, links.size())
              .filter(a -> (" " + barred.get(a) + " ").contains(number))
              .mapToObj(a -> key(links.get(a)))
              .collect(Collectors.toSet());
      if (!closed.isEmpty()) {
        kept[k] = kept[k].barredFrom(Links.where(link -> closed.contains(key(link))));
      }
    }
    return kept;
  }

  /** What tells a link from others, also after it has been edited. */
  static List<String> key(Link link) {
    return List.of(link.id(), link.from(), link.to());
  }

  static Scenario withSettings(Scenario scenario, TextTable config) {
    String name = config.text(0, config.column("dataset_name"));
    double toll = config.amount(0, config.column("toll_weight"));
    double distance = config.amount(0, config.column("distance_weight"));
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
        .addNotes(config.text(0, config.column("notes")).lines().toList());
  }
}
