package org.flowtensor.io.internal.tntp;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.flowtensor.internal.AtomicFiles;
import org.flowtensor.internal.Ids;
import org.flowtensor.internal.display.Text;
import org.flowtensor.io.internal.Conventions;
import org.flowtensor.io.internal.demand.DemandFiles;
import org.flowtensor.io.internal.demand.ReadingOptions;
import org.flowtensor.io.internal.gmns.GmnsNodes;
import org.flowtensor.io.internal.text.Decimals;
import org.flowtensor.io.internal.text.TextFile;
import org.flowtensor.io.internal.text.UnusedColumns;
import org.flowtensor.network.Link;
import org.flowtensor.network.Network;
import org.flowtensor.network.Node;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.UserClass;
import org.flowtensor.network.Zone;
import org.flowtensor.network.internal.Scenery;

/** Reads a TNTP network with the trip and node files that lie beside it. */
public final class TntpReader {
  public static final Pattern NETWORK_NAME =
      Pattern.compile("(?i)(|.*[_. -])net(work)?([_-].*)?\\.(tntp|txt)");

  private static final int MOST_NODES = 1_000_000_000;

  private TntpReader() {}

  public static Scenario read(Path networkFile, ReadingOptions options) {
    options.requireNoneForGmns(networkFile);
    AtomicFiles.requireWhole(networkFile.resolveSibling(""));
    List<String> notes = new ArrayList<>();
    TntpFile file = TntpFile.read(networkFile, notes);
    Set<String> closed = new LinkedHashSet<>();
    List<Link> all = TntpLinks.read(file, options, closed, notes);
    Set<String> nodeIds = nodeIds(file, all, notes);
    List<Link> links = all.stream().filter(link -> !closed.contains(link.id())).toList();
    UnusedColumns.add(
        notes,
        "Links with no capacity, which are closed and left out of results: ",
        UnusedColumns.few(List.copyOf(closed)),
        ".");
    String fileName = String.valueOf(networkFile.getFileName());
    Matcher parts = NETWORK_NAME.matcher(fileName);
    String stem = parts.matches() ? parts.group(1) : fileName.replaceFirst("\\.[^.]*$", "");
    List<Path> tripFiles =
        options.demand.isEmpty()
            ? beside(networkFile, stem, "trips.*\\.(tntp|txt)")
            : options.demand;
    if (tripFiles.size() > 1) {
      notes.add(
          "Each trip file is a class: "
              + tripFiles.stream()
                  .map(f -> String.valueOf(f.getFileName()))
                  .collect(Collectors.joining(", "))
              + ".");
    }
    double zoneCount = file.tag("NUMBER OF ZONES");
    UserClass[] classes =
        new DemandFiles(notes, options)
            .read(tripFiles, id -> nodeIds.contains(id) || Decimals.plain(id) <= zoneCount);

    Set<String> named =
        Stream.of(classes).flatMap(c -> c.demand().zones().stream()).collect(Collectors.toSet());
    List<Zone> zones =
        nodeIds.stream()
            .filter(id -> named.contains(id) || Long.parseLong(id) <= zoneCount)
            .map(Zone::at)
            .toList();
    Set<String> centroids = centroids(file, nodeIds, zones, options, notes);
    Map<String, Node> placed = new HashMap<>();
    beside(networkFile, stem, "nodes?\\.(tntp|txt|geojson)").stream()
        .findFirst()
        .ifPresent(nodes -> placed.putAll(NodeFiles.read(nodes, notes)));
    var network =
        Network.of(
            nodeIds.stream().map(id -> placed.getOrDefault(id, Node.of(id))).toList(),
            links,
            zones,
            centroids);

    Scenery.with(
        network,
        new Scenery.Stated(
            options.crs,
            options.lengthUnit.isEmpty() ? file.lengthUnit() : options.lengthUnit,
            "",
            1));
    return scenario(file, stem, fileName, network, classes, notes);
  }

