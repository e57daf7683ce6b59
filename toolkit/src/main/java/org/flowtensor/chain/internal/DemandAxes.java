package org.flowtensor.chain.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.network.Demand;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.UserClass;
import org.flowtensor.network.Zone;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;
import org.flowtensor.tensor.internal.Shape;
import tech.tablesaw.api.Table;

/** How the axes of a demand tensor map to a scenario's OD pairs. */
public final class DemandAxes {
  private static final String OD = "od";
  private static final String CLASS = "class";

  /**
   * The axes that tell pairs apart: {@code od}, or origin and destination; then {@code class} if it
   * is there.
   */
  public final Shape spatial;

  /** The other axes. Each of their cells is one loading. */
  public final Shape batch;

  /** For each cell of the spatial axes, its pair; -1 if the scenario has none. */
  public final int[] pair;

  /**
   * For each label of the axis {@code class}, the scenario's class; one entry if there is no such
   * axis.
   */
  public final int[] classOf;

  public final List<String> warnings = new ArrayList<>();

  public DemandAxes(Scenario scenario, List<Axis> axes) {
    var shape = new Shape(axes);
    List<String> names = new ArrayList<>(placeAxes(shape));
    if (names.isEmpty()) {
      throw new InputException(
          "The demand is "
              + shape
              + "; it needs the axis 'od', or the axes 'origin' and 'destination'. "
              + (shape.has("path")
                  ? "Path flows in CP form go to chain.linkFlow."
                  : "Rename them with withNames."));
    }
    Shape places = shape.pick(shape.modesOf(names.toArray(String[]::new)));
    int[] classes = classes(scenario, shape);
    classOf = classes;
    if (shape.names().contains(CLASS)) {
      names.add(CLASS);
    }
    spatial = shape.pick(shape.modesOf(names.toArray(String[]::new)));
    batch = shape.pick(shape.modesOf(shape.others(names.toArray(String[]::new))));
    pair = new int[spatial.denseCells()];
    Arrays.fill(pair, -1);
    int[] place = places(scenario, places);
    int[] classOfPair = scenario.pairs().classes();
    for (int p = 0; p < place.length; p++) {
      for (int k = 0; place[p] >= 0 && k < classes.length; k++) {
        if (classes[k] == classOfPair[p]) {
          pair[place[p] * classes.length + k] = p;
        }
      }
    }
  }

  /**
   * The scenario with every pair that these axes name, for every class that they name. Those that
   * it lacks are added with no trips.
   */
  public static Scenario covering(Scenario scenario, List<Axis> axes) {
    var known = new DemandAxes(scenario, axes);
    int classes = known.classOf.length;
    UserClass[] all = scenario.classes().toArray(UserClass[]::new);
    Set<String> zones =
        scenario.network().zones().stream().map(Zone::id).collect(Collectors.toSet());
    boolean changed = false;
    for (int k = 0; k < all.length; k++) {
      Table listed = all[k].demand().table();
      List<String> from = new ArrayList<>(listed.stringColumn("o_zone_id").asList());
      List<String> to = new ArrayList<>(listed.stringColumn("d_zone_id").asList());
      for (int cell = 0; cell < known.pair.length; cell++) {
        List<String> ends =
            known.pair[cell] < 0 && known.classOf[cell % classes] == k
                ? known.ends(cell)
                : List.of();
        if (ends.size() == 2 && zones.containsAll(ends) && !known.isIntrazonal(cell)) {
          from.add(ends.get(0));
          to.add(ends.get(1));
        }
      }
      if (from.size() > listed.rowCount()) {
        changed = true;
        all[k] =
            all[k].demand(
                Demand.of(
                    from,
                    to,
                    Arrays.copyOf(listed.doubleColumn("volume").asDoubleArray(), from.size())));
      }
    }
    Scenario wider = changed ? scenario.withClasses(all) : scenario;
    return wider.pairs().size() > scenario.pairs().size() ? wider : scenario;
  }

