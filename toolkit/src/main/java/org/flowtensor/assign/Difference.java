package org.flowtensor.assign;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.assign.internal.WarmStart;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Card;
import org.flowtensor.internal.display.Summarised;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.internal.display.Text;
import org.flowtensor.network.Link;
import org.flowtensor.network.Network;
import org.flowtensor.network.Node;
import org.flowtensor.network.internal.LinkMatch;
import org.flowtensor.network.internal.Scenery;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.Table;

/**
 * What changed from one equilibrium to another. Links match by id and end nodes; one that a
 * scenario lacks has no flow there.
 */
public final class Difference extends Summarised {
  private final Equilibrium before;
  private final Equilibrium after;
  private final Network network;
  private final int[] linkBefore;

  Difference(Equilibrium before, Equilibrium after) {
    this.before = before;
    this.after = after;
    Network old = before.scenario().network();
    Network now = after.scenario().network();
    int[] linkAfter = LinkMatch.of(old, now);
    Stream<Link> closed =
        IntStream.range(0, linkAfter.length)
            .filter(a -> linkAfter[a] < 0)
            .mapToObj(old.links()::get);
    Map<String, Node> nodes = new LinkedHashMap<>();
    Stream.concat(now.nodes().stream(), old.nodes().stream())
        .forEach(node -> nodes.putIfAbsent(node.id(), node));
    network =
        Scenery.like(
            now,
            Network.of(
                List.copyOf(nodes.values()),
                Stream.concat(now.links().stream(), closed).toList(),
                now.zones(),
                nodes.keySet().stream().filter(now::isCentroid).collect(Collectors.toSet())));
    linkBefore = LinkMatch.of(network, old);
  }

  /** The links of both scenarios: those of the later one, then those that were closed. */
  public Network network() {
    return network;
  }

  /** The change in the minutes that all vehicles travel; negative is a saving. */
  public double totalTime() {
    return after.totalTime() - before.totalTime();
  }

  /** The change in flow on each link of {@link #network()}, in car units: after less before. */
  public double[] linkFlow() {
    double[] change = Arrays.copyOf(after.linkFlow(), linkBefore.length);
    Vectors.add(change, -1, earlier(before.linkFlow(), 0));
    return change;
  }

  /**
   * A row for each link: {@code status} (kept, added or closed), and volume and time before and
   * after. A link has no time where it does not exist.
   */
  public Table links() {
    int count = linkBefore.length;
    double[] time = after.linkTime();
    return network
        .keys()
        .addColumns(
            Tables.text(
                "status",
                count,
                a -> linkBefore[a] < 0 ? "added" : a < time.length ? "kept" : "closed"),
            DoubleColumn.create("volume_before", earlier(before.linkFlow(), 0)),
            DoubleColumn.create("volume_after", Arrays.copyOf(after.linkFlow(), count)),
            DoubleColumn.create("volume_change", linkFlow()),
            DoubleColumn.create("travel_time_before", earlier(before.linkTime(), Double.NaN)),
            Tables.numbers(
                "travel_time_after", count, a -> a < time.length ? time[a] : Double.NaN));
  }

  /**
   * A row for each OD pair assigned in both: its later {@code volume}, and its mean time before and
   * after.
   */
  public Table odPairs() {
    int[] pairBefore = WarmStart.matchPairs(after.state().problem(), before.state().problem());
    double[] old = before.odTime();
    double[] now = after.odTime();
    DoubleColumn earlier =
        Tables.numbers(
            "travel_time_before",
            now.length,
            w -> pairBefore[w] < 0 ? Double.NaN : old[pairBefore[w]]);
    Table table =
        after
            .scenario()
            .pairs()
            .table()
            .addColumns(
                earlier,
                DoubleColumn.create("travel_time_after", now),
                Tables.numbers(
                    "travel_time_change", now.length, w -> now[w] - earlier.getDouble(w)));
    return table.where(earlier.isNotMissing());
  }

  private double[] earlier(double[] values, double absent) {
    return Vectors.of(linkBefore.length, a -> linkBefore[a] < 0 ? absent : values[linkBefore[a]]);
  }

  @Override
  protected Card card() {
    var card =
        new Card("Change in " + after.scenario().name())
            .row("total time before (min)", before.totalTime())
            .row("total time after (min)", after.totalTime())
            .row("change (min)", totalTime());
    if (before.totalTime() > 0) {
      card.row(
          "relative change",
          (totalTime() > 0 ? "+" : "") + Text.percent(totalTime() / before.totalTime()));
    }
    card.row("largest change in a link's flow", Vectors.largest(linkFlow()));
    if (Math.abs(after.assignedTrips() - before.assignedTrips()) > 1e-9 * before.assignedTrips()) {
      card.warnings(
          List.of(
              "The trips assigned differ: "
                  + Text.number(before.assignedTrips())
                  + " before, "
                  + Text.number(after.assignedTrips())
                  + " after."));
    }
    return before.converged() && after.converged()
        ? card
        : card.warnings(
            List.of("One of the two runs did not converge, so part of the change may be noise."));
  }
}
