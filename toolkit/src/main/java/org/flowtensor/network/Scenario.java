package org.flowtensor.network;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.display.Card;
import org.flowtensor.internal.display.Summarised;
import org.flowtensor.internal.display.Text;
import org.flowtensor.network.internal.TurnRules;
import org.jspecify.annotations.Nullable;

/**
 * A network with its demand: all that an assignment needs. It is immutable; every edit returns a
 * new scenario.
 */
public final class Scenario extends Summarised {
  private final String name;
  private final Network network;
  private final List<UserClass> classes;
  private final double tollWeight;
  private final double distanceWeight;
  private final History history;
  private volatile @Nullable OdPairs pairs;

  /** That of its pairs; until they are made, that of the scenario that it is a copy of. */
  private volatile @Nullable PairLayout layout;

  /**
   * The notes, and the latest edits, which the card shows so that a copy is not taken for its
   * source.
   */
  private record History(List<String> notes, List<String> edits) {
    private static final int MOST_EDITS = 6;

    History after(String edit) {
      Stream<String> kept =
          edits.size() < MOST_EDITS
              ? edits.stream()
              : Stream.concat(Stream.of("…"), edits.stream().skip(2));
      return new History(notes, Stream.concat(kept, Stream.of(edit)).toList());
    }
  }

  private Scenario(
      String name,
      Network network,
      List<UserClass> classes,
      double tollWeight,
      double distanceWeight,
      History history,
      @Nullable PairLayout layout) {
    this.layout = layout;
    this.name = name;
    this.network = network;
    this.classes = classes;
    this.tollWeight = tollWeight;
    this.distanceWeight = distanceWeight;
    this.history = history;
  }

  /** Starts a scenario that is typed in, link by link. */
  public static ScenarioBuilder builder(String name) {
    return new ScenarioBuilder(name);
  }

  /** A scenario with one class, {@code car}. Tolls are minutes, and distance costs nothing. */
  public static Scenario of(String name, Network network, Demand demand) {
    return new Scenario(
        name,
        network,
        List.of(UserClass.of("car", demand)),
        1,
        0,
        new History(List.of(), List.of()),
        null);
  }

  /** The name that cards and error messages use. */
  public String name() {
    return name;
  }

  /** The roads and zones. */
  public Network network() {
    return network;
  }

  /** The classes of travellers, in the order given, which {@link #pairs()} follows. */
  public List<UserClass> classes() {
    return classes;
  }

  /**
   * The demand of the only class.
   *
   * @throws InputException if there are several classes
   */
  public Demand demand() {
    if (classes.size() > 1) {
      throw new InputException(
          name + " has " + classes.size() + " classes; take one's demand from classes().");
    }
    return classes.get(0).demand();
  }

  /** All trips of all classes in vehicles, those that cannot be assigned included. */
  public double trips() {
    return classes.stream().mapToDouble(c -> c.demand().total()).sum();
  }

  /**
   * The OD pairs that can be assigned, in the order of every vector over pairs, and those that
   * cannot.
   */
  public OdPairs pairs() {
    OdPairs known = pairs;
    if (known == null) {
      PairLayout own = PairLayout.of(network, classes, layout);
      layout = own;
      known = new OdPairs(network, classes, own);
      pairs = known;
    }
    return known;
  }

  /**
   * The minutes that a unit of toll is felt as, unless a class has its own weight; 1 by default.
   */
  public double tollWeight() {
    return tollWeight;
  }

  /** The minutes that a class feels a unit of toll as. */
  public double tollWeight(UserClass userClass) {
    return userClass.ownTollWeight().orElse(tollWeight);
  }

  /**
   * The minutes that a unit of length is felt as, unless a class has its own weight; 0 by default.
   */
  public double distanceWeight() {
    return distanceWeight;
  }

  /** The minutes that a class feels a unit of length as. */
  public double distanceWeight(UserClass userClass) {
    return userClass.ownDistanceWeight().orElse(distanceWeight);
  }

  /**
   * How the scenario was read or made: the columns and units used, defaults, closed links, credit.
   */
  public List<String> notes() {
    return history.notes;
  }

  /**
   * What could change the answer: files and columns that were not used, doubtful units, and trips
   * that cannot be assigned. The cards of results show them too.
   */
  public List<String> warnings() {
    return Stream.concat(
            notes().stream()
                .filter(note -> note.startsWith(Card.WARNING))
                .map(note -> note.substring(Card.WARNING.length())),
            pairs().warnings().stream())
        .toList();
  }

