package org.flowtensor.network;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.flowtensor.internal.Vectors;
import org.flowtensor.network.internal.Scenery;

/**
 * Lays out the roads and zones of a {@link SyntheticCity}. Coordinates are metres from the centre.
 */
final class CityPlan {
  static final double BLOCK = 600;
  private static final int ARTERIAL_EVERY = 3;

  private final int half;
  private final SplittableRandom random;
  private final double phase;
  private final Map<Cell, Node> grid = new LinkedHashMap<>();
  private final List<Node> nodes = new ArrayList<>();
  private final List<Link> links = new ArrayList<>();

  private record Cell(int column, int row) {}

  private record Road(String type, double kmPerHour, double capacity) {}

  private static final Road STREET = new Road("street", 30, 700);
  private static final Road ARTERIAL = new Road("arterial", 50, 1800);
  private static final Road BRIDGE = new Road("bridge", 50, 2700);
  private static final Road FREEWAY = new Road("freeway", 100, 4200);
  private static final Road RAMP = new Road("ramp", 30, 2000);
  private static final Road CONNECTOR = new Road("connector", 20, 50_000);

  CityPlan(int size, SplittableRandom random) {
    this.half = size / 2;
    this.random = random;
    this.phase = random.nextDouble(2 * Math.PI);
  }

  Network network() {
    layGrid();
    layStreets();
    layBridges();
    layRing();
    List<Zone> zones = layZones();
    return Scenery.withRiver(
        Network.of(nodes, links, zones, zones.stream().map(Zone::id).collect(Collectors.toSet())),
        river());
  }

  /** Midway between the embankments, and a block further at each end. */
  private double[] river() {
    List<double[]> points = new ArrayList<>();
    for (int column = -half; column <= half; column++) {
      Node south = grid.get(new Cell(column, -1));
      Node north = grid.get(new Cell(column, 0));
      if (south != null && north != null) {
        points.add(new double[] {(south.x() + north.x()) / 2, (south.y() + north.y()) / 2});
      }
    }
    double[] last = points.get(points.size() - 1);
    points.add(0, new double[] {points.get(0)[0] - BLOCK, points.get(0)[1]});
    points.add(new double[] {last[0] + BLOCK, last[1]});
    return Vectors.joined(points);
  }

  /** The river runs between rows -1 and 0; the grid bends to follow it. */
  private void layGrid() {
    for (int column = -half; column <= half; column++) {
      for (int row = -half; row <= half; row++) {
        double angle = StrictMath.atan2(row, column);
        double edge =
            half
                * (1
                    + 0.07 * StrictMath.sin(3 * angle + phase)
                    + 0.05 * StrictMath.sin(5 * angle - phase));
        if (StrictMath.hypot(column, row + 0.5) <= edge + 0.3) {
          double bend =
              Math.min(1.5, 0.11 * half)
                  * StrictMath.sin(column * 4.2 / half + phase)
                  * StrictMath.exp(-2.0 * Math.abs(row) / half);
          double x =
              column
                  + 0.5 * StrictMath.sin(row * 2.5 / half - phase)
                  + random.nextDouble(-0.12, 0.12);
          double y = row + (row < 0 ? -0.1 : 1.1) + bend + random.nextDouble(-0.12, 0.12);
          grid.put(new Cell(column, row), node("n" + (nodes.size() + 1), x * BLOCK, y * BLOCK));
        }
      }
    }
  }

  private void layStreets() {
    grid.forEach(
        (cell, node) -> {
          Node east = grid.get(new Cell(cell.column + 1, cell.row));
          Node north = grid.get(new Cell(cell.column, cell.row + 1));
          boolean mainRow =
              Math.floorMod(cell.row < 0 ? cell.row + 2 : cell.row - 1, ARTERIAL_EVERY) == 0;
          // Every north-south street is kept, as are both embankments, so each bank stays
          // connected.
          if (east != null
              && (mainRow || cell.row == 0 || cell.row == -1 || random.nextDouble() > 0.2)) {
            road(node, east, mainRow ? ARTERIAL : STREET, "");
          }
          if (north != null && cell.row != -1) {
            road(node, north, cell.column % ARTERIAL_EVERY == 0 ? ARTERIAL : STREET, "");
          }
        });
  }

  private void layBridges() {
    int spacing = ARTERIAL_EVERY * (half < 9 ? 1 : 2);
    int number = 0;
    for (int column = -(half - 1) / spacing * spacing; column < half; column += spacing) {
      Node south = grid.get(new Cell(column, -1));
      Node north = grid.get(new Cell(column, 0));
      if (south != null && north != null) {
        road(south, north, BRIDGE, "Bridge " + ++number);
      }
    }
  }

  private void layRing() {
    int count = 4 * Math.max(2, half / 2);
    double radius = 0.72 * (half + 0.6) * BLOCK;
    List<Node> ring = new ArrayList<>();
    for (int k = 0; k < count; k++) {
      double angle = 2 * Math.PI * (k + 0.5) / count;
      Node point =
          node("f" + (k + 1), radius * StrictMath.cos(angle), radius * StrictMath.sin(angle));
      ring.add(point);
      if (k % 2 == 0) {
        Stream<Node> arterial =
            grid.entrySet().stream()
                .filter(entry -> entry.getKey().column % ARTERIAL_EVERY == 0)
                .map(Map.Entry::getValue);
        road(
            point,
            arterial.min(Comparator.comparingDouble(node -> distance(node, point))).orElseThrow(),
            RAMP,
            "");
      }
    }
    for (int k = 0; k < count; k++) {
      road(ring.get(k), ring.get((k + 1) % count), FREEWAY, "Ring");
    }
  }

  private List<Zone> layZones() {
    List<Zone> zones = new ArrayList<>();
    grid.forEach(
        (cell, corner) -> {
          Node opposite = grid.get(new Cell(cell.column + 1, cell.row + 1));
          if (opposite != null && cell.column % 2 == 0 && cell.row % 2 == 0) {
            Node centroid =
                node(
                    Integer.toString(zones.size() + 1),
                    (corner.x() + opposite.x()) / 2,
                    (corner.y() + opposite.y()) / 2);
            road(centroid, corner, CONNECTOR, "");
            road(centroid, opposite, CONNECTOR, "");
            zones.add(Zone.at(centroid.id()));
          }
        });
    return zones;
  }

  private Node node(String id, double x, double y) {
    var node = new Node(id, Math.rint(x), Math.rint(y));
    nodes.add(node);
    return node;
  }

  private void road(Node from, Node to, Road road, String name) {
    double km = Math.max(0.2, Math.rint(distance(from, to)) / 1000);
    Link link =
        Link.of(from.id(), to.id())
            .type(road.type)
            .name(name)
            .length(km)
            .freeFlowTime(60 * km / road.kmPerHour)
            .capacity(road.capacity);
    links.add(link);
    links.add(link.reversed());
  }

  private static double distance(Node a, Node b) {
    return StrictMath.hypot(a.x() - b.x(), a.y() - b.y());
  }
}
