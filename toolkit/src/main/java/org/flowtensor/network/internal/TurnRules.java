package org.flowtensor.network.internal;

import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.network.Link;
import org.flowtensor.network.Network;
import org.flowtensor.network.PerformanceFunction;
import tech.tablesaw.api.Table;

/**
 * A network's bans and penalties on turns, by the positions of its links. Nobody may change its
 * arrays.
 *
 * <p>To a solver, a turn with a penalty is one more link, of constant time. The links and then
 * those turns are the network's <em>segments</em>. Paths inside the solvers list segments; a chain
 * lists links, and adds the penalties to its paths' times.
 */
public final class TurnRules {
  public static final TurnRules NONE = new TurnRules(Map.of(), false);

  /** What {@link #find} says of a turn that is no segment. */
  public static final int FREE = -1;

  public static final int BANNED = -2;

  private static final PerformanceFunction CONSTANT = PerformanceFunction.bpr(0, 1);

  /** By rule, its two links. Those with a penalty come first, in the order given. */
  public final int[] from;

  public final int[] to;

  /** The minutes of each rule that is no ban. */
  public final double[] penalty;

  /** Whether a turn back to the node before is banned, unless it has a rule. */
  public final boolean uTurnsBanned;

  private final Map<Long, Integer> position = new HashMap<>();

  /** {@code minutes} go by {@link #key}, and are infinite for a ban. */
  public TurnRules(Map<Long, Double> minutes, boolean uTurnsBanned) {
    List<Long> keys =
        minutes.entrySet().stream()
            .sorted(Comparator.comparing(rule -> rule.getValue().isInfinite()))
            .map(Map.Entry::getKey)
            .toList();
    from = keys.stream().mapToInt(key -> (int) (key >> 32)).toArray();
    to = keys.stream().mapToInt(Long::intValue).toArray();
    penalty =
        minutes.values().stream().mapToDouble(each -> each).filter(Double::isFinite).toArray();
    keys.forEach(key -> position.put(key, position.size()));
    this.uTurnsBanned = uTurnsBanned;
  }

  public static TurnRules of(Network network) {
    return ((Topology.Owner) network).turns;
  }

  public static long key(int from, int to) {
    return (long) from << 32 | to;
  }

  public boolean isEmpty() {
    return from.length == 0 && !uTurnsBanned;
  }

  /** What the constructor takes, as a new map. */
  public Map<Long, Double> minutes() {
    return minutes(a -> a);
  }

  /** The same with the links renumbered. A rule goes when one of its links gets -1. */
  public Map<Long, Double> minutes(IntUnaryOperator position) {
    Map<Long, Double> minutes = new LinkedHashMap<>();
    for (int k = 0; k < from.length; k++) {
      int a = position.applyAsInt(from[k]);
      int b = position.applyAsInt(to[k]);
      if (a >= 0 && b >= 0) {
        minutes.put(key(a, b), k < penalty.length ? penalty[k] : Double.POSITIVE_INFINITY);
      }
    }
    return minutes;
  }

  /** A turn's position among the penalties; or {@link #FREE} or {@link #BANNED}. */
  public int find(int a, int b, boolean turnsBack) {
    Integer k = position.isEmpty() ? null : position.get(key(a, b));
    return k == null
        ? (turnsBack && uTurnsBanned ? BANNED : FREE)
        : k < penalty.length ? k : BANNED;
  }

  /** The links, and then a link that stands for each turn with a penalty. */
  public static List<Link> segments(Network network) {
    TurnRules rules = of(network);
    List<Link> links = network.links();
    return rules.penalty.length == 0
        ? links
        : Stream.concat(
                links.stream(),
                IntStream.range(0, rules.penalty.length)
                    .mapToObj(
                        k -> {
                          Link in = links.get(rules.from[k]);
                          return Link.of(in.to(), in.to())
                              .id("turn " + in.id() + "→" + links.get(rules.to[k]).id())
                              .freeFlowTime(rules.penalty[k])
                              .function(CONSTANT);
                        }))
            .toList();
  }

  /** Minutes by link, with the penalties after them. Minutes by segment stay as they are. */
  public static double[] bySegment(Network network, double[] minutes) {
    return minutes.length > network.links().size()
        ? minutes
        : Vectors.joined(List.of(minutes, of(network).penalty));
  }

  /** Refuses a network with turn rules, for a method that knows none. */
  public static void requireNone(Network network, String method) {
    if (!of(network).isEmpty()) {
      throw new InputException(
          method
              + " cannot honour bans and penalties on turns, and the network has some. To go"
              + " without them, call withFreeTurns() on the scenario.");
    }
  }

  /**
   * A row for each of some turns: {@code node_id}, {@code ib_link_id}, {@code ob_link_id}, and the
   * nodes before and after.
   */
  public static Table keys(Network network, int[] from, int[] to) {
    List<Link> links = network.links();
    return Table.create(
        "turns",
        Tables.text("node_id", from.length, k -> links.get(from[k]).to()),
        Tables.text("ib_link_id", from.length, k -> links.get(from[k]).id()),
        Tables.text("ob_link_id", from.length, k -> links.get(to[k]).id()),
        Tables.text("from_node_id", from.length, k -> links.get(from[k]).from()),
        Tables.text("to_node_id", from.length, k -> links.get(to[k]).to()));
  }
}