  List<String> edits() {
    return history.edits;
  }

  Scenario withHistory(List<String> notes, List<String> edits) {
    return new Scenario(
        name, network, classes, tollWeight, distanceWeight, new History(notes, edits), layout);
  }

  /** A copy under another name. */
  public Scenario withName(String newName) {
    return new Scenario(newName, network, classes, tollWeight, distanceWeight, history, layout);
  }

  /** A copy with these notes added. */
  public Scenario addNotes(List<String> more) {
    return new Scenario(
        name,
        network,
        classes,
        tollWeight,
        distanceWeight,
        new History(Stream.concat(notes().stream(), more.stream()).toList(), history.edits),
        layout);
  }

  /**
   * A copy in which a unit of toll is felt as this many minutes.
   *
   * @throws InputException if the weight is negative or not finite
   */
  public Scenario withTollWeight(double minutes) {
    return new Scenario(
        name,
        network,
        classes,
        Checks.nonNegative("The toll weight", minutes),
        distanceWeight,
        history,
        layout);
  }

  /**
   * A copy in which a unit of length is felt as this many minutes.
   *
   * @throws InputException if the weight is negative or not finite
   */
  public Scenario withDistanceWeight(double minutes) {
    return new Scenario(
        name,
        network,
        classes,
        tollWeight,
        Checks.nonNegative("The distance weight", minutes),
        history,
        layout);
  }

  /**
   * A copy with these classes in place of the present ones.
   *
   * @throws InputException if there is none, two share a name, or a bar matches no link
   */
  public Scenario withClasses(UserClass... replacements) {
    Checks.atLeast("The number of classes", replacements.length, 1);
    Set<String> names = new HashSet<>();
    for (UserClass userClass : replacements) {
      if (!names.add(userClass.name())) {
        throw new InputException(
            "Two classes are named '" + userClass.name() + "'; give each its own name.");
      }
      userClass.barred().ifPresent(network::indicesOf);
    }
    return new Scenario(
        name, network, List.of(replacements), tollWeight, distanceWeight, history, layout);
  }

  /**
   * A copy with every class's trips multiplied.
   *
   * @throws InputException if the factor is negative or not finite
   */
  public Scenario scaleDemand(double factor) {
    return factor == 1
        ? this
        : with(
            classes.stream().map(c -> c.demand(c.demand().scale(factor))).toList(),
            "demand × " + Text.number(factor));
  }

  /**
   * A copy with these trips, one for each of {@link #pairs()}: class by class, and so not in the
   * order of a tensor of od × class. Trips that cannot be assigned stay as they are.
   *
   * @throws InputException if the length is wrong, or an entry is negative or not finite
   */
  public Scenario withTrips(double[] trips) {
    return Arrays.equals(trips, pairs().trips())
        ? this
        : with(pairs().classesWith(trips), "new trips");
  }

  /**
   * A copy without the chosen links. Later links move up in the order of links.
   *
   * @throws InputException if the choice matches no link
   */
  public Scenario close(Links chosen) {
    int closed = network.indicesOf(chosen).length;
    return with(
        network.withLinks(network.links().stream().filter(link -> !chosen.matches(link)).toList()),
        Text.count(closed, "link") + " closed");
  }

  /**
   * A copy with one more node.
   *
   * @throws InputException if its id is taken
   */
  public Scenario addNode(Node node) {
    return with(network.withNode(node), "node " + node.id() + " added");
  }

  /**
   * A copy with one more link, between nodes that exist. It comes last in the order of links.
   *
   * @throws InputException if a node is unknown, or the link has no free-flow time
   */
  public Scenario addLink(Link link) {
    return with(
        network.withLinks(Stream.concat(network.links().stream(), Stream.of(link)).toList()),
        "a link from " + link.from() + " to " + link.to() + " added");
  }

  /**
   * A copy with each chosen link changed, in order, as in {@code edit(bridge, l -> l.capacity(2 *
   * l.capacity()))}.
   *
   * @throws InputException if the choice matches no link
   */
  public Scenario edit(Links chosen, UnaryOperator<Link> change) {
    return edit(chosen, change, "an edit");
  }