  /** The zones that a cell of the spatial axes names. */
  private List<String> ends(int cell) {
    int[] index = spatial.indexAt(cell);
    String first = spatial.axes().get(0).label(index[0]);
    return spatial.has(OD)
        ? List.of(first.split("→", -1))
        : List.of(first, spatial.axes().get(1).label(index[1]));
  }

  public boolean isIntrazonal(int cell) {
    List<String> ends = ends(cell);
    return ends.size() == 2 && ends.get(0).equals(ends.get(1));
  }

  /** The names of the axes that tell places apart; none if the shape lacks them. */
  public static List<String> placeAxes(Shape shape) {
    return Stream.of(List.of(OD), List.of("origin", "destination"))
        .filter(shape.names()::containsAll)
        .findFirst()
        .orElse(List.of());
  }

  /** The scenario's class for each label of the class axis. */
  private int[] classes(Scenario scenario, Shape shape) {
    var known = Axis.of(CLASS, scenario.classes().stream().map(UserClass::name).toList());
    if (!shape.names().contains(CLASS)) {
      if (known.size() > 1) {
        throw new InputException(
            "The scenario has the classes "
                + String.join(", ", known.labels())
                + ", so the demand needs an axis 'class' with those labels.");
      }
      return new int[1];
    }
    Axis given = shape.axes().get(shape.modeOf(CLASS));
    if (known.size() == 1 && !given.equals(known)) {
      warnings.add(
          "The scenario has one class, so each class of the demand takes its paths and car units.");
      return new int[given.size()];
    }
    return given.labels().stream().mapToInt(known::indexOf).toArray();
  }

  /**
   * For each of the scenario's pairs, its cell among the axes that name places; -1 if it has none.
   */
  public static int[] places(Scenario scenario, Shape places) {
    Axis first = places.axes().get(0);
    if (places.order() == 1) {
      Map<String, Integer> position = new HashMap<>();
      first.labels().forEach(label -> position.put(label, position.size()));
      int[] found =
          labels(scenario).stream().mapToInt(label -> position.getOrDefault(label, -1)).toArray();
      if (Arrays.stream(found).allMatch(cell -> cell < 0)) {
        throw new InputException(
            "No label of the axis 'od', such as '"
                + first.label(0)
                + "', names an OD pair of "
                + scenario.name()
                + ". Take the axis from chain.demand().axis(\"od\").");
      }
      return found;
    }
    int[] rows = zonePositions(scenario, first);
    int[] columns = zonePositions(scenario, places.axes().get(1));
    int[] from = scenario.pairs().origins();
    int[] to = scenario.pairs().destinations();
    return IntStream.range(0, from.length)
        .map(
            p ->
                rows[from[p]] < 0 || columns[to[p]] < 0
                    ? -1
                    : rows[from[p]] * places.axes().get(1).size() + columns[to[p]])
        .toArray();
  }

  /** For each zone, its position on an axis whose labels must all be zones; -1 if it has none. */
  private static int[] zonePositions(Scenario scenario, Axis axis) {
    var zones = Axis.of("zone", scenario.network().zones().stream().map(Zone::id).toList());
    int[] positions = new int[zones.size()];
    Arrays.fill(positions, -1);
    IntStream.range(0, axis.size()).forEach(i -> positions[zones.indexOf(axis.label(i))] = i);
    return positions;
  }

  /** Each pair's label on the axis {@code od}. Pairs of several classes may share one. */
  private static List<String> labels(Scenario scenario) {
    List<Zone> zones = scenario.network().zones();
    int[] from = scenario.pairs().origins();
    int[] to = scenario.pairs().destinations();
    return IntStream.range(0, from.length)
        .mapToObj(p -> zones.get(from[p]).id() + "→" + zones.get(to[p]).id())
        .toList();
  }

  public static Tensor tensorOf(Scenario scenario) {
    List<String> labels = labels(scenario);
    var od = Axis.of(OD, labels.stream().distinct().toList());
    return Tensor.builder(
            od, Axis.of(CLASS, scenario.classes().stream().map(UserClass::name).toList()))
        .addAll(
            new int[][] {
              labels.stream().mapToInt(od::indexOf).toArray(), scenario.pairs().classes()
            },
            scenario.pairs().trips())
        .build()
        .dense();
  }
}
