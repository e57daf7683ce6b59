package org.flowtensor.network;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.display.Card;
import org.flowtensor.internal.display.Summarised;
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
  private final List<String> notes;
  private volatile @Nullable OdPairs pairs;

  /** That of its pairs; until they are made, that of the scenario that it is a copy of. */
  private volatile @Nullable PairLayout layout;

  private Scenario(
      String name,
      Network network,
      List<UserClass> classes,
      double tollWeight,
      double distanceWeight,
      List<String> notes,
      @Nullable PairLayout layout) {
    this.layout = layout;
    this.name = name;
    this.network = network;
    this.classes = classes;
    this.tollWeight = tollWeight;
    this.distanceWeight = distanceWeight;
    this.notes = notes;
  }

  /** Starts a scenario that is typed in, link by link. */
  public static ScenarioBuilder builder(String name) {
    return new ScenarioBuilder(name);
  }

  /** A scenario with one class, {@code car}. Tolls are minutes, and distance costs nothing. */
  public static Scenario of(String name, Network network, Demand demand) {
    return new Scenario(name, network, List.of(UserClass.of("car", demand)), 1, 0, List.of(), null);
  }

  /** The name. */
  public String name() {
    return name;
  }

  /** The roads and zones. */
  public Network network() {
    return network;
  }

  /** The classes of travellers. */
  public List<UserClass> classes() {
    return classes;
  }

  /** The demand of the only class. */
  public Demand demand() {
    if (classes.size() > 1) {
      throw new InputException(
          name + " has " + classes.size() + " classes; take one's demand from classes().");
    }
    return classes.get(0).demand();
  }

  /** All trips of all classes, those that cannot be assigned included. */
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

  /** The minutes that a unit of toll is felt as. */
  public double tollWeight() {
    return tollWeight;
  }

  /** The minutes that a class feels a unit of toll as. */
  public double tollWeight(UserClass userClass) {
    return userClass.ownTollWeight().orElse(tollWeight);
  }

  /** The minutes that a unit of length is felt as. */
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
    return notes;
  }

  /** A copy under another name. */
  public Scenario withName(String newName) {
    return new Scenario(newName, network, classes, tollWeight, distanceWeight, notes, layout);
  }

  /** A copy with these notes added. */
  public Scenario addNotes(List<String> more) {
    return new Scenario(
        name,
        network,
        classes,
        tollWeight,
        distanceWeight,
        Stream.concat(notes.stream(), more.stream()).toList(),
        layout);
  }

  /** A copy in which a unit of toll is felt as this many minutes. */
  public Scenario withTollWeight(double minutes) {
    return new Scenario(
        name,
        network,
        classes,
        Checks.nonNegative("The toll weight", minutes),
        distanceWeight,
        notes,
        layout);
  }

  /** A copy in which a unit of length is felt as this many minutes. */
  public Scenario withDistanceWeight(double minutes) {
    return new Scenario(
        name,
        network,
        classes,
        tollWeight,
        Checks.nonNegative("The distance weight", minutes),
        notes,
        layout);
  }

  /** A copy with these classes in place of the present ones. */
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
    return with(List.of(replacements));
  }

  /** A copy with every class's trips multiplied. */
  public Scenario scaleDemand(double factor) {
    return with(classes.stream().map(c -> c.demand(c.demand().scale(factor))).toList());
  }

  /**
   * A copy with these trips, one for each of {@link #pairs()}: class by class, and so not in the
   * order of a tensor of od × class. Trips that cannot be assigned stay as they are.
   */
  public Scenario withTrips(double[] trips) {
    return Arrays.equals(trips, pairs().trips()) ? this : with(pairs().classesWith(trips));
  }

  /** A copy without the chosen links. */
  public Scenario close(Links chosen) {
    network.indicesOf(chosen);
    return with(
        network.withLinks(network.links().stream().filter(link -> !chosen.matches(link)).toList()));
  }

  /** A copy with one more node. */
  public Scenario addNode(Node node) {
    return with(network.withNode(node));
  }

  /** A copy with one more link, between nodes that exist. */
  public Scenario addLink(Link link) {
    return with(
        network.withLinks(Stream.concat(network.links().stream(), Stream.of(link)).toList()));
  }

  /**
   * A copy with each chosen link changed, in order, as in {@code edit(bridge, l -> l.capacity(2 *
   * l.capacity()))}.
   */
  public Scenario edit(Links chosen, UnaryOperator<Link> change) {
    List<Link> links = new ArrayList<>(network.links());
    for (int index : network.indicesOf(chosen)) {
      links.set(index, change.apply(links.get(index)));
    }
    return with(network.withLinks(links));
  }

  /** A copy in which each chosen link has this capacity. */
  public Scenario withCapacity(Links chosen, double capacity) {
    return edit(chosen, link -> link.capacity(capacity));
  }

  /** A copy in which each chosen link has this toll. It is an error if no class would feel it. */
  public Scenario withToll(Links chosen, double toll) {
    if (toll != 0 && classes.stream().allMatch(c -> tollWeight(c) == 0)) {
      throw new InputException(
          "Tolls have weight 0 in "
              + name
              + ", so nobody would feel this one. Call withTollWeight first.");
    }
    return edit(chosen, link -> link.toll(toll));
  }

  /** A copy with one attribute set on every link. */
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
    return changed ? with(network.withLinks(links)) : this;
  }

  private Scenario with(Network changed) {
    return new Scenario(name, changed, classes, tollWeight, distanceWeight, notes, layout);
  }

  private Scenario with(List<UserClass> changed) {
    return new Scenario(name, network, changed, tollWeight, distanceWeight, notes, layout);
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
    if (classes.size() > 1) {
      classes.forEach(c -> card.row("trips by " + c.name(), c.demand().total()));
    }
    return card.warnings(pairs().warnings()).notes(notes);
  }
}
