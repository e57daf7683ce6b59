package org.flowtensor.io;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Checks;
import org.flowtensor.io.internal.OtherFormats;
import org.flowtensor.io.internal.demand.ReadingOptions;
import org.flowtensor.io.internal.gmns.GmnsReader;
import org.flowtensor.io.internal.gmns.GmnsUnits;
import org.flowtensor.io.internal.text.Headers;
import org.flowtensor.io.internal.text.TextFile;
import org.flowtensor.io.internal.tntp.TntpReader;
import org.flowtensor.network.Scenario;

/**
 * Reads a scenario, with options for what its files cannot settle. It is immutable: each setting
 * returns a new reader. With no settings it is {@link ScenarioFiles#read}.
 *
 * <pre>{@code
 * ScenarioReader.of(folder).lengthUnit("mile").capacityPerLink().periodHours(2).read()
 * }</pre>
 */
public final class ScenarioReader {
  private final Path path;
  private final ReadingOptions options;

  private ScenarioReader(Path path, ReadingOptions options) {
    this.path = path;
    this.options = options;
  }

  /**
   * A reader of a GMNS folder, a TNTP folder, or a TNTP network file. Nothing is read before {@link
   * #read}.
   */
  public static ScenarioReader of(Path path) {
    return new ScenarioReader(path, new ReadingOptions());
  }

  /** Trip tables (CSV, OMX or TNTP), each a class, in place of those that lie with the network. */
  public ScenarioReader demand(Path... files) {
    return with(o -> o.demand = List.of(files));
  }

  /**
   * The matrices of an OMX file that are trips, each a class. A file with only one needs no name.
   */
  public ScenarioReader matrices(String... names) {
    return with(o -> o.matrices = List.of(names));
  }

  /** The lookup of an OMX file that holds the zone ids. A file with only one needs no name. */
  public ScenarioReader lookup(String name) {
    return with(o -> o.lookup = name);
  }

  /**
   * The unit of {@code length}: metre, km, mile or foot. GMNS's lengths become km; TNTP's stay as
   * written.
   *
   * @throws InputException if the unit is none of those
   */
  public ScenarioReader lengthUnit(String unit) {
    return with(o -> o.lengthUnit = unit("length", unit, "metre, km, mile or foot"));
  }

  /**
   * The unit of GMNS's {@code free_speed}: mph or km/h.
   *
   * @throws InputException if the unit is none of those
   */
  public ScenarioReader speedUnit(String unit) {
    return with(o -> o.speedUnit = unit("speed", unit, "mph or km/h"));
  }

  /**
   * GMNS's {@code capacity} is for one lane, and so is {@code VDF_cap1} where it stands alone. A
   * TNTP file then needs a column of lanes.
   */
  public ScenarioReader capacityPerLane() {
    return with(o -> o.capacity = ReadingOptions.PER_LANE);
  }

  /** GMNS's {@code capacity} is for all lanes together. */
  public ScenarioReader capacityPerLink() {
    return with(o -> o.capacity = ReadingOptions.PER_LINK);
  }

  /**
   * What GMNS's zones are: {@code centroid}, the one node with that {@code zone_id}; {@code
   * node-id}, the node whose id the demand names; or {@code area}, all nodes with that {@code
   * zone_id}.
   *
   * @throws InputException if the word is none of those
   */
  public ScenarioReader zones(String reading) {
    List<String> known = List.of("centroid", "node-id", "area");
    if (!known.contains(reading)) {
      throw Checks.unknown("zone reading", reading, known);
    }
    return with(o -> o.zones = reading);
  }

  /** Paths may pass through the nodes of zones. */
  public ScenarioReader allowThroughZones() {
    return with(o -> o.throughZones = Optional.of(true));
  }

  /** Paths may not pass through a zone that is a single node. */
  public ScenarioReader blockThroughZones() {
    return with(o -> o.throughZones = Optional.of(false));
  }

  /**
   * The hours that the demand is for. GMNS's hourly capacities are multiplied by them.
   *
   * @throws InputException if they are not positive and finite
   */
  public ScenarioReader periodHours(double hours) {
    return with(o -> o.periodHours = Checks.positive("The period", hours));
  }

  /**
   * The words of GMNS's {@code allowed_uses} that open a link, besides "all", to every class. By
   * default a class is admitted by its own name and its groups, and cars also by auto, car, c, sov
   * and drive.
   */
  public ScenarioReader carUses(String... uses) {
    Checks.atLeast("The number of uses", uses.length, 1);
    return with(
        o ->
            o.carUses =
                Stream.concat(Stream.of("all"), Stream.of(uses))
                    .map(use -> use.strip().toLowerCase(Locale.ROOT))
                    .collect(Collectors.toUnmodifiableSet()));
  }

