package org.flowtensor.network.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.flowtensor.internal.Vectors;
import org.flowtensor.network.Link;
import org.flowtensor.network.Network;
import org.flowtensor.network.Node;
import org.flowtensor.network.Zone;

class ShortestPathTreeTest {
  private static final int NODES = 12;

  /**
   * Against Floyd–Warshall, with zero costs, parallel links, loops, centroids, and parts that
   * cannot be reached.
   */
  @Property(seed = "1", tries = 150)
  void bothSearchesFindTheCheapestPaths(@ForAll long seed) {
    var random = new SplittableRandom(seed);
    List<Node> nodes = IntStream.range(0, NODES).mapToObj(n -> Node.of("" + n)).toList();
    List<Link> links =
        Stream.generate(() -> Link.of(random.nextInt(NODES), random.nextInt(NODES)).freeFlowTime(1))
            .limit(random.nextInt(5, 45))
            .toList();
    var graph =
        Topology.of(
                Network.of(
                    nodes,
                    links,
                    nodes.stream().map(node -> Zone.at(node.id())).toList(),
                    Set.of("0", "1")))
            .routing;
    var tree = new ShortestPathTree(graph);
    var reach = new Reachability(graph, link -> true);
    int[][] order = new int[NODES][];
    for (int round = 0; round < 4; round++) {
      double[] cost = Vectors.of(links.size(), a -> random.nextInt(5));
      double[][] least = floydWarshall(links, cost);
      for (int o = 0; o < NODES; o++) {
        order[o] =
            round == 0
                ? tree.grow(o, graph.arcCosts(cost))
                : tree.regrow(o, graph.arcCosts(cost), order[o]);
        for (int d = 0; d < NODES; d++) {
          if (d != o) {
            assertThat(tree.costTo(d)).isEqualTo(least[o][d]);
            assertThat(reach.connects(o, d)).isEqualTo(Double.isFinite(least[o][d]));
            assertThat(
                    reach.connects(o, d)
                        ? Arrays.stream(tree.pathTo(d)).mapToDouble(a -> cost[a]).sum()
                        : Double.POSITIVE_INFINITY)
                .isEqualTo(least[o][d]);
          }
        }
      }
    }
  }

  private static double[][] floydWarshall(List<Link> links, double[] cost) {
    double[][] least =
        Stream.generate(() -> Vectors.filled(NODES, Double.POSITIVE_INFINITY))
            .limit(NODES)
            .toArray(double[][]::new);
    for (int a = 0; a < cost.length; a++) {
      double[] row = least[Integer.parseInt(links.get(a).from())];
      int to = Integer.parseInt(links.get(a).to());
      row[to] = Math.min(row[to], cost[a]);
    }
    for (int via = 2; via < NODES; via++) {
      for (double[] row : least) {
        for (int d = 0; d < NODES; d++) {
          row[d] = Math.min(row[d], row[via] + least[via][d]);
        }
      }
    }
    return least;
  }
}
