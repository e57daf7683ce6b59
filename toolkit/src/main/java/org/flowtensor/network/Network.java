package org.flowtensor.network;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Ids;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.internal.display.Text;
import org.flowtensor.network.internal.LinkMatch;
import org.flowtensor.network.internal.Scenery;
import org.flowtensor.network.internal.TurnRules;
import org.jspecify.annotations.Nullable;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.Table;

/**
 * Nodes, links and zones. Every vector over links follows the order of {@link #links()}. Immutable.
 */
public final class Network extends Scenery.Owner {
  private final List<Node> nodes;
  private final Map<String, Integer> nodeIndex;
  private final List<Zone> zones;
  private final Set<String> centroids;
  private final List<Link> links;

  private Network(
      List<Node> nodes,
      Map<String, Integer> nodeIndex,
      List<Zone> zones,
      Set<String> centroids,
      List<Link> links,
      TurnRules turns,
      @Nullable Network sameShape) {
    super(sameShape, turns);
    this.nodes = nodes;
    this.nodeIndex = nodeIndex;
    this.zones = zones;
    this.centroids = centroids;
    this.links = numbered(links);
    for (Link link : this.links) {
      if (sameShape == null) {
        checkEnds(link);
      }
      if (Double.isNaN(link.freeFlowTime())) {
        throw new InputException(
            "No free-flow time is set on " + link + "; call freeFlowTime(minutes) on it.");
      }
    }
  }

  /**
   * A network from its parts. {@link Scenario#builder} is easier for a small one.
   *
   * @param centroids the nodes where a path may start or end, but not pass through
   * @throws InputException if a node or zone is given twice, a node that is named is missing, or a
   *     link has no free-flow time
   */
  public static Network of(
      List<Node> nodes, List<Link> links, List<Zone> zones, Set<String> centroids) {
    Map<String, Integer> index = new HashMap<>();
    for (Node node : nodes) {
      if (index.put(node.id(), index.size()) != null) {
        throw new InputException("Node " + node.id() + " is given twice; node ids must be unique.");
      }
    }
    List<Zone> sorted = zones.stream().sorted(Comparator.comparing(Zone::id, Ids.ORDER)).toList();
    Set<String> seen = new HashSet<>();
    for (Zone zone : sorted) {
      if (!seen.add(zone.id())) {
        throw new InputException(
            "Zone " + zone.id() + " is given twice; list all its nodes in one zone.");
      }
    }
    var network =
        new Network(
            List.copyOf(nodes),
            index,
            sorted,
            centroids.stream().map(Ids::of).collect(Collectors.toUnmodifiableSet()),
            links,
            TurnRules.NONE,
            null);
    sorted.forEach(zone -> zone.nodes().forEach(network::indexOfNode));
    network.centroids.forEach(network::indexOfNode);
    return network;
  }

  /** Gives each link without an id the first free number from its position on. */
  private static List<Link> numbered(List<Link> links) {
    if (links.stream().noneMatch(link -> link.id().isEmpty())) {
      return List.copyOf(links);
    }
    Set<String> taken = links.stream().map(Link::id).collect(Collectors.toCollection(HashSet::new));
    List<Link> result = new ArrayList<>();
    int number = 0;
    for (Link link : links) {
      number = Math.max(number, result.size() + 1);
      while (link.id().isEmpty() && !taken.add(Integer.toString(number))) {
        number++;
      }
      result.add(link.id().isEmpty() ? link.id(Integer.toString(number)) : link);
    }
    return List.copyOf(result);
  }

  private void checkEnds(Link link) {
    if (!nodeIndex.containsKey(link.from()) || !nodeIndex.containsKey(link.to())) {
      throw new InputException(
          "Node "
              + (nodeIndex.containsKey(link.from()) ? link.to() : link.from())
              + " of "
              + link
              + " is not in the network; add the node first, or correct the id.");
    }
  }

  /** The nodes, in the order given. */
  public List<Node> nodes() {
    return nodes;
  }

  /** The links in the order given, which is that of every vector over links. */
  public List<Link> links() {
    return links;
  }

  /** The zones, in order of id. */
  public List<Zone> zones() {
    return zones;
  }

  /** Whether paths are kept from passing through this node. */
  public boolean isCentroid(String node) {
    return centroids.contains(node);
  }

  /**
   * A node's position in {@link #nodes()}.
   *
   * @throws InputException if there is no such node
   */
  public int indexOfNode(String id) {
    Integer index = nodeIndex.get(id);
    if (index == null) {
      throw Checks.unknown("node", id, nodes.stream().map(Node::id).toList());
    }
    return index;
  }

  /**
   * The positions in {@link #links()} of the chosen links, ascending.
   *
   * @throws InputException if the choice, or any part of it, matches no link
   */
  public int[] indicesOf(Links chosen) {
    var found = new BitSet();
    for (Links part : chosen.simple()) {
      boolean any = false;
      for (int i = 0; i < links.size(); i++) {
        if (part.matches(links.get(i))) {
          found.set(i);
          any = true;
        }
      }
      if (!any) {
        throw new InputException(
            "There is no link " + part + ". Check it against the network's open links.");
      }
    }
    return found.stream().toArray();
  }