  /**
   * One of the folder's periods, by name; or times such as {@code 0700_0900}, which also choose the
   * rows of {@code link_tod.csv}. By default it is the first that has trips.
   */
  public ScenarioReader period(String nameOrTimes) {
    return with(o -> o.period = nameOrTimes.strip());
  }

  /**
   * From a link that has a row in {@code movement.csv}, only the turns listed there are allowed.
   */
  public ScenarioReader listedTurnsOnly() {
    return with(o -> o.listedTurnsOnly = true);
  }

  /** In a folder for TAPLite too, a turn's penalty of 10 or more is seconds, and no ban. */
  public ScenarioReader penaltiesInSeconds() {
    return with(o -> o.penaltiesInSeconds = true);
  }

  /**
   * Reads your column of the nodes, links or demand as a standard one, as in {@code
   * column("capacity", "CAP_AM")}.
   */
  public ScenarioReader column(String standardName, String yours) {
    Map<String, String> all = new TreeMap<>(options.columns);
    all.put(Headers.key(standardName), Headers.key(yours));
    return with(o -> o.columns = all);
  }

  /**
   * Reads the folder as if it lacked these files, or these columns of its nodes, links or demand.
   */
  public ScenarioReader ignore(String... filesOrColumns) {
    return with(
        o ->
            o.ignored =
                Stream.concat(o.ignored.stream(), Stream.of(filesOrColumns).map(Headers::key))
                    .collect(Collectors.toUnmodifiableSet()));
  }

  /**
   * The coordinates' reference system, such as {@code EPSG:3735}, in place of that of {@code
   * config.csv}. GeoJSON needs it.
   */
  public ScenarioReader crs(String code) {
    return with(o -> o.crs = code.strip());
  }

  /**
   * Reads the files. The scenario's {@link Scenario#notes() notes} say how each value was found.
   *
   * @throws InputException if the path does not exist, holds no network or several, or a file is
   *     faulty
   */
  public Scenario read() {
    if (!Files.exists(path)) {
      throw new InputException(
          path + ": no such file or folder. Name a GMNS or TNTP folder, or a TNTP network file.");
    }
    if (!Files.isDirectory(path)) {
      if (path.toString().toLowerCase(Locale.ROOT).endsWith(".csv")) {
        throw new InputException(
            path
                + " is one table; to read GMNS, name the folder that holds node.csv and link.csv.");
      }
      OtherFormats.refuse(path);
      return TntpReader.read(path, options);
    }
    if (isGmns()) {
      return GmnsReader.read(path, options);
    }
    List<Path> networks = TextFile.matching(path, TntpReader.NETWORK_NAME);
    if (networks.isEmpty()) {
      TextFile.matching(
              path, Pattern.compile("(?i).*\\.(xml|xml\\.gz|osm|pbf|shp|sqlite|gpkg|net|ver)"))
          .forEach(OtherFormats::refuse);
    }
    if (networks.size() != 1) {
      throw new InputException(
          path
              + (networks.isEmpty()
                  ? " holds no network: expected node.csv and link.csv (GMNS), or a file such as"
                      + " City_net.tntp."
                  : " holds "
                      + networks.size()
                      + " TNTP networks; name one, such as "
                      + networks.get(0)
                      + "."));
    }
    return TntpReader.read(networks.get(0), options);
  }

  /**
   * Reads every period that has trips. A scenario that states none is one period, labelled {@code
   * all}.
   */
  public Periods readPeriods() {
    Map<String, Scenario> all = new LinkedHashMap<>();
    List<String> labels = isGmns() ? GmnsReader.periods(path, options) : List.of("");
    labels.forEach(
        label ->
            all.put(
                label.isEmpty() ? "all" : label,
                labels.size() == 1 ? read() : period(label).read()));
    return new Periods(all);
  }

  private boolean isGmns() {
    return Files.isDirectory(path)
        && GmnsReader.file(path, "link.csv")
            .or(() -> GmnsReader.file(path, "node.csv"))
            .isPresent();
  }

  private static String unit(String kind, String spelling, String known) {
    return GmnsUnits.standardName(kind, spelling.strip())
        .orElseThrow(
            () ->
                new InputException(
                    "The "
                        + kind
                        + " unit is "
                        + TextFile.quote(spelling)
                        + "; use "
                        + known
                        + "."));
  }

  private ScenarioReader with(Consumer<ReadingOptions> change) {
    ReadingOptions copy = options.copy();
    change.accept(copy);
    return new ScenarioReader(path, copy);
  }

  @Override
  public String toString() {
    return path + ", not yet read; call read()";
  }
}
