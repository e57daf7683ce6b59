package org.flowtensor.chain;

import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.flowtensor.chain.internal.PathStore;
import org.flowtensor.internal.Vectors;
import org.flowtensor.linalg.SparseMatrix;
import org.flowtensor.network.Network;
import org.flowtensor.network.internal.Topology;
import org.flowtensor.network.internal.TurnRules;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.Table;

/** The turns that a chain's paths make. */
final class TurnTable {
  private TurnTable() {}

  /** Each path's minutes of penalties. */
  static double[] minutes(Network network, SparseMatrix paths) {
    if (TurnRules.of(network).penalty.length == 0) {
      return new double[paths.rows()];
    }
    double[] minutes = TurnRules.bySegment(network, new double[network.links().size()]);
    Topology topology = Topology.of(network);
    return Vectors.of(
        paths.rows(), p -> PathStore.along(topology.withTurns(paths.columnsOf(p)), minutes));
  }

  static Table of(Network network, SparseMatrix paths, double[] cars) {
    SortedMap<Long, Double> volume = new TreeMap<>();
    for (int p = 0; p < cars.length; p++) {
      int[] path = paths.columnsOf(p);
      for (int i = 1; cars[p] > 0 && i < path.length; i++) {
        volume.merge(TurnRules.key(path[i - 1], path[i]), cars[p], Double::sum);
      }
    }
    Map<Long, Double> minutes = TurnRules.of(network).minutes();
    return TurnRules.keys(
            network,
            volume.keySet().stream().mapToInt(key -> (int) (key >> 32)).toArray(),
            volume.keySet().stream().mapToInt(Long::intValue).toArray())
        .addColumns(
            DoubleColumn.create("volume", volume.values().stream().mapToDouble(each -> each)),
            DoubleColumn.create(
                "penalty",
                volume.keySet().stream().mapToDouble(key -> minutes.getOrDefault(key, 0.0))));
  }
}