  /**
   * The position in {@link #links()} of the one chosen link.
   *
   * @throws InputException unless the choice matches exactly one link
   */
  public int indexOf(Links chosen) {
    int[] indices = indicesOf(chosen);
    if (indices.length > 1) {
      throw new InputException(
          "There are "
              + indices.length
              + " links "
              + chosen
              + "; choose one, for instance by Links.id.");
    }
    return indices[0];
  }

  /** One attribute of every link, in the order of {@link #links()}. */
  public double[] values(LinkAttribute attribute) {
    return Vectors.of(links.size(), i -> attribute.of(links.get(i)));
  }

  /**
   * A row for each link: {@code link_id}, {@code from_node_id}, {@code to_node_id}, and its
   * attributes.
   */
  public Table table() {
    int count = links.size();
    return keys()
        .addColumns(
            Tables.text("name", count, i -> links.get(i).name()),
            Tables.text("type", count, i -> links.get(i).type()),
            Tables.numbers("length", count, i -> links.get(i).length()),
            DoubleColumn.create("free_flow_time", values(LinkAttribute.FREE_FLOW_TIME)),
            DoubleColumn.create("capacity", values(LinkAttribute.CAPACITY)),
            DoubleColumn.create("toll", values(LinkAttribute.TOLL)));
  }

  /**
   * The columns {@code link_id}, {@code from_node_id} and {@code to_node_id}, to which vectors over
   * links can be added.
   */
  public Table keys() {
    int count = links.size();
    return Table.create(
        "links",
        Tables.text("link_id", count, i -> links.get(i).id()),
        Tables.text("from_node_id", count, i -> links.get(i).from()),
        Tables.text("to_node_id", count, i -> links.get(i).to()));
  }

  /**
   * A copy with these rules for turns. A later rule for a turn replaces an earlier one.
   *
   * @throws InputException if the network lacks a link of a turn
   */
  public Network withTurns(List<Turn> turns) {
    return withRules(Turn.add(TurnRules.of(this), turns, links));
  }

  /**
   * A row for each turn with a rule: {@code node_id}, {@code ib_link_id}, {@code ob_link_id},
   * {@code from_node_id}, {@code to_node_id}, and its {@code penalty} in minutes. Bans come last,
   * with an infinite one. A ban on all U-turns is not listed.
   */
  public Table turns() {
    TurnRules own = TurnRules.of(this);
    return TurnRules.keys(this, own.from, own.to)
        .addColumns(
            Tables.numbers(
                "penalty",
                own.from.length,
                k -> k < own.penalty.length ? own.penalty[k] : Double.POSITIVE_INFINITY));
  }

  /** The minutes of each turn that has a penalty, in the order of {@link #turns()}. */
  public double[] turnPenalties() {
    return TurnRules.of(this).penalty.clone();
  }

  Network withLinks(List<Link> changed) {
    boolean sameEnds = changed.size() == links.size();
    for (int a = 0; sameEnds && a < links.size(); a++) {
      sameEnds =
          changed.get(a).from().equals(links.get(a).from())
              && changed.get(a).to().equals(links.get(a).to());
    }
    return sameEnds
        ? copy(changed, TurnRules.of(this), this)
        : copy(changed, turnsOn(changed), null);
  }

  private Network copy(List<Link> changed, TurnRules turns, @Nullable Network sameShape) {
    return Scenery.like(
        this, new Network(nodes, nodeIndex, zones, centroids, changed, turns, sameShape));
  }

  /** The rules of the turns that other links still make. */
  private TurnRules turnsOn(List<Link> others) {
    TurnRules own = TurnRules.of(this);
    if (own.from.length == 0) {
      return own;
    }
    int[] position = LinkMatch.of(links, others);
    return new TurnRules(own.minutes(a -> position[a]), own.uTurnsBanned);
  }

  /** This network with the turn rules and the scenery of one that it was made from. */
  Network after(Network source) {
    return Scenery.like(source, withRules(source.turnsOn(links)));
  }

  Network withRules(TurnRules turns) {
    return copy(links, turns, null);
  }

  Network withPenalties(double[] minutes) {
    TurnRules own = TurnRules.of(this);
    Checks.size("The penalties", minutes.length, own.penalty.length, "turns with a penalty");
    Map<Long, Double> all = own.minutes();
    for (int k = 0; k < minutes.length; k++) {
      all.put(
          TurnRules.key(own.from[k], own.to[k]),
          Checks.nonNegative("The penalty in row " + k + " of turns()", minutes[k]));
    }
    return copy(links, new TurnRules(all, own.uTurnsBanned), this);
  }

  Network withNode(Node node) {
    return of(Stream.concat(nodes.stream(), Stream.of(node)).toList(), links, zones, centroids)
        .after(this);
  }

  @Override
  public String toString() {
    return Text.count(nodes.size(), "node")
        + ", "
        + Text.count(links.size(), "link")
        + ", "
        + Text.count(zones.size(), "zone");
  }
}
