package org.flowtensor.io.internal.gmns;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.ToDoubleFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.flowtensor.InputException;
import org.flowtensor.internal.AtomicFiles;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.io.ResultFiles;
import org.flowtensor.io.internal.Conventions;
import org.flowtensor.io.internal.text.TextFile;
import org.flowtensor.network.Link;
import org.flowtensor.network.Network;
import org.flowtensor.network.Node;
import org.flowtensor.network.PerformanceFunction;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.UserClass;
import org.flowtensor.network.Zone;
import org.flowtensor.network.internal.TurnRules;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;

/**
 * Writes a scenario as GMNS, in the columns of Path4GMNS and of TAPLite, with {@link GmnsExtras}
 * beside them.
 */
public final class GmnsWriter {
  /** The specification's limit, in km/h. */
  private static final double FASTEST = 200;

  private GmnsWriter() {}

  public static void write(Scenario scenario, Path folder) {
    if (Files.isDirectory(folder) && !GmnsReader.isOurs(folder)) {
      TextFile.matching(
              folder,
              Pattern.compile(
                  "(?i)(link|node|config|class|settings|mode_type|movement|demand(_\\d+)?)\\.csv"))
          .stream()
          .findFirst()
          .ifPresent(
              file -> {
                throw new InputException(
                    file
                        + " is part of a network that FlowTensor did not write, and would be lost"
                        + " or misread. Name another folder.");
              });
    }
    Network network = scenario.network();
    double km = Conventions.kilometresInUnit(network);
    List<String> ids = network.links().stream().map(Link::id).toList();
    // Other tools drop a row whose id they have seen.
    List<String> unique =
        Set.copyOf(ids).size() == ids.size()
            ? ids
            : IntStream.rangeClosed(1, ids.size()).mapToObj(Integer::toString).toList();
    Map<String, Table> tables = new LinkedHashMap<>();
    tables.put("config.csv", GmnsExtras.config(scenario, km));
    tables.put(GmnsExtras.CLASSES, GmnsExtras.classes(scenario, km));
    tables.put("mode_type.csv", GmnsExtras.modeTypes(scenario, km));
    tables.put(
        "settings.csv",
        GmnsExtras.settings(
            network.nodes().stream()
                .map(Node::id)
                .filter(id -> !network.isCentroid(id))
                .findFirst()
                .orElse("")));
    tables.put("node.csv", nodes(network));
    tables.put("link.csv", links(scenario, unique, km));
    if (TurnRules.of(network).from.length > 0 || Files.exists(folder.resolve(GmnsTurns.FILE))) {
      tables.put(GmnsTurns.FILE, GmnsTurns.table(network, unique));
    }
    requireNoneThatWouldActTwice(folder);
    tables.forEach((name, table) -> AddedColumns.carry(folder.resolve(name), table));
    AtomicFiles.together(
        folder,
        () -> {
          tables.forEach((name, table) -> ResultFiles.writeCsv(table, folder.resolve(name)));
          return ResultFiles.writeDemand(scenario, folder);
        });
  }

  private static void requireNoneThatWouldActTwice(Path folder) {
    List<Path> files =
        Files.isDirectory(folder)
            ? TextFile.matching(
                folder, Pattern.compile("(?i)settings\\.ya?ml|(link|movement)_tod\\.csv"))
            : List.of();
    if (!files.isEmpty()) {
      throw new InputException(
          files.get(0)
              + " would change the scenario when it is read back. Move it, or name another"
              + " folder.");
    }
  }

  private static Table nodes(Network network) {
    Map<String, String> zoneOf = new HashMap<>();
    for (Zone zone : network.zones()) {
      for (String node : zone.nodes()) {
        String other = zoneOf.put(node, zone.id());
        if (other != null) {
          throw new InputException(
              "Node "
                  + node
                  + " is in zones "
                  + other
                  + " and "
                  + zone.id()
                  + ", but GMNS gives a node one zone. Give each zone a node of its own.");
        }
      }
    }
    List<Node> nodes = network.nodes();
    int count = nodes.size();
    return Table.create(
        "node",
        Tables.text("node_id", count, i -> nodes.get(i).id()),
        Tables.text("zone_id", count, i -> zoneOf.getOrDefault(nodes.get(i).id(), "")),
        Tables.text(
            "node_type", count, i -> network.isCentroid(nodes.get(i).id()) ? "centroid" : ""),
        Tables.numbers("x_coord", count, i -> nodes.get(i).x()),
        Tables.numbers("y_coord", count, i -> nodes.get(i).y()));
  }