  private static Scenario scenario(
      TntpFile file,
      String stem,
      String fileName,
      Network network,
      UserClass[] classes,
      List<String> notes) {
    String unit = Scenery.stated(network).lengthUnit();
    notes.add(
        "Lengths stay as written"
            + (unit.isEmpty()
                ? ", in a unit that the file does not state."
                : ": the unit is " + unit + "."));
    String name = stem.replaceFirst("[_. -]$", "");
    file.comments.stream()
        .map(String::strip)
        .filter(comment -> comment.startsWith("Synthetic: "))
        .forEach(notes::add);
    double distance = file.tag("DISTANCE FACTOR");
    Scenario scenario =
        Scenario.of(name.isEmpty() ? fileName : name, network, classes[0].demand())
            .withClasses(classes)
            .withDistanceWeight(Double.isNaN(distance) ? 0 : distance)
            .addNotes(notes);
    double toll = file.tag("TOLL FACTOR");
    return Double.isNaN(toll)
        ? Conventions.ignoringFileTolls(scenario)
        : scenario.withTollWeight(toll);
  }

  private static Set<String> centroids(
      TntpFile file,
      Set<String> nodeIds,
      List<Zone> zones,
      ReadingOptions options,
      List<String> notes) {
    double firstThrough = file.tag("FIRST THRU NODE");
    Set<String> centroids =
        options
            .throughZones
            .map(open -> open ? Set.<String>of() : GmnsNodes.single(zones))
            .orElseGet(
                () ->
                    nodeIds.stream()
                        .filter(id -> Long.parseLong(id) < firstThrough)
                        .collect(Collectors.toSet()));
    notes.add(
        centroids.isEmpty()
            ? "Paths may pass through every node."
            : "Paths may not pass through "
                + (options.throughZones.isPresent()
                    ? "a zone's node."
                    : "nodes below " + Text.exact(firstThrough) + "."));
    return centroids;
  }

  private static Set<String> nodeIds(TntpFile file, List<Link> links, List<String> notes) {
    Set<String> ids = new HashSet<>();
    links.forEach(link -> Collections.addAll(ids, link.from(), link.to()));
    double declared = file.tag("NUMBER OF NODES");
    if (declared > MOST_NODES || file.tag("NUMBER OF ZONES") > MOST_NODES) {
      throw TextFile.error(
          file.path,
          1,
          "the header claims over "
              + Text.number(MOST_NODES)
              + " nodes or zones, the limit. Correct the tag.");
    }
    // Numbers may be sparse, so a high one is wrong only if there are also too many nodes.
    for (int a = 0; a < links.size() && ids.size() > declared; a++) {
      long highest =
          Math.max(Long.parseLong(links.get(a).from()), Long.parseLong(links.get(a).to()));
      if (highest > declared) {
        throw file.error(
            file.lines.get(a),
            "node "
                + highest
                + " is unknown: <NUMBER OF NODES> is "
                + Text.exact(declared)
                + ", and the links name "
                + ids.size()
                + ". Correct the number or the tag.");
      }
    }
    if (ids.size() < declared) {
      notes.add(
          "<NUMBER OF NODES> is "
              + Text.exact(declared)
              + ", and the links name "
              + ids.size()
              + "; the others are left out.");
    }
    return ids.stream().sorted(Ids.ORDER).collect(Collectors.toCollection(LinkedHashSet::new));
  }

  /**
   * The files of a kind that share the network file's stem; if it is the folder's only network, any
   * of that kind.
   */
  private static List<Path> beside(Path networkFile, String stem, String kind) {
    Path folder = networkFile.resolveSibling("");
    List<Path> own =
        TextFile.matching(folder, Pattern.compile("(?i)" + Pattern.quote(stem) + "[_. -]?" + kind));
    return own.isEmpty() && TextFile.matching(folder, NETWORK_NAME).size() <= 1
        ? TextFile.matching(folder, Pattern.compile("(?i).*" + kind))
        : own;
  }
}
