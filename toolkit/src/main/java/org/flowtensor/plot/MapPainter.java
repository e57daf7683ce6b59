package org.flowtensor.plot;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.Shape;
import java.awt.geom.Line2D;
import java.awt.geom.Path2D;
import java.awt.geom.Rectangle2D;
import java.awt.geom.RoundRectangle2D;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.display.Text;
import org.flowtensor.network.Link;
import org.flowtensor.network.Network;

/** Draws a {@link NetworkMap}. Networks of few nodes get named nodes and arrow heads. */
final class MapPainter {
  private static final int MOST_NODES_NAMED = 40;
  private static final double MARGIN = 26;
  private static final double NODE_RADIUS = 9;

  private final Network network;
  private final NetworkMap.Bands bands;
  private final NetworkMap.View view;
  private final Rectangle2D area;
  private final double[][] point;
  private final boolean small;
  private final double widest;
  private double largest;

  /** A link's band on the page: its ends, and the unit vector along it. */
  private record Band(
      int link, double x1, double y1, double x2, double y2, double dx, double dy, double width) {}

  MapPainter(Network network, NetworkMap.Bands bands, NetworkMap.View view, int width, int height) {
    this.network = network;
    this.bands = bands;
    this.view = view;
    area = new Rectangle2D.Double(0, 0, width - ColourScale.BAR_SPACE - 12.0, height);
    small = network.nodes().size() <= MOST_NODES_NAMED;
    point = Layout.of(network);
    Rectangle2D window = window(point, view.window());
    double squeeze = squeeze(network, window);
    double scale =
        Math.min(
            (area.getWidth() - 2 * MARGIN) / (window.getWidth() * squeeze),
            (height - 2 * MARGIN) / window.getHeight());
    for (double[] p : point) {
      p[0] = area.getCenterX() + (p[0] - window.getCenterX()) * squeeze * scale;
      p[1] = area.getCenterY() - (p[1] - window.getCenterY()) * scale;
    }
    if (small) {
      spreadOut();
    }
    long shown = Stream.of(point).filter(p -> area.contains(p[0], p[1])).count();
    widest =
        Math.max(
            2.8, Math.min(8, 0.28 * Math.min(area.getWidth(), height) / Math.sqrt((double) shown)));
    largest =
        IntStream.range(0, bands.width().length)
            .filter(a -> !isConnector(network, a))
            .mapToDouble(a -> bands.width()[a])
            .max()
            .orElse(0);
  }

  /** Parts named nodes whose circles would overlap. */
  private void spreadOut() {
    for (int round = 0; round < 20; round++) {
      for (double[] p : point) {
        for (double[] q : point) {
          double apart = Math.hypot(p[0] - q[0], p[1] - q[1]);
          double push = apart > 0 ? Math.max(0, 3 * NODE_RADIUS / apart - 1) / 4 : 0;
          for (int axis = 0; push > 0 && axis < 2; axis++) {
            p[axis] += push * (p[axis] - q[axis]);
          }
        }
      }
    }
  }

  /** A frame whose shape suits the network's. */
  static Figure.Frame frame(String title, Network network) {
    Checks.atLeast("The number of links on a map", network.links().size(), 1);
    double aspect = network.nodes().size() <= MOST_NODES_NAMED ? 0.5 : 0.8;
    if (Layout.isGeographic(network)) {
      Rectangle2D window = window(Layout.of(network), new double[0]);
      aspect = window.getHeight() / window.getWidth() / squeeze(network, window);
    }
    double height = Math.max(250, Math.min(560, 540 * aspect));
    return new Figure.Frame(
        title, (int) Math.max(340, Math.min(540, height / aspect)) + 160, (int) height + 84);
  }

  private static Rectangle2D window(double[][] points, double[] zoom) {
    List<double[]> corners =
        zoom.length > 0
            ? List.of(new double[] {zoom[0], zoom[1]}, new double[] {zoom[2], zoom[3]})
            : Stream.of(points).filter(p -> !Double.isNaN(p[0])).toList();
    var box = new Rectangle2D.Double(corners.get(0)[0], corners.get(0)[1], 0, 0);
    corners.forEach(p -> box.add(p[0], p[1]));
    return box;
  }

