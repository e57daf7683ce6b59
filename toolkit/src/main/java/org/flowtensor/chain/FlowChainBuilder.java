package org.flowtensor.chain;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.chain.internal.PathStore;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Vectors;
import org.flowtensor.network.Link;
import org.flowtensor.network.Links;
import org.flowtensor.network.OdPairs;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.Zone;
import org.jspecify.annotations.Nullable;

/**
 * Builds a chain on paths of your own. It is immutable: each step returns a new builder.
 *
 * <pre>{@code
 * FlowChain.builder(city).path(1, 5, 6, 3).path(2, 5, 6, 4).share(0.3).path(2, 4).share(0.7).build()
 * }</pre>
 *
 * <p>Every OD pair needs a path. Give a share for all of a pair's paths, or for none: they then
 * split evenly. A path serves each class that travels between its ends, unless {@link #onlyFor}
 * names one.
 */
public final class FlowChainBuilder {
  private final Scenario scenario;
  private final List<Entry> entries;

  private record Entry(int[] links, double share, @Nullable String userClass) {}

  FlowChainBuilder(Scenario scenario, List<Entry> entries) {
    this.scenario = scenario;
    this.entries = entries;
  }

  /**
   * Adds the path through these nodes.
   *
   * @throws InputException unless exactly one link leads from each node to the next, and none is
   *     used twice
   */
  public FlowChainBuilder path(String... nodes) {
    return pathOver(
        IntStream.range(1, nodes.length)
            .mapToObj(i -> Links.fromTo(nodes[i - 1], nodes[i]))
            .toArray(Links[]::new));
  }

  /** Adds the path through these numbered nodes. */
  public FlowChainBuilder path(long... nodes) {
    return path(Arrays.stream(nodes).mapToObj(Long::toString).toArray(String[]::new));
  }

  /**
   * Adds the path over these links, one for each choice. Use it where links are parallel.
   *
   * @throws InputException unless each choice matches exactly one link, and none is used twice
   */
  public FlowChainBuilder pathOver(Links... links) {
    Checks.atLeast("The number of links in a path", links.length, 1);
    int[] positions = Stream.of(links).mapToInt(scenario.network()::indexOf).toArray();
    if (Arrays.stream(positions).distinct().count() < positions.length) {
      throw new InputException(
          "Path " + (entries.size() + 1) + " uses a link twice; take the loop out.");
    }
    return keeping(entries.size(), new Entry(positions, Double.NaN, null));
  }

  /**
   * Sets the last path's share of its pair's trips.
   *
   * @throws InputException if there is no path yet, or the share is not between 0 and 1
   */
  public FlowChainBuilder share(double share) {
    return keeping(
        entries.size() - 1,
        new Entry(
            last().links,
            Checks.share("The share of path " + entries.size(), share),
            last().userClass));
  }

  /** Keeps the last path for one class. */
  public FlowChainBuilder onlyFor(String userClass) {
    return keeping(entries.size() - 1, new Entry(last().links, last().share, userClass));
  }

  /**
   * Makes the chain, with the paths grouped by OD pair.
   *
   * @throws InputException if a path serves no pair, a pair has no path, or a pair's shares are
   *     given in part or do not sum to 1
   */
  public FlowChain build() {
    OdPairs pairs = scenario.pairs();
    List<List<Entry>> byPair =
        Stream.<List<Entry>>generate(ArrayList::new).limit(pairs.size()).toList();
    Map<List<String>, List<Integer>> pairsByEnds = pairsByEndNodes();
    int[] classOfPair = pairs.classes();
    List<Link> links = scenario.network().links();
    for (Entry entry : entries) {
      String from = links.get(entry.links[0]).from();
      String to = links.get(entry.links[entry.links.length - 1]).to();
      List<Integer> served =
          pairsByEnds.getOrDefault(List.of(from, to), List.of()).stream()
              .filter(
                  pair ->
                      entry.userClass == null
                          || entry.userClass.equals(
                              scenario.classes().get(classOfPair[pair]).name()))
              .toList();
      if (served.isEmpty()) {
        throw new InputException(
            "No trips"
                + (entry.userClass == null ? "" : " of class " + entry.userClass)
                + " run from node "
                + from
                + " to node "
                + to
                + "; remove that path, or add the pair to the demand.");
      }
      served.forEach(pair -> byPair.get(pair).add(entry));
    }
    var paths = new PathStore(pairs.size());
    double[][] shares = new double[pairs.size()][];
    for (int pair = 0; pair < shares.length; pair++) {
      paths.set(pair, byPair.get(pair).stream().map(Entry::links).toList());
      shares[pair] = shares(pair, byPair.get(pair));
    }
    return paths.chain(scenario, shares);
  }

  private Map<List<String>, List<Integer>> pairsByEndNodes() {
    int[] origin = scenario.pairs().origins();
    int[] destination = scenario.pairs().destinations();
    List<Zone> zones = scenario.network().zones();
    Map<List<String>, List<Integer>> found = new HashMap<>();
    for (int pair = 0; pair < origin.length; pair++) {
      for (String from : zones.get(origin[pair]).nodes()) {
        for (String to : zones.get(destination[pair]).nodes()) {
          found.computeIfAbsent(List.of(from, to), ends -> new ArrayList<>()).add(pair);
        }
      }
    }
    return found;
  }

  private double[] shares(int pair, List<Entry> own) {
    long missing = own.stream().filter(entry -> Double.isNaN(entry.share)).count();
    if (missing > 0 && missing < own.size()) {
      throw new InputException(
          "Only some paths of OD pair "
              + scenario.pairs().label(pair)
              + " have a share; give one for each, or for none.");
    }
    return Vectors.of(own.size(), k -> missing > 0 ? 1.0 / own.size() : own.get(k).share);
  }

  private Entry last() {
    if (entries.isEmpty()) {
      throw new InputException("There is no path yet; call path first.");
    }
    return entries.get(entries.size() - 1);
  }

  private FlowChainBuilder keeping(int count, Entry next) {
    return new FlowChainBuilder(
        scenario, Stream.concat(entries.stream().limit(count), Stream.of(next)).toList());
  }
}