  private static Table links(Scenario scenario, List<String> ids, double km) {
    Network network = scenario.network();
    List<Link> links =
        network.links().stream()
            .map(
                link ->
                    link.function().isBpr()
                        ? Conventions.asBpr(link, "GMNS")
                        : Double.isFinite(link.capacity())
                            ? link
                            : link.capacity(Conventions.NEVER_FULL))
            .toList();
    int count = links.size();
    Table table = network.keys();
    if (table.column("link_id").countUnique() < count) {
      table.column("link_id").setName("original_link_id");
      table.insertColumn(0, Tables.text("link_id", count, ids::get));
    }
    table.addColumns(
        Tables.text("directed", count, a -> "1"),
        Tables.text("name", count, a -> links.get(a).name()),
        Tables.text("facility_type", count, a -> links.get(a).type()),
        Tables.text("lanes", count, a -> "1"));
    BiConsumer<String, ToDoubleFunction<Link>> add =
        (name, value) ->
            table.addColumns(Tables.numbers(name, count, a -> value.applyAsDouble(links.get(a))));
    add.accept("length", link -> link.length() * LinkRow.orElse(km, 1));
    add.accept(
        "free_speed",
        link -> {
          double speed = Conventions.speed(link.length() * km, link.freeFlowTime());
          return speed > 0 && speed <= FASTEST ? speed : Double.NaN;
        });
    add.accept("capacity", Link::capacity);
    add.accept("toll", Link::toll);
    add.accept("VDF_fftt1", Link::freeFlowTime);
    add.accept("VDF_cap1", Link::capacity);
    add.accept("VDF_alpha1", link -> link.function().alpha());
    add.accept("VDF_beta1", link -> link.function().beta());
    add.accept("preload", Link::preload);
    table.addColumns(
        StringColumn.create("barred_classes", barred(scenario)),
        Tables.text("geometry", count, a -> links.get(a).geometry()),
        Tables.text(
            "vdf_formula",
            count,
            a -> links.get(a).function().isBpr() ? "" : links.get(a).function().formula()));
    return withCopiesForTapLite(table, scenario, km);
  }

  private static Table withCopiesForTapLite(Table table, Scenario scenario, double km) {
    Network network = scenario.network();
    int count = network.links().size();
    List<Link> links =
        network.links().stream()
            .map(link -> link.function().isBpr() ? Conventions.asBpr(link, "GMNS") : link)
            .toList();
    BiConsumer<String, ToDoubleFunction<Link>> add =
        (name, value) ->
            table.addColumns(Tables.numbers(name, count, a -> value.applyAsDouble(links.get(a))));
    add.accept(
        "vdf_length_mi", link -> link.length() * LinkRow.orElse(km, 1) / GmnsUnits.KM_PER_MILE);
    add.accept("vdf_fftt", Link::freeFlowTime);
    add.accept("vdf_alpha", link -> link.function().alpha());
    add.accept(
        "vdf_beta",
        link ->
            isConical(link)
                ? (2 * link.function().alpha() - 1) / (2 * link.function().alpha() - 2)
                : link.function().beta());
    add.accept("vdf_plf", link -> 1);
    add.accept("vdf_type", link -> isConical(link) ? 1 : 0);
    add.accept("non_uturn_flag", link -> TurnRules.of(network).uTurnsBanned ? 1 : 0);
    List<UserClass> classes = scenario.classes();
    for (int k = 0; k < classes.size(); k++) {
      UserClass own = classes.get(k);
      table.addColumns(
          Tables.numbers(
              "toll_" + GmnsExtras.code(k),
              count,
              a ->
                  own.toll(links.get(a)) == links.get(a).toll()
                      ? Double.NaN
                      : own.toll(links.get(a))));
    }
    add.accept("vdf_toll", Link::toll);
    return table.addColumns(
        Tables.text(
            "allowed_use",
            count,
            a ->
                classes.stream().allMatch(own -> own.mayUse(links.get(a)))
                    ? ""
                    : IntStream.range(0, classes.size())
                        .filter(k -> classes.get(k).mayUse(links.get(a)))
                        .mapToObj(GmnsExtras::code)
                        .collect(Collectors.joining(";", "only;", ""))));
  }

  static boolean isConical(Link link) {
    return link.function().formula().equals(PerformanceFunction.conical(2).formula());
  }

  private static List<String> barred(Scenario scenario) {
    Map<List<String>, String> seen = new HashMap<>();
    List<String> cells = new ArrayList<>();
    for (Link link : scenario.network().links()) {
      String own = GmnsExtras.barred(scenario, link);
      if (!seen.computeIfAbsent(GmnsExtras.key(link), key -> own).equals(own)) {
        throw new InputException(
            "A class may use "
                + link
                + " but not its twin of the same id. Give the two different ids.");
      }
      cells.add(own);
    }
    return cells;
  }
}