  private Scenario edit(Links chosen, UnaryOperator<Link> change, String what) {
    List<Link> links = new ArrayList<>(network.links());
    int[] indices = network.indicesOf(chosen);
    for (int index : indices) {
      links.set(index, change.apply(links.get(index)));
    }
    return with(network.withLinks(links), what + " on " + Text.count(indices.length, "link"));
  }

  /**
   * A copy in which each chosen link has this capacity, in car units for the period.
   *
   * @throws InputException if the choice matches no link, or the capacity is not positive
   */
  public Scenario withCapacity(Links chosen, double capacity) {
    return edit(chosen, link -> link.capacity(capacity), "capacity " + Text.number(capacity));
  }

  /**
   * A copy in which each chosen link has this toll; see {@link #tollWeight()} for its unit.
   *
   * @throws InputException if the choice matches no link, or the toll is not 0 and every class
   *     gives tolls the weight 0
   */
  public Scenario withToll(Links chosen, double toll) {
    if (toll != 0 && classes.stream().allMatch(c -> tollWeight(c) == 0)) {
      throw new InputException(
          "Tolls have weight 0 in "
              + name
              + ", so nobody would feel this one. Call withTollWeight first.");
    }
    return edit(chosen, link -> link.toll(toll), "toll " + Text.number(toll));
  }

  /**
   * A copy with one attribute set on every link, in the order of {@link Network#links()}.
   *
   * @throws InputException if the length is wrong, or a value is out of the attribute's range
   */
  public Scenario withValues(LinkAttribute attribute, double[] values) {
    List<Link> links = new ArrayList<>(network.links());
    Checks.size(attribute.name(), values.length, links.size(), "links");
    boolean changed = false;
    for (int i = 0; i < values.length; i++) {
      if (values[i] != attribute.of(links.get(i))) {
        links.set(i, attribute.set(links.get(i), values[i]));
        changed = true;
      }
    }
    return changed
        ? with(
            network.withLinks(links),
            "new values of " + attribute.name().toLowerCase(Locale.ROOT).replace('_', ' '))
        : this;
  }

  /**
   * A copy with these rules for turns. A later rule for a turn replaces an earlier one.
   *
   * @throws InputException if the network lacks a link of a turn
   */
  public Scenario withTurns(Turn... turns) {
    return with(network.withTurns(List.of(turns)), "rules on " + Text.count(turns.length, "turn"));
  }

  /**
   * A copy in which no path may turn back to the node before, unless that turn has a rule of its
   * own.
   */
  public Scenario withoutUTurns() {
    return with(
        network.withRules(new TurnRules(TurnRules.of(network).minutes(), true)), "no U-turns");
  }

  /** A copy with no ban or penalty on any turn. */
  public Scenario withFreeTurns() {
    return with(network.withRules(TurnRules.NONE), "all turns free");
  }

  /**
   * A copy with these minutes in the place of {@link Network#turnPenalties()}.
   *
   * @throws InputException if the length is wrong, or an entry is negative or not finite
   */
  public Scenario withTurnPenalties(double[] minutes) {
    return Arrays.equals(minutes, network.turnPenalties())
        ? this
        : with(network.withPenalties(minutes), "new turn penalties");
  }

  private Scenario with(Network changed, String edit) {
    return new Scenario(
        name, changed, classes, tollWeight, distanceWeight, history.after(edit), layout);
  }

  private Scenario with(List<UserClass> changed, String edit) {
    return new Scenario(
        name, network, changed, tollWeight, distanceWeight, history.after(edit), layout);
  }

  @Override
  protected Card card() {
    var card =
        new Card(name)
            .row("nodes", network.nodes().size())
            .row("links", network.links().size())
            .row("zones", network.zones().size())
            .row("OD pairs", pairs().size())
            .row("trips", trips());
    TurnRules turns = TurnRules.of(network);
    if (!turns.isEmpty()) {
      card.row(
          "turns",
          turns.penalty.length
              + " with a penalty, "
              + (turns.from.length - turns.penalty.length)
              + " banned"
              + (turns.uTurnsBanned ? ", no U-turns" : ""));
    }
    if (classes.size() > 1) {
      classes.forEach(c -> card.row("trips by " + c.name(), c.demand().total()));
    }
    if (!history.edits.isEmpty()) {
      card.row("changed", String.join("; ", history.edits));
    }
    return card.warnings(warnings())
        .notes(notes().stream().filter(note -> !note.startsWith(Card.WARNING)).toList());
  }
}
