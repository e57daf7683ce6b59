package org.flowtensor.spark;

import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.network.Demand;
import org.flowtensor.network.Link;
import org.flowtensor.network.Links;
import org.flowtensor.network.Network;
import org.flowtensor.network.Node;
import org.flowtensor.network.PerformanceFunction;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.UserClass;
import org.flowtensor.network.Zone;
import org.jspecify.annotations.Nullable;
import tech.tablesaw.api.Table;

/** A scenario as plain values that can travel. A worker unpacks it once. */
final class PackedScenario implements Serializable {
  private static final long serialVersionUID = 1L;

  private final Parts parts;
  private transient @Nullable Scenario unpacked;

  private record Parts(
      String name,
      List<String> notes,
      double tollWeight,
      double distanceWeight,
      List<Place> nodes,
      List<Road> links,
      Map<String, List<String>> zones,
      List<Travellers> classes)
      implements Serializable {}

  private record Place(String id, double x, double y, boolean centroid) implements Serializable {}

  private record Curve(String formula, double alpha, double beta) implements Serializable {
    /** The built-in forms keep their closed integrals and fast paths. */
    PerformanceFunction function() {
      return Stream.of(
              PerformanceFunction.bpr(1, 1),
              PerformanceFunction.power(1, 1),
              PerformanceFunction.conical(2),
              PerformanceFunction.akcelik(1, 1))
          .filter(known -> known.formula().equals(formula))
          .findFirst()
          .map(known -> known.withParameters(alpha, beta))
          .orElseGet(() -> PerformanceFunction.of(formula, alpha, beta));
    }
  }

  private record Road(
      String from,
      String to,
      String id,
      String name,
      String type,
      String geometry,
      double time,
      double capacity,
      double length,
      double toll,
      double preload,
      Curve curve)
      implements Serializable {
    static Road of(Link link) {
      PerformanceFunction function = link.function();
      return new Road(
          link.from(),
          link.to(),
          link.id(),
          link.name(),
          link.type(),
          link.geometry(),
          link.freeFlowTime(),
          link.capacity(),
          link.length(),
          link.toll(),
          link.preload(),
          new Curve(function.formula(), function.alpha(), function.beta()));
    }

    Link link(PerformanceFunction function) {
      return Link.of(from, to)
          .id(id)
          .name(name)
          .type(type)
          .geometry(geometry)
          .freeFlowTime(time)
          .capacity(capacity)
          .length(length)
          .toll(toll)
          .preload(preload)
          .function(function);
    }
  }

  /** A weight is NaN where it is the scenario's. */
  private record Travellers(
      String name,
      List<String> origins,
      List<String> destinations,
      double[] trips,
      double carUnits,
      double tollWeight,
      double distanceWeight,
      Set<List<String>> barred)
      implements Serializable {
    static Travellers of(Scenario scenario, UserClass own) {
      Table demand = own.demand().table();
      List<Link> links = scenario.network().links();
      Set<List<String>> barred =
          links.stream()
              .filter(link -> !own.mayUse(link))
              .map(Travellers::key)
              .collect(Collectors.toSet());
      links.stream()
          .filter(link -> own.mayUse(link) && barred.contains(key(link)))
          .findFirst()
          .ifPresent(
              link -> {
                throw new InputException(
                    "Class "
                        + own.name()
                        + " may use "
                        + link
                        + " but not its twin of the same id. Give the two different ids.");
              });
      Scenario other =
          scenario
              .withTollWeight(scenario.tollWeight() + 1)
              .withDistanceWeight(scenario.distanceWeight() + 1);
      return new Travellers(
          own.name(),
          demand.stringColumn(0).asList(),
          demand.stringColumn(1).asList(),
          demand.doubleColumn(2).asDoubleArray(),
          own.carUnits(),
          other.tollWeight(own) == scenario.tollWeight(own) ? scenario.tollWeight(own) : Double.NaN,
          other.distanceWeight(own) == scenario.distanceWeight(own)
              ? scenario.distanceWeight(own)
              : Double.NaN,
          barred);
    }

    private static List<String> key(Link link) {
      return List.of(link.id(), link.from(), link.to());
    }

    UserClass userClass() {
      UserClass own =
          UserClass.of(name, Demand.of(origins, destinations, trips)).carUnits(carUnits);
      own = Double.isNaN(tollWeight) ? own : own.tollWeight(tollWeight);
      own = Double.isNaN(distanceWeight) ? own : own.distanceWeight(distanceWeight);
      return barred.isEmpty()
          ? own
          : own.barredFrom(Links.where(link -> barred.contains(key(link))));
    }
  }

  private PackedScenario(Parts parts) {
    this.parts = parts;
  }

  static PackedScenario of(Scenario scenario) {
    Network network = scenario.network();
    return new PackedScenario(
        new Parts(
            scenario.name(),
            scenario.notes(),
            scenario.tollWeight(),
            scenario.distanceWeight(),
            network.nodes().stream()
                .map(
                    node -> new Place(node.id(), node.x(), node.y(), network.isCentroid(node.id())))
                .toList(),
            network.links().stream().map(Road::of).toList(),
            network.zones().stream().collect(Collectors.toMap(Zone::id, Zone::nodes)),
            scenario.classes().stream().map(own -> Travellers.of(scenario, own)).toList()));
  }

  synchronized Scenario unpacked() {
    if (unpacked == null) {
      Map<Curve, PerformanceFunction> functions = new HashMap<>();
      Network network =
          Network.of(
              parts.nodes.stream().map(place -> new Node(place.id, place.x, place.y)).toList(),
              parts.links.stream()
                  .map(road -> road.link(functions.computeIfAbsent(road.curve, Curve::function)))
                  .toList(),
              parts.zones.entrySet().stream()
                  .map(zone -> new Zone(zone.getKey(), zone.getValue()))
                  .toList(),
              parts.nodes.stream()
                  .filter(Place::centroid)
                  .map(Place::id)
                  .collect(Collectors.toSet()));
      UserClass[] classes =
          parts.classes.stream().map(Travellers::userClass).toArray(UserClass[]::new);
      unpacked =
          Scenario.of(parts.name, network, classes[0].demand())
              .withClasses(classes)
              .withTollWeight(parts.tollWeight)
              .withDistanceWeight(parts.distanceWeight)
              .addNotes(parts.notes);
    }
    return unpacked;
  }
}
