package org.flowtensor.network;

import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Ids;
import org.flowtensor.network.internal.TurnRules;

/**
 * A rule for the movement from one link into the next: a penalty or a ban. Immutable.
 *
 * <pre>{@code
 * city.withTurns(Turn.of(9, 10, 15).banned(), Turn.of(6, 8, 16).penalty(2))
 * }</pre>
 */
public final class Turn {
  final String node;

  /** Nodes, or the ids of links. */
  final String from;

  final String to;
  final boolean byLinks;
  final double minutes;

  private Turn(String from, String node, String to, boolean byLinks, double minutes) {
    this.from = Ids.of(from);
    this.node = Ids.of(node);
    this.to = Ids.of(to);
    this.byLinks = byLinks;
    this.minutes = minutes;
  }

  /**
   * The turn through three nodes, between any parallel links. Its penalty is 0 until one is set.
   */
  public static Turn of(String from, String via, String to) {
    return new Turn(from, via, to, false, 0);
  }

  /** The turn through three numbered nodes. */
  public static Turn of(long from, long via, long to) {
    return of(Long.toString(from), Long.toString(via), Long.toString(to));
  }

  /** The turn at a node between the links with these ids. */
  public static Turn at(String node, String inboundLink, String outboundLink) {
    return new Turn(inboundLink, node, outboundLink, true, 0);
  }

  /**
   * A copy that takes so many minutes, at any flow. They count as travel time.
   *
   * @throws InputException if the penalty is negative or not finite
   */
  public Turn penalty(double minutes) {
    return new Turn(from, node, to, byLinks, Checks.nonNegative("The penalty of " + this, minutes));
  }

  /** A copy that nobody may make. */
  public Turn banned() {
    return new Turn(from, node, to, byLinks, Double.POSITIVE_INFINITY);
  }

  /** The rules with these added. A later rule for a turn replaces an earlier one. */
  static TurnRules add(TurnRules rules, List<Turn> turns, List<Link> links) {
    Map<String, List<Integer>> arriving =
        IntStream.range(0, links.size())
            .boxed()
            .collect(Collectors.groupingBy(a -> links.get(a).to()));
    Map<String, List<Integer>> leaving =
        IntStream.range(0, links.size())
            .boxed()
            .collect(Collectors.groupingBy(a -> links.get(a).from()));
    Map<Long, Double> minutes = rules.minutes();
    for (Turn turn : turns) {
      List<Integer> in =
          arriving.getOrDefault(turn.node, List.of()).stream()
              .filter(a -> turn.from.equals(turn.byLinks ? links.get(a).id() : links.get(a).from()))
              .toList();
      List<Integer> out =
          leaving.getOrDefault(turn.node, List.of()).stream()
              .filter(a -> turn.to.equals(turn.byLinks ? links.get(a).id() : links.get(a).to()))
              .toList();
      if (in.isEmpty() || out.isEmpty()) {
        throw new InputException(
            "The network lacks the "
                + (in.isEmpty() ? "inbound" : "outbound")
                + " link of "
                + turn
                + ". Check it against the open links at that node.");
      }
      in.forEach(a -> out.forEach(b -> minutes.put(TurnRules.key(a, b), turn.minutes)));
    }
    return new TurnRules(minutes, rules.uTurnsBanned);
  }

  @Override
  public String toString() {
    return byLinks
        ? "the turn at node " + node + " from link " + from + " to link " + to
        : "the turn " + from + "→" + node + "→" + to;
  }
}