  private static double squeeze(Network network, Rectangle2D window) {
    return Layout.isGeographic(network) ? squeeze(window) : 1;
  }

  /**
   * A degree of longitude is shorter than one of latitude. Coordinates count as degrees if they
   * fit, and span a region at most.
   */
  static double squeeze(Rectangle2D window) {
    boolean degrees =
        Math.abs(window.getCenterX()) <= 180
            && Math.abs(window.getCenterY()) < 80
            && Math.max(window.getWidth(), window.getHeight()) < 5;
    return degrees ? Math.cos(Math.toRadians(window.getCenterY())) : 1;
  }

  /** Connectors are no roads, and on a large map their flows would hide the roads'. */
  static boolean isConnector(Network network, int a) {
    Link link = network.links().get(a);
    return network.nodes().size() > MOST_NODES_NAMED
        && (network.isCentroid(link.from()) || network.isCentroid(link.to()));
  }

  /** Puts several maps on one scale of widths. */
  static void shareWidths(List<MapPainter> maps) {
    double most = maps.stream().mapToDouble(map -> map.largest).max().orElse(0);
    maps.forEach(map -> map.largest = most);
  }

  void draw(Graphics2D g) {
    drawRoads(g);
    drawKeys(g);
  }

  void drawRoads(Graphics2D g) {
    List<Band> laid = layBands();
    Shape clip = g.getClip();
    if (view.window().length > 0) {
      g.clip(area);
    }
    laid.stream()
        .sorted(
            Comparator.comparingDouble(
                band -> isEmpty(band.link) ? -1 : Math.abs(bands.colour()[band.link])))
        .forEach(band -> drawBand(g, band));
    if (small) {
      IntStream.range(0, point.length)
          .filter(v -> !Double.isNaN(point[v][0]))
          .forEach(v -> drawNode(g, v));
    }
    drawLabels(g, laid);
    if (view.window().length > 0) {
      g.setClip(clip);
    }
  }

  private boolean isEmpty(int a) {
    return isConnector(network, a) || !(bands.width()[a] > 1e-6 * largest);
  }

  private double thickness(double value) {
    return Math.max(small ? 1 : 0.5, widest * value / largest);
  }

  private List<Band> layBands() {
    Map<List<String>, Double> taken = new HashMap<>();
    List<Band> laid = new ArrayList<>();
    for (int a = 0; a < network.links().size(); a++) {
      Link link = network.links().get(a);
      double[] from = point[network.indexOfNode(link.from())];
      double[] to = point[network.indexOfNode(link.to())];
      double length = Math.hypot(to[0] - from[0], to[1] - from[1]);
      if (length > 0) {
        double width = isEmpty(a) ? (small ? 1 : 0.5) : thickness(bands.width()[a]);
        double dx = (to[0] - from[0]) / length;
        double dy = (to[1] - from[1]) / length;
        double inner = taken.getOrDefault(List.of(link.from(), link.to()), small ? 0.8 : 0.2);
        taken.put(List.of(link.from(), link.to()), inner + width + (small ? 28 : 0.4));
        double side = inner + width / 2;
        laid.add(
            new Band(
                a,
                from[0] - dy * side,
                from[1] + dx * side,
                to[0] - dy * side,
                to[1] + dx * side,
                dx,
                dy,
                width));
      }
    }
    return laid;
  }

