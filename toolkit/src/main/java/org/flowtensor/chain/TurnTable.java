package org.flowtensor.chain;

import org.flowtensor.chain.internal.PathStore;
import tech.tablesaw.api.DoubleColumn;
import java.util.Map;
import org.flowtensor.network.Network;
import java.util.SortedMap;
import org.flowtensor.linalg.SparseMatrix;
import tech.tablesaw.api.Table;
import org.flowtensor.network.internal.Topology;
import java.util.TreeMap;
import org.flowtensor.network.internal.TurnRules;
import org.flowtensor.internal.Vectors;
/** The turns that a chain's paths make. */
final class TurnTable {
  private TurnTable() {}

  /** Each path's minutes of penalties. */
  static double[] minutes(Network network, SparseMatrix paths) {
    if (TurnRules.of(network).penalty.length == 0) { return new double[paths.rows()]; }
    double[] minutes = TurnRules.bySegment(network, new double[network.links().size()]);
    Topology topology = Topology.of(network);
    return Vectors.of(paths.rows(), p -> PathStore.along(topology.withTurns(paths.columnsOf(p)), minutes));
  }

  static Table of(Network network, SparseMatrix paths, double[] cars) {
    SortedMap<Long, Double> volume = new TreeMap<>();
    for (int p = 0; p < cars.length; p++) {
      int[] path = paths.columnsOf(p);
      for (int i = 1; cars[p] > 0 && i < path.length; i++) { volume.merge(TurnRules.key(path[i - 1], path[i]), cars[p], Double::sum); }
    }
    Map<Long, Double> minutes = TurnRules.of(network).minutes();
    return TurnRules.keys(network, volume.keySet().stream().mapToInt(key -> (int) (key >> 32)).toArray(), volume.keySet().stream().mapToInt(Long::intValue).toArray())
      .addColumns(DoubleColumn.create("volume", volume.values().stream().mapToDouble(each -> each)), DoubleColumn.create("penalty", volume.keySet().stream().mapToDouble(key -> minutes.getOrDefault(key, 0.0))));
  }
}