package org.flowtensor.io.internal.gmns;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.internal.display.Card;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.internal.display.Text;
import org.flowtensor.io.internal.text.TextTable;
import org.flowtensor.io.internal.text.UnusedColumns;
import org.flowtensor.network.Link;
import org.flowtensor.network.Network;
import org.flowtensor.network.Node;
import org.flowtensor.network.Turn;
import org.flowtensor.network.internal.TurnRules;
import tech.tablesaw.api.IntColumn;
import tech.tablesaw.api.Table;

/**
 * The bans and penalties of {@code movement.csv} and of the links' own columns, and that file as we
 * write it.
 */
final class GmnsTurns {
  static final String FILE = "movement.csv";
  static final Map<String, String> SPELLINGS =
      Map.of(
          "penalty",
          "turn_?penalty|penalty_(s|sec|seconds)",
          "ib_link_id",
          "(from|in|inbound)_link(_id)?",
          "ob_link_id",
          "(to|out|outbound)_link(_id)?");

  /** From so many seconds on, a penalty is a ban; and from so many in TAPLite. */
  private static final double BAN = 9999;

  private static final double BAN_IN_TAPLITE = 10;

  private final List<GmnsLinks.Read> links;
  private final Map<String, List<Integer>> leaving;

  /**
   * By {@link TurnRules#key}, the least minutes among a turn's rows, of which it may have one for
   * each lane.
   */
  private final Map<Long, Double> minutes = new LinkedHashMap<>();

  GmnsTurns(List<GmnsLinks.Read> links) {
    this.links = links;
    leaving =
        IntStream.range(0, links.size())
            .boxed()
            .collect(Collectors.groupingBy(a -> link(a).from()));
  }

  private Link link(int a) {
    return links.get(a).link();
  }

  /** {@code forTapLite} tells whether to take its rule for bans. */
  void read(TextTable table, GmnsLinks.Context context, Set<String> allIds, boolean forTapLite) {
    Map<String, List<Integer>> byId =
        IntStream.range(0, links.size())
            .boxed()
            .collect(Collectors.groupingBy(a -> links.get(a).fileId()));
    Set<Integer> listed = new TreeSet<>();
    Map<String, List<String>> doubts = new TreeMap<>();
    int[] column = {
      table.required("ib_link_id"),
      table.required("ob_link_id"),
      table.column("node_id"),
      table.column("penalty"),
      table.column("allowed_uses")
    };
    for (int row = 0; row < table.size(); row++) {
      String place = table.place(row).substring(table.source().length() + 2);
      Consumer<String> doubt =
          what -> doubts.computeIfAbsent(what, key -> new ArrayList<>()).add(place);
      String node = table.optionalId(row, column[2]);
      List<String> ids = List.of(table.id(row, column[0]), table.id(row, column[1]));
      double seconds = table.amount(row, column[3]);
      int admitted = context.classes().admitted(table.text(row, column[4])).cardinality();
      boolean banned = admitted == 0 || seconds >= (forTapLite ? BAN_IN_TAPLITE : BAN);
      int found = 0;
      for (int a : byId.getOrDefault(ids.get(0), List.of())) {
        for (int b : byId.getOrDefault(ids.get(1), List.of())) {
          if (link(a).to().equals(link(b).from())
              && (node.isEmpty() || node.equals(link(a).to()))) {
            minutes.merge(
                TurnRules.key(a, b),
                banned ? Double.POSITIVE_INFINITY : LinkRow.orElse(seconds, 0) / 60,
                Math::min);
            listed.add(a);
            found++;
          }
        }
      }
      if (found == 0 && (byId.keySet().containsAll(ids) || !allIds.containsAll(ids))) {
        doubt.accept("name links that are unknown or do not meet at their node, and are left out");
      }
      if (found > 0 && !banned && admitted < context.classes().classes.size()) {
        doubt.accept("are for some classes only, but all may make those turns here");
      }
      if (found > 0 && banned && admitted > 0 && seconds < BAN) {
        doubt.accept(
            "have a penalty of 10 or more, which is a ban here, as in TAPLite; for seconds, set"
                + " penaltiesInSeconds() or --penalties-in-seconds");
      }
    }
    finish(table, context, listed, doubts);
  }

