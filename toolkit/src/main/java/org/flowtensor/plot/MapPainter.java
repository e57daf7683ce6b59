package org.flowtensor.plot;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Font;
import java.awt.Graphics2D;
import java.awt.Shape;
import java.awt.geom.AffineTransform;
import java.awt.geom.Rectangle2D;
import java.awt.geom.RoundRectangle2D;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.internal.display.Text;
import org.flowtensor.network.Link;

/** Draws a {@link NetworkMap}. Networks of few nodes get named nodes and arrow heads. */
final class MapPainter {
  private static final int MOST_LINKS_WITH_ARROWS = 40;
  private static final double NODE_RADIUS = 9;
  private static final double LEAST_NODE_RADIUS = 6.5;
  private static final double PARALLEL_GAP = 34;
  private static final double ROW = 17;
  private static final double ONE_ROW_OF_KEYS = 380;

  private final MapPlane plane;
  private final NetworkMap.Bands bands;
  private final NetworkMap.View view;
  private final Rectangle2D area;
  private final double height;
  private final double zoom;
  private final AffineTransform place = new AffineTransform();
  private final double fullWidth;
  private int unnamed;

  /** A link's band on the canvas. */
  record Band(int link, double[] line, double width) {}

  MapPainter(
      MapPlane plane, NetworkMap.Bands bands, NetworkMap.View view, double width, double height) {
    this.plane = plane;
    this.bands = bands;
    this.view = view;
    this.height = height;
    area = new Rectangle2D.Double(0, 0, width, height - footer(plane, bands, view, width));
    Rectangle2D window = plane.window(view.window());
    double margins = 2 * margin(plane);
    zoom =
        Math.min(
            (width - margins) / window.getWidth(),
            Math.max(1, area.getHeight() - margins) / window.getHeight());
    place.translate(area.getCenterX(), area.getCenterY());
    place.scale(zoom, -zoom);
    place.translate(-window.getCenterX(), -window.getCenterY());
    long shown =
        Stream.of(plane.nodes).map(this::placed).filter(p -> area.contains(p[0], p[1])).count();
    fullWidth =
        Math.max(
            2.8, Math.min(8, 0.28 * Math.min(width, area.getHeight()) / Math.sqrt((double) shown)));
  }

  static double margin(MapPlane plane) {
    return plane.small ? 24 : 8;
  }

  /** The room under the map for its scale, its key and its note. */
  static double footer(MapPlane plane, NetworkMap.Bands bands, NetworkMap.View view, double width) {
    int keys = (plane.scale.unit().isEmpty() ? 0 : 1) + (bands.widthLabel().isEmpty() ? 0 : 1);
    boolean noted =
        !plane.geographic || plane.small || plane.connectors > 0 || view.labels().size() > 12;
    return ROW * (Math.min(keys, width < ONE_ROW_OF_KEYS ? 2 : 1) + (noted ? 1 : 0)) + 4;
  }

  private double[] placed(double[] points) {
    double[] moved = new double[points.length];
    place.transform(points, 0, moved, 0, points.length / 2);
    return moved;
  }

  void draw(Graphics2D g) {
    List<Band> laid = layBands();
    Shape clip = g.getClip();
    g.clip(area);
    if (plane.river.length > 0) {
      g.setColor(new Color(0xD9EEF8));
      g.setStroke(
          new BasicStroke(
              (float) (Polylines.length(placed(plane.river)) / plane.river.length * 2),
              BasicStroke.CAP_BUTT,
              BasicStroke.JOIN_ROUND));
      g.draw(Theme.path(placed(plane.river)));
    }
    laid.stream()
        .sorted(
            Comparator.<Band, Boolean>comparing(band -> view.highlighted().contains(band.link))
                .thenComparingDouble(
                    band -> isEmpty(bands, band.link) ? -1 : Math.abs(bands.colour()[band.link])))
        .forEach(band -> drawBand(g, band));
    var labels = new MapLabels(plane.network, area, laid);
    if (plane.small) {
      IntStream.range(0, plane.nodes.length)
          .filter(v -> !Double.isNaN(plane.nodes[v][0]))
          .forEach(v -> labels.avoid(drawNode(g, v)));
    }
    int leftOut = labels.draw(g, view.labels());
    g.setClip(clip);
    drawFooter(g, leftOut);
  }

  static boolean isEmpty(NetworkMap.Bands bands, int a) {
    return !(bands.width()[a] > 1e-6 * bands.widest()) || Double.isNaN(bands.colour()[a]);
  }

  private double thickness(double value) {
    return Math.max(
        plane.small ? 1.2 : 0.3 * Math.sqrt(fullWidth), fullWidth * value / bands.widest());
  }

  private List<Band> layBands() {
    Map<List<String>, Double> taken = new HashMap<>();
    List<Band> laid = new ArrayList<>();
    for (int a = 0; a < plane.lines.length; a++) {
      double[] line = placed(plane.lines[a]);
      if (Polylines.length(line) > 0) {
        double width = isEmpty(bands, a) ? (plane.small ? 1.2 : 0.5) : thickness(bands.width()[a]);
        width = view.highlighted().contains(a) ? Math.max(width, 0.45 * fullWidth) : width;
        Link link = plane.network.links().get(a);
        List<String> ends = List.of(link.from(), link.to(), link.geometry());
        double inner = taken.getOrDefault(ends, plane.small ? 0.8 : 0.2);
        taken.put(ends, inner + width + (plane.small ? PARALLEL_GAP : 0.4));
        double[] beside = Polylines.beside(line, inner + width / 2);
        laid.add(
            new Band(
                a, plane.small && inner > PARALLEL_GAP ? bentIn(beside, line) : beside, width));
      }
    }
    return laid;
  }

