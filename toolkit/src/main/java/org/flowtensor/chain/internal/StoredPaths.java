package org.flowtensor.chain.internal;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.store.Archive;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.internal.Topology;

/** Stores paths as their links, with the number that each OD pair has. */
public final class StoredPaths {
  private StoredPaths() {}

  public static void write(PathSet set, Scenario scenario, Archive out) {
    write(set.paths(), scenario, out);
    out.put("share", Vectors.joined(List.of(set.shares())));
  }

  public static void write(PathStore paths, Scenario scenario, Archive out) {
    Topology topology = Topology.of(scenario.network());
    out.putWhole("of_pair", IntStream.range(0, paths.pairs()).map(paths::count).toArray())
        .putRows("links", Stream.of(paths.rows()).map(topology::linksOf).toList());
  }

  /** Every path is checked against the network. */
  public static PathSet read(Scenario scenario, Archive in) {
    int[] counts = in.indices("of_pair", in.numbers("share").length + 1, scenario.pairs().size());
    int total = (int) Math.min(Integer.MAX_VALUE, Arrays.stream(counts).asLongStream().sum());
    double[] shares = in.amounts("share", total);
    List<int[]> rows = in.rows("links", scenario.network().links().size(), total);
    Topology topology = Topology.of(scenario.network());
    var paths = new PathStore(counts.length);
    double[][] split = new double[counts.length][];
    for (int pair = 0, at = 0; pair < counts.length; at += counts[pair++]) {
      paths.set(
          pair, rows.subList(at, at + counts[pair]).stream().map(topology::withTurns).toList());
      split[pair] = Arrays.copyOfRange(shares, at, at + counts[pair]);
    }
    new PathCheck(scenario).require(paths);
    return new PathSet(paths, split);
  }
}
