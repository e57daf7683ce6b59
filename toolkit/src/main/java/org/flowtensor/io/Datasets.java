package org.flowtensor.io;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.chain.FlowChain;
import org.flowtensor.dynamic.DetectorData;
import org.flowtensor.estimate.Observation;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.io.internal.catalog.Catalog;
import org.flowtensor.io.internal.catalog.DataStore;
import org.flowtensor.io.internal.catalog.Fresno;
import org.flowtensor.io.internal.catalog.PublicTensors;
import org.flowtensor.io.internal.catalog.PublicTraffic;
import org.flowtensor.io.internal.demand.DemandFiles;
import org.flowtensor.io.internal.demand.ReadingOptions;
import org.flowtensor.io.internal.gmns.GmnsReader;
import org.flowtensor.io.internal.text.Headers;
import org.flowtensor.io.internal.text.TextTable;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.SyntheticCity;
import org.flowtensor.network.Zone;
import org.flowtensor.network.ZoneOutlines;
import org.flowtensor.tensor.Tensor;
import tech.tablesaw.api.BooleanColumn;
import tech.tablesaw.api.Table;

/**
 * Data by name. {@code synthetic-city} and {@code paper-example} are built in. Public sets are
 * taken from {@code $FTT_DATA/<name>/}, then from the cache, and are otherwise downloaded and
 * checked.
 */
public final class Datasets {
  private static final Map<String, String> CAVEATS =
      Map.of(
          "chicago-sketch",
              "The published flows are for a toll weight of 0.02 and a distance weight of 0.04;"
                  + " both are 0 here unless you set them.",
          "gmns-chicago-sketch",
              "All its links run at 60 mph, while its counts are flows of chicago-sketch, whose"
                  + " times differ; so no demand fits them well.");

  private static final String SYNTHETIC = "synthetic-city";
  private static final String PAPER = "paper-example";
  private static final int SYNTHETIC_SIZE = 24;

  private Datasets() {}

  /**
   * A network with its demand, by a name from {@link #names()}. Its notes credit a public set's
   * source.
   *
   * @param demandFiles trip tables (CSV, OMX or TNTP), each a class, in place of the set's own
   * @throws InputException if the name is unknown or is no scenario, or its files cannot be fetched
   *     or read
   */
  public static Scenario scenario(String name, Path... demandFiles) {
    if (name.equals(SYNTHETIC) || name.equals(PAPER)) {
      Scenario own =
          name.equals(PAPER) ? paperExample() : SyntheticCity.ofSize(SYNTHETIC_SIZE).generate();
      return withDemand(own, demandFiles);
    }
    List<String> credit = credit(name, "scenario");
    if (name.equals(Fresno.NAME)) {
      return withDemand(Fresno.scenario(folder(name)), demandFiles).addNotes(credit);
    }
    return ScenarioFiles.read(folder(name), demandFiles)
        .withName(name)
        .addNotes(Stream.ofNullable(CAVEATS.get(name)).toList())
        .addNotes(credit);
  }

  private static Scenario withDemand(Scenario own, Path... files) {
    List<String> notes = new ArrayList<>();
    Set<String> zones = own.network().zones().stream().map(Zone::id).collect(Collectors.toSet());
    return files.length == 0
        ? own
        : own.withClasses(
                new DemandFiles(notes, new ReadingOptions()).read(List.of(files), zones::contains))
            .addNotes(notes);
  }

  /**
   * A set's scenario on its published paths, with even shares. Only {@code fresno} has some.
   *
   * @throws InputException if any other set is named, or the files cannot be fetched
   */
  public static FlowChain paths(String name) {
    requireAmong(name, "paths", Fresno.NAME);
    return Fresno.paths(scenario(name), folder(name));
  }

  /**
   * The counts and link times of {@code fresno} or {@code fresno-2020}.
   *
   * @throws InputException if any other set is named, or the files cannot be fetched
   */
  public static List<Observation> observations(String name) {
    requireAmong(name, "counts", Fresno.NAME, Fresno.LATER_DAY);
    return Fresno.observations(table(name));
  }

  /**
   * The loops of {@code qvdf-i10}, with speeds in miles an hour, or of {@code mobile-century}, in
   * metres a second.
   *
   * @throws InputException if any other set is named, or the files cannot be fetched
   */
  public static DetectorData detectors(String name) {
    requireAmong(name, "detectors", PublicTraffic.I10, PublicTraffic.I880);
    return PublicTraffic.detectors(name, folder(name));
  }

  /**
   * A set's table: a survey, Fresno's links in the order of its network, or Mobile Century's probe
   * points.
   *
   * @throws InputException if the set has no single table, or its files cannot be fetched
   */
  public static Table table(String name) {
    if (name.equals(PublicTraffic.I880)) {
      return PublicTraffic.probes(folder(name));
    }
    if (name.equals(Fresno.NAME) || name.equals(Fresno.LATER_DAY)) {
      return Fresno.links(name, folder(name)).setName(name);
    }
    requireAmong(
        name,
        "single table",
        "swissmetro",
        "modecanada",
        "optima",
        PublicTraffic.I880,
        Fresno.NAME,
        Fresno.LATER_DAY);
    return TableFiles.read(folder(name).resolve(entry(name).files().get(0).name())).setName(name);
  }

