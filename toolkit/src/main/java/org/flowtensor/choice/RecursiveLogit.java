package org.flowtensor.choice;

import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.choice.internal.likelihood.MaximumLikelihood;
import org.flowtensor.choice.internal.model.Coefficient;
import org.flowtensor.choice.internal.routes.RouteLikelihood;
import org.flowtensor.choice.internal.routes.RouteValues;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Ids;
import org.flowtensor.internal.Lists;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.Workers;
import org.flowtensor.internal.display.Text;
import org.flowtensor.network.Demand;
import org.flowtensor.network.Link;
import org.flowtensor.network.Links;
import org.flowtensor.network.Network;
import org.flowtensor.network.OdPairs;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.internal.LinkValues;
import org.flowtensor.network.internal.Topology;
import org.flowtensor.network.internal.TurnRules;
import org.flowtensor.optimize.ProgressListener;
import org.flowtensor.optimize.internal.Monitor;
import org.flowtensor.optimize.internal.StopRule;
import tech.tablesaw.api.Table;

/**
 * Route choice with no list of paths (Fosgerau, Frejinger and Karlström 2013,
 * doi:10.1016/j.trb.2013.07.012): at each node a traveller picks a link by its utility plus the
 * expected utility from its end. That equals a logit over all paths, those with cycles included. It
 * is immutable: each setting returns a new model.
 *
 * <pre>{@code
 * RecursiveLogit.of(network).attribute("time", minutes, -1).observe(50, 1, 2, 4).observe(30, 1, 3, 4).fit()
 * }</pre>
 *
 * <p>A trip ends when it first reaches its destination, and passes through no centroid. Each
 * destination costs one sparse factorisation. Utilities so near 0 that circling pays have no
 * solution.
 *
 * <p>A node's value is {@code W(i) = ln Σ exp(u(a) + W(j))} over its links a from i to j, and 0 at
 * the destination. The fit is Newton's method, to a decrement of 1e-10 or for 200 iterations.
 */
public final class RecursiveLogit {
  private final Network network;
  private final Map<String, Coefficient> coefficients;
  private final Map<String, double[]> attributes;
  private final List<RouteLikelihood.Route> routes;
  private final StopRule stop;

  private RecursiveLogit(
      Network network,
      Map<String, Coefficient> coefficients,
      Map<String, double[]> attributes,
      List<RouteLikelihood.Route> routes,
      StopRule stop) {
    this.stop = stop;
    this.network = network;
    this.coefficients = coefficients;
    this.attributes = attributes;
    this.routes = routes;
  }

  /**
   * A model on this network, with no attribute yet.
   *
   * @throws InputException if the network has turn rules
   */
  public static RecursiveLogit of(Network network) {
    TurnRules.requireNone(network, "RecursiveLogit");
    return new RecursiveLogit(network, Map.of(), Map.of(), List.of(), MaximumLikelihood.STOP);
  }

  /**
   * Adds {@code coefficient × value} to each link's utility. A fit starts from this coefficient.
   * The values are in the order of {@link Network#links()}.
   *
   * @throws InputException if the name is taken, or there is not one finite value for each link
   */
  public RecursiveLogit attribute(String name, double[] byLink, double coefficient) {
    if (attributes.containsKey(name)) {
      throw new InputException("Attribute '" + name + "' is given twice; give each its own name.");
    }
    return new RecursiveLogit(
        network,
        Lists.plus(coefficients, name, Coefficient.of(name, coefficient)),
        Lists.plus(attributes, name, LinkValues.finite(network, name, byLink)),
        routes,
        stop);
  }

  /**
   * Keeps an attribute's coefficient as it is during a fit.
   *
   * @throws InputException if the attribute is unknown
   */
  public RecursiveLogit fix(String attribute) {
    Coefficient old = coefficients.get(attribute);
    if (old == null) {
      throw Checks.unknown("attribute", attribute, coefficients.keySet());
    }
    return with(Lists.plus(coefficients, attribute, old.fixedAt(old.start())));
  }

  /** Adds travellers who were seen to pass these numbered nodes. */
  public RecursiveLogit observe(double travellers, long... nodes) {
    return observe(
        travellers, Arrays.stream(nodes).mapToObj(Long::toString).toArray(String[]::new));
  }

  /** Adds travellers who were seen to pass these nodes. */
  public RecursiveLogit observe(double travellers, String... nodes) {
    return observe(
        travellers,
        IntStream.range(1, nodes.length)
            .mapToObj(i -> Links.fromTo(nodes[i - 1], nodes[i]))
            .toArray(Links[]::new));
  }

  /**
   * Adds travellers who were seen on these links, one for each choice. Use it where links are
   * parallel.
   *
   * @throws InputException if the links do not join, the route goes on from its destination or
   *     through a centroid, or the number of travellers is not positive
   */
  public RecursiveLogit observe(double travellers, Links... links) {
    String name = "Route " + (routes.size() + 1);
    Checks.atLeast("The number of links in " + name.toLowerCase(Locale.ROOT), links.length, 1);
    int[] path = Stream.of(links).mapToInt(network::indexOf).toArray();
    String end = network.links().get(path[path.length - 1]).to();
    for (int i = 0; i < path.length; i++) {
      Link link = network.links().get(path[i]);
      if (i > 0 && !link.from().equals(network.links().get(path[i - 1]).to())) {
        throw new InputException(name + " breaks before " + link + "; give every link on the way.");
      }
      if (link.from().equals(end) || (i > 0 && network.isCentroid(link.from()))) {
        throw new InputException(
            name
                + " goes on from node "
                + link.from()
                + ", which is its destination or a centroid; split it there.");
      }
    }
    var route =
        new RouteLikelihood.Route(path, Checks.positive("The number of travellers", travellers));
    return new RecursiveLogit(network, coefficients, attributes, Lists.plus(routes, route), stop);
  }

