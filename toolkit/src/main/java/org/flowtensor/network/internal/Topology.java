package org.flowtensor.network.internal;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.network.Network;
import org.jspecify.annotations.Nullable;

/**
 * Which nodes a network's links join, as positions in its lists. It is built once, when first
 * needed, and copies of the network that differ only in link attributes share it. Nobody may change
 * its arrays.
 */
public final class Topology {
  /** What a network extends, so that other packages can reach its topology. */
  public abstract static class Owner {
    final AtomicReference<@Nullable Topology> topology;

    final TurnRules turns;

    /** {@code sameShape} has the same nodes, zones, link ends and turns, or is null. */
    protected Owner(@Nullable Owner sameShape, TurnRules turns) {
      this.turns = turns;
      topology = sameShape == null ? new AtomicReference<>() : sameShape.topology;
    }
  }

  public final int nodes;

  /** By link, the node where it starts, and where it ends. */
  public final int[] tail;

  public final int[] head;

  /** By node, whether paths are kept from passing through it. */
  public final boolean[] centroid;

  /** By zone, its nodes. */
  public final int[][] zoneNodes;

  /** The number of links and of turns with a penalty; see {@link TurnRules}. */
  public final int segments;

  public final RoutingGraph routing;

  /** Its penalties may be another copy's. */
  private final TurnRules turns;

  private Topology(Network network) {
    nodes = network.nodes().size();
    tail = network.links().stream().mapToInt(link -> network.indexOfNode(link.from())).toArray();
    head = network.links().stream().mapToInt(link -> network.indexOfNode(link.to())).toArray();
    centroid = new boolean[nodes];
    for (int node = 0; node < nodes; node++) {
      centroid[node] = network.isCentroid(network.nodes().get(node).id());
    }
    zoneNodes =
        network.zones().stream()
            .map(zone -> zone.nodes().stream().mapToInt(network::indexOfNode).toArray())
            .toArray(int[][]::new);
    turns = TurnRules.of(network);
    segments = tail.length + turns.penalty.length;
    // With no other rule, a cheapest path has no reason to turn back.
    routing = new RoutingArcs(this, turns.from.length > 0).graph();
  }

  /**
   * The segment between two links that meet; or {@link TurnRules#FREE} or {@link TurnRules#BANNED}.
   */
  public int turn(int from, int to) {
    int k = turns.find(from, to, tail[from] == head[to]);
    return k < 0 ? k : tail.length + k;
  }

  /** A path's links, with its penalised turns between them. */
  public int[] withTurns(int[] links) {
    if (segments == tail.length) {
      return links;
    }
    IntStream.Builder path = IntStream.builder();
    for (int i = 0; i < links.length; i++) {
      int turn = i == 0 ? TurnRules.FREE : turn(links[i - 1], links[i]);
      if (turn >= 0) {
        path.add(turn);
      }
      path.add(links[i]);
    }
    return path.build().toArray();
  }

  /** The links among a path's segments. */
  public int[] linksOf(int[] path) {
    return segments == tail.length
        ? path
        : Arrays.stream(path).filter(a -> a < tail.length).toArray();
  }

  public static Topology of(Network network) {
    return Objects.requireNonNull(
        ((Owner) network)
            .topology.updateAndGet(known -> known == null ? new Topology(network) : known));
  }

  /** For each node, the links that leave it, and as {@code ~link} those that arrive. */
  public int[][] around() {
    List<IntStream.Builder> lists = Stream.generate(IntStream::builder).limit(nodes).toList();
    for (int a = 0; a < tail.length; a++) {
      lists.get(tail[a]).add(a);
      lists.get(head[a]).add(~a);
    }
    return lists.stream().map(list -> list.build().toArray()).toArray(int[][]::new);
  }
}