  private void finish(
      TextTable table,
      GmnsLinks.Context context,
      Set<Integer> listed,
      Map<String, List<String>> doubts) {
    doubts.forEach(
        (what, rows) ->
            context
                .notes()
                .add(
                    Card.WARNING
                        + "Rows of "
                        + FILE
                        + " "
                        + what
                        + ": "
                        + Text.count(rows.size(), "row")
                        + ", the first at "
                        + rows.get(0)
                        + "."));
    if (context.options().listedTurnsOnly) {
      listed.forEach(
          a ->
              leaving
                  .getOrDefault(link(a).to(), List.of())
                  .forEach(
                      b -> minutes.putIfAbsent(TurnRules.key(a, b), Double.POSITIVE_INFINITY)));
    } else if (table.size() > 0) {
      context
          .notes()
          .add(
              "A turn that "
                  + FILE
                  + " does not list is allowed; to ban it, set listedTurnsOnly() or"
                  + " --listed-turns-only.");
    }
    UnusedColumns.report(
        table,
        "Movement",
        "cap.*|.*(penalt|delay|time|prohib|ban|restrict|cost).*",
        context.notes());
  }

  /** The network with the rules. In a folder of ours, a penalty of 0 stays one. */
  Network on(Network network, boolean ours, List<String> notes) {
    for (int a = 0; a < links.size(); a++) {
      for (int b :
          links.get(a).bannedNodes().isEmpty()
              ? List.<Integer>of()
              : leaving.getOrDefault(link(a).to(), List.of())) {
        if (links.get(a).bannedNodes().contains(link(b).to())) {
          minutes.merge(
              TurnRules.key(a, b), Double.POSITIVE_INFINITY, (own, ban) -> ours ? own : ban);
        }
      }
    }
    minutes.values().removeIf(each -> each == 0 && !ours);
    if (minutes.isEmpty()) {
      return network;
    }
    var rules = new TurnRules(minutes, false);
    notes.add(
        "Turns: "
            + rules.penalty.length
            + " with a penalty, read as seconds, and "
            + (rules.from.length - rules.penalty.length)
            + " banned.");
    return network.withTurns(
        minutes.entrySet().stream()
            .map(
                rule -> {
                  Link in = link((int) (rule.getKey() >> 32));
                  Turn turn = Turn.at(in.to(), in.id(), link(rule.getKey().intValue()).id());
                  return rule.getValue().isInfinite()
                      ? turn.banned()
                      : turn.penalty(rule.getValue());
                })
            .toList());
  }

  /** {@code ids} are the links' as written. */
  static Table table(Network network, List<String> ids) {
    TurnRules rules = TurnRules.of(network);
    int count = rules.from.length;
    List<Link> roads = network.links();
    return Table.create(
        "movement",
        IntColumn.indexColumn("mvmt_id", count, 1),
        Tables.text("node_id", count, k -> roads.get(rules.from[k]).to()),
        Tables.text("ib_link_id", count, k -> ids.get(rules.from[k])),
        Tables.text("ob_link_id", count, k -> ids.get(rules.to[k])),
        Tables.text(
            "type", count, k -> type(network, roads.get(rules.from[k]), roads.get(rules.to[k]))),
        Tables.numbers(
            "penalty", count, k -> k < rules.penalty.length ? seconds(rules.penalty[k]) : BAN));
  }

  private static double seconds(double minutes) {
    if (60 * minutes >= BAN) {
      throw new InputException(
          "A turn's penalty of "
              + Text.number(minutes)
              + " minutes would be read back as a ban. Lower it, or ban the turn.");
    }
    return 60 * minutes;
  }

  private static String type(Network network, Link in, Link out) {
    List<Node> at =
        Stream.of(in.from(), in.to(), out.to())
            .map(id -> network.nodes().get(network.indexOfNode(id)))
            .toList();
    double turn =
        Math.IEEEremainder(
            Math.atan2(at.get(2).y() - at.get(1).y(), at.get(2).x() - at.get(1).x())
                - Math.atan2(at.get(1).y() - at.get(0).y(), at.get(1).x() - at.get(0).x()),
            2 * Math.PI);
    return in.from().equals(out.to())
        ? "uturn"
        : turn > Math.PI / 4 ? "left" : turn < -Math.PI / 4 ? "right" : "thru";
  }
}