  private static void requireAmong(String name, String what, String... sets) {
    if (!List.of(sets).contains(name)) {
      throw new InputException(
          "'" + name + "' has no " + what + "; use one of " + String.join(", ", sets) + ".");
    }
  }

  /**
   * A tensor of observations, or the matrices of an OMX set, with its axes named and labelled.
   *
   * @throws InputException if the name is unknown or of another kind, or its files cannot be
   *     fetched
   */
  public static Tensor tensor(String name) {
    if (name.startsWith("omx-")) {
      List<String> credit = credit(name, "matrix");
      return TensorFiles.read(folder(name).resolve(entry(name).files().get(0).name()))
          .addNotes(credit);
    }
    List<String> credit = credit(name, "tensor");
    return PublicTensors.read(name, folder(name)).addNotes(credit);
  }

  /**
   * The outlines of a tensor's zones, for maps. Only {@code nyc-manhattan-od} has them.
   *
   * @throws InputException if any other set is named, or the files cannot be fetched
   */
  public static ZoneOutlines outlines(String name) {
    if (!name.equals(PublicTensors.MANHATTAN)) {
      throw new InputException(
          name
              + " has no zone outlines; "
              + PublicTensors.MANHATTAN
              + " has. Read your own with OutlineFiles.");
    }
    return PublicTensors.manhattanZones(folder(name));
  }

  /** The notes that credit a public set, once it is sure to be of this kind. */
  private static List<String> credit(String name, String kind) {
    Catalog.Entry set = Optional.ofNullable(all().get(name)).orElseGet(() -> entry(name));
    if (!set.kind().equals(kind)) {
      throw new InputException(
          name
              + " is a "
              + set.kind()
              + " data set, not a "
              + kind
              + ". Datasets.catalog() and 'ftt data' list the kinds.");
    }
    return List.of("Source: " + set.citation() + ".", "Licence: " + set.licence() + ".");
  }

  /**
   * The folder that holds a public set's files, fetched if need be.
   *
   * @throws InputException if the set is unknown or built in, or its files cannot be fetched
   */
  public static Path folder(String name) {
    if (name.equals(SYNTHETIC) || name.equals(PAPER)) {
      throw new InputException(name + " is built in; it has no files to fetch.");
    }
    return DataStore.fromEnvironment().fetch(entry(name));
  }

  /**
   * Whether a set can be had without a download.
   *
   * @throws InputException if the name is unknown
   */
  public static boolean isAvailable(String name) {
    return name.equals(SYNTHETIC)
        || name.equals(PAPER)
        || DataStore.fromEnvironment().present(entry(name)).isPresent();
  }

  /** The names of all sets, the two built-in ones first. Nothing is downloaded. */
  public static List<String> names() {
    return List.copyOf(all().keySet());
  }

  /**
   * A row for each set: {@code name}, {@code kind}, {@code available}, {@code description}, {@code
   * licence}, {@code citation}.
   */
  public static Table catalog() {
    List<Catalog.Entry> sets = List.copyOf(all().values());
    int count = sets.size();
    return Table.create(
        "catalog",
        Tables.text("name", count, i -> sets.get(i).name()),
        Tables.text("kind", count, i -> sets.get(i).kind()),
        BooleanColumn.create(
            "available", sets.stream().map(set -> isAvailable(set.name())).toList()),
        Tables.text("description", count, i -> sets.get(i).description()),
        Tables.text("licence", count, i -> sets.get(i).licence()),
        Tables.text("citation", count, i -> sets.get(i).citation()));
  }

  private static Map<String, Catalog.Entry> all() {
    Map<String, Catalog.Entry> sets = new LinkedHashMap<>();
    sets.put(
        SYNTHETIC,
        new Catalog.Entry(
            SYNTHETIC,
            "scenario",
            "A generated city; no real place",
            "MIT",
            "FlowTensor",
            List.of()));
    sets.put(
        PAPER,
        new Catalog.Entry(
            PAPER,
            "scenario",
            "The six-node example of the paper's Fig. 2",
            "MIT",
            "Zhou et al. (2025), doi:10.1016/j.ait.2025.100006",
            List.of()));
    sets.putAll(Catalog.entries());
    return sets;
  }

  private static Catalog.Entry entry(String name) {
    Catalog.Entry set = Catalog.entries().get(name);
    if (set == null) {
      throw new InputException(
          "There is no data set '"
              + name
              + "'. The catalog has: "
              + String.join(", ", names())
              + ".");
    }
    return set;
  }

  private static Scenario paperExample() {
    BiFunction<String, String, TextTable> table =
        (file, column) ->
            TextTable.parse(
                Path.of(file), Catalog.resource(PAPER + "/" + file), Headers.AS_WRITTEN, column);
    return GmnsReader.read(
            "The paper's example",
            table.apply("node.csv", "node_id"),
            table.apply("link.csv", "link_id"),
            table.apply("demand.csv", "volume"))
        .addNotes(
            List.of(
                "Paths and demand are the paper's. The coordinates, the link parameters, and links"
                    + " g and h are ours."));
  }
}