  /** Who hears of the progress, in place of the default listener. */
  public RecursiveLogit progress(ProgressListener listener) {
    return new RecursiveLogit(
        network, coefficients, attributes, routes, stop.withListener(listener));
  }

  /** Ends the run with the first iteration that finishes after this time. */
  public RecursiveLogit timeLimit(Duration limit) {
    return new RecursiveLogit(network, coefficients, attributes, routes, stop.withTimeLimit(limit));
  }

  /** The most threads to use; all cores by default. It changes no bit of the result. */
  public RecursiveLogit threads(int count) {
    return new RecursiveLogit(network, coefficients, attributes, routes, stop.withThreads(count));
  }

  /**
   * Estimates the coefficients from the routes observed, by maximum likelihood.
   *
   * @throws InputException if no route was observed
   */
  public RouteFit fit() {
    return stop.within(this::run);
  }

  private RouteFit run() {
    if (routes.isEmpty()) {
      throw new InputException("There is nothing to fit; add routes with observe.");
    }
    List<Coefficient> free =
        coefficients.values().stream().filter(each -> !each.isFixed()).toList();
    var loss =
        new RouteLikelihood(
            new RouteValues(network),
            utility(Coefficient::isFixed),
            free.stream().map(each -> attributes.get(each.name())).toArray(double[][]::new),
            routes);
    try (Monitor monitor = MaximumLikelihood.monitor("Recursive logit", stop)) {
      MaximumLikelihood.Peak peak =
          new MaximumLikelihood(
                  loss, 1, free, MaximumLikelihood.start(free), RecursiveLogit::noSolution)
              .solve(monitor, stop.target());
      loss.at(peak.x(), 1);
      return new RouteFit(
          this,
          coefficients,
          peak,
          loss.scores,
          routes.stream().mapToDouble(RouteLikelihood.Route::travellers).sum());
    }
  }

  /**
   * Each node's expected utility on to a destination node; minus infinity if there is no way. The
   * array is by node, in the network's order.
   *
   * @throws InputException if the node is unknown, or the model has no solution at these
   *     coefficients
   */
  public double[] values(String destination) {
    return toward(destination).value();
  }

  /**
   * For each link, the chance that a traveller at its start who heads for this node takes it. The
   * order is that of {@link Network#links()}.
   *
   * @throws InputException if the node is unknown, or the model has no solution at these
   *     coefficients
   */
  public double[] probabilities(String destination) {
    return toward(destination).probability();
  }

  private RouteValues.Toward toward(String destination) {
    return new RouteValues(network)
        .toward(new int[] {network.indexOfNode(Ids.of(destination))}, utility(each -> true))
        .orElseThrow(RecursiveLogit::noSolution);
  }

  /**
   * The expected vehicles on each link, in the order of {@link Network#links()}.
   *
   * @throws InputException if a trip between two zones has no path, or the model has no solution at
   *     these coefficients
   */
  public double[] linkFlow(Demand demand) {
    OdPairs pairs = Scenario.of("routes", network, demand).pairs();
    Table lost = pairs.unassigned();
    if (!lost.where(lost.stringColumn("reason").isNotEqualTo("intrazonal")).isEmpty()) {
      throw new InputException(
          String.join(" ", pairs.warnings()) + " Remove them from the demand.");
    }
    var graph = new RouteValues(network);
    double[] utility = utility(each -> true);
    double[] trips = pairs.trips();
    int[] origin = pairs.origins();
    int[] destination = pairs.destinations();
    double[] flow = new double[utility.length];
    IntStream.range(0, trips.length)
        .boxed()
        .collect(
            Collectors.groupingBy(pair -> destination[pair], TreeMap::new, Collectors.toList()))
        .forEach(
            (zone, own) -> {
              Workers.checkInterrupt();
              RouteValues.Toward way =
                  graph.toward(nodesOf(zone), utility).orElseThrow(RecursiveLogit::noSolution);
              double[] starts = new double[graph.nodes];
              for (int pair : own) {
                int[] from = nodesOf(origin[pair]);
                double[] share =
                    Vectors.softmax(Vectors.gather(way.value(), from), new int[from.length], 1);
                IntStream.range(0, from.length)
                    .forEach(k -> starts[from[k]] += trips[pair] * share[k]);
              }
              Vectors.add(
                  flow,
                  1,
                  Vectors.product(
                      way.probability(), Vectors.gather(way.visits(starts), graph.tail)));
            });
    return flow;
  }

  private int[] nodesOf(int zone) {
    return Topology.of(network).zoneNodes[zone];
  }

  private double[] utility(Predicate<Coefficient> counted) {
    double[] utility = new double[network.links().size()];
    coefficients.values().stream()
        .filter(counted)
        .forEach(
            each ->
                Vectors.add(
                    utility, each.start(), Objects.requireNonNull(attributes.get(each.name()))));
    return utility;
  }

  private static InputException noSolution() {
    return new InputException(
        "The recursive logit has no solution at these coefficients: cycles cost so little that"
            + " travellers would circle for ever. Make the coefficients more negative, or add an"
            + " attribute of 1 on every link.");
  }

  RecursiveLogit with(Map<String, Coefficient> changed) {
    return new RecursiveLogit(network, changed, attributes, routes, stop);
  }

  @Override
  public String toString() {
    return "Recursive logit with "
        + Text.count(attributes.size(), "attribute")
        + " and "
        + Text.count(routes.size(), "observed route");
  }
}