  /** A parallel link lies clear of its nodes, and bends in to meet them. */
  private static double[] bentIn(double[] beside, double[] line) {
    Polylines.Spot first = Polylines.at(beside, 0.15);
    Polylines.Spot last = Polylines.at(beside, 0.85);
    return new double[] {
      line[0],
      line[1],
      first.x(),
      first.y(),
      last.x(),
      last.y(),
      line[line.length - 2],
      line[line.length - 1]
    };
  }

  private void drawBand(Graphics2D g, Band band) {
    ColourScale scale = bands.scale();
    boolean highlighted = view.highlighted().contains(band.link);
    int cap = plane.small ? BasicStroke.CAP_BUTT : BasicStroke.CAP_ROUND;
    if (highlighted) {
      g.setColor(Color.BLACK);
      g.setStroke(new BasicStroke((float) band.width + 2, cap, BasicStroke.JOIN_ROUND));
      g.draw(Theme.path(band.line));
    }
    g.setColor(
        isEmpty(bands, band.link)
            ? (highlighted && scale == null
                ? Theme.series(1)
                : new Color(plane.small || bands.widest() == 0 ? 0x909090 : 0xCFCFCF))
            : scale == null ? Theme.series(0) : scale.colour(bands.colour()[band.link]));
    g.setStroke(new BasicStroke((float) band.width, cap, BasicStroke.JOIN_ROUND));
    g.draw(Theme.path(band.line));
    if (plane.lines.length <= MOST_LINKS_WITH_ARROWS && Polylines.length(band.line) > 40) {
      Polylines.Spot tip = Polylines.at(band.line, 0.78);
      Theme.arrowHead(
          g, tip.x(), tip.y(), tip.dx(), tip.dy(), 9 + (highlighted ? 2.4 : 1.6) * band.width);
    }
  }

  /** A node stays where it is. Among close neighbours it shrinks, at last to a dot with no name. */
  private Rectangle2D drawNode(Graphics2D g, int v) {
    double[] at = placed(plane.nodes[v]);
    double nearest =
        IntStream.range(0, plane.nodes.length)
            .filter(u -> u != v)
            .mapToObj(u -> placed(plane.nodes[u]))
            .mapToDouble(p -> Math.hypot(p[0] - at[0], p[1] - at[1]))
            .filter(Double::isFinite)
            .min()
            .orElse(100);
    boolean named = nearest >= 2 * LEAST_NODE_RADIUS;
    unnamed += named || !area.contains(at[0], at[1]) ? 0 : 1;
    double radius = named ? Math.min(NODE_RADIUS, nearest / 2) : 2.5;
    Font font = Lettering.SMALL.deriveFont((float) (11 * Math.sqrt(radius / NODE_RADIUS)));
    double room = 2 * Math.min(Math.min(at[0], area.getWidth() - at[0]), nearest / 2) - 3;
    String id =
        named
            ? Lettering.shortened(plane.network.nodes().get(v).id(), font, Math.max(14, room))
            : "";
    double half = Math.max(radius, Lettering.width(id, font) / 2 + 1.5);
    var shape =
        new RoundRectangle2D.Double(
            at[0] - half, at[1] - radius, 2 * half, 2 * radius, 2 * radius, 2 * radius);
    Theme.outlined(g, shape, Color.WHITE);
    Lettering.text(g, id, font, at[0], at[1], 0.5);
    return shape.getBounds2D();
  }

  private void drawFooter(Graphics2D g, int labelsLeftOut) {
    double width = area.getWidth();
    double y = area.getMaxY() + ROW / 2;
    double left = plane.scale.drawBar(g, 10, y, zoom, Math.min(80, width / 4));
    if (!bands.widthLabel().isEmpty() && bands.widest() > 0) {
      boolean under = width < ONE_ROW_OF_KEYS && left > 10;
      y += under ? ROW : 0;
      drawKey(g, under || left == 10 ? 10 : left + 22, y);
    }
    List<String> notes = new ArrayList<>();
    if (!plane.geographic) {
      notes.add("Schematic: the network has no coordinates.");
    }
    if (plane.connectors > 0) {
      notes.add("Connectors are not drawn.");
    }
    if (unnamed > 0) {
      notes.add(Text.count(unnamed, "node") + " unnamed.");
    }
    if (plane.small
        && bands.scale() != null
        && IntStream.range(0, plane.lines.length).anyMatch(a -> isEmpty(bands, a))) {
      notes.add("Grey: none.");
    }
    if (labelsLeftOut > 0) {
      notes.add("No room for " + Text.count(labelsLeftOut, "label") + ".");
    }
    g.setColor(new Color(0x666666));
    Lettering.coloured(
        g,
        Lettering.shortened(String.join(" ", notes), Lettering.SMALL, width - 14),
        Lettering.SMALL,
        10,
        height - 4 - ROW / 2,
        0);
  }

  private void drawKey(Graphics2D g, double left, double y) {
    double value = Theme.roundDown(bands.widest());
    g.setColor(Theme.RULE);
    g.fill(new Rectangle2D.Double(left, y - thickness(value) / 2, 20, thickness(value)));
    String label = bands.widthLabel() + ": " + Text.number(value);
    Lettering.text(
        g,
        Lettering.shortened(label, Lettering.SMALL, area.getWidth() - left - 27),
        Lettering.SMALL,
        left + 25,
        y,
        0);
  }
}