  private void drawBand(Graphics2D g, Band band) {
    ColourScale scale = bands.scale();
    g.setColor(
        isEmpty(band.link)
            ? (isConnector(network, band.link)
                ? new Color(0xF0F0F0)
                : new Color(small ? 0xBDBDBD : 0xD6D6D6))
            : scale == null ? Theme.series(0) : scale.colour(bands.colour()[band.link]));
    g.setStroke(
        new BasicStroke(
            (float) band.width,
            small ? BasicStroke.CAP_BUTT : BasicStroke.CAP_ROUND,
            BasicStroke.JOIN_ROUND));
    Link link = network.links().get(band.link);
    double[] from = point[network.indexOfNode(link.from())];
    double[] to = point[network.indexOfNode(link.to())];
    // A parallel link lies clear of its nodes, and bends in to meet them.
    double bend = Math.hypot(band.x1 - from[0], band.y1 - from[1]) > 2 * NODE_RADIUS ? 0.15 : 0;
    var line = new Path2D.Double(new Line2D.Double(band.x1, band.y1, band.x2, band.y2));
    if (bend > 0) {
      line.reset();
      line.moveTo(from[0], from[1]);
      line.lineTo(band.x1 + bend * (band.x2 - band.x1), band.y1 + bend * (band.y2 - band.y1));
      line.lineTo(band.x2 - bend * (band.x2 - band.x1), band.y2 - bend * (band.y2 - band.y1));
      line.lineTo(to[0], to[1]);
    }
    g.draw(line);
    if (network.links().size() <= MOST_NODES_NAMED) {
      Theme.arrowHead(
          g,
          0.25 * band.x1 + 0.75 * band.x2,
          0.25 * band.y1 + 0.75 * band.y2,
          band.dx,
          band.dy,
          9 + 1.6 * band.width);
    }
  }

  private void drawNode(Graphics2D g, int v) {
    String id = network.nodes().get(v).id();
    double half = Math.max(NODE_RADIUS, Theme.width(g, id, Theme.SMALL) / 2 + 3);
    outlined(
        g,
        new RoundRectangle2D.Double(
            point[v][0] - half,
            point[v][1] - NODE_RADIUS,
            2 * half,
            2 * NODE_RADIUS,
            2 * NODE_RADIUS,
            2 * NODE_RADIUS));
    Theme.text(g, id, Theme.SMALL, point[v][0], point[v][1], 0.5);
  }

  /** Each label stands beside its link, moved outwards until it is clear of the others. */
  private void drawLabels(Graphics2D g, List<Band> laid) {
    Set<Set<String>> done = new HashSet<>();
    List<Rectangle2D> boxes = new ArrayList<>();
    for (Band band : laid) {
      String text = view.labels().getOrDefault(band.link, "");
      Link link = network.links().get(band.link);
      if (!text.isEmpty()
          && done.add(new HashSet<>(List.of(link.from(), link.to(), "\n" + text)))) {
        double half = Theme.width(g, text, Theme.SMALL) / 2 + 3;
        double away = band.width / 2 + 3 + half * Math.abs(band.dy) + 8 * Math.abs(band.dx);
        var box =
            new Rectangle2D.Double(
                (band.x1 + band.x2) / 2 - band.dy * away - half,
                (band.y1 + band.y2) / 2 + band.dx * away - 8,
                2 * half,
                16);
        while (boxes.stream().anyMatch(box::intersects)) {
          box.setRect(box.x - 4 * band.dy, box.y + 4 * band.dx, box.width, box.height);
        }
        boxes.add(box);
        outlined(g, box);
        Theme.text(g, text, Theme.SMALL, box.getCenterX(), box.getCenterY(), 0.5);
      }
    }
  }

  private static void outlined(Graphics2D g, Shape shape) {
    g.setColor(Color.WHITE);
    g.fill(shape);
    g.setColor(Theme.RULE);
    g.setStroke(new BasicStroke(0.8f));
    g.draw(shape);
  }

  void drawKeys(Graphics2D g) {
    double left = area.getMaxX() + 8;
    double bottom = area.getMaxY() - 12;
    if (bands.scale() != null) {
      bands.scale().drawBar(g, left, 16, Math.min(280, bottom - 110));
    }
    if (largest > 0) {
      Theme.text(g, bands.widthLabel(), Theme.SMALL, left, bottom - 52, 0);
      double value = Theme.roundDown(largest);
      for (int row = 0; row < 2; row++, value /= 5) {
        g.setColor(Theme.RULE);
        g.fill(
            new Rectangle2D.Double(
                left, bottom - 34 + 17 * row - thickness(value) / 2, 20, thickness(value)));
        Theme.text(g, Text.number(value), Theme.SMALL, left + 25, bottom - 34 + 17 * row, 0);
      }
    }
    if (!Layout.isGeographic(network)) {
      Theme.text(g, "Schematic: the network has no coordinates.", Theme.SMALL, 8, bottom + 2, 0);
    }
  }
}
