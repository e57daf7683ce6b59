package org.flowtensor.plot;

import java.awt.BasicStroke;
import java.awt.Graphics2D;
import java.awt.geom.Path2D;
import java.awt.geom.Rectangle2D;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.flowtensor.InputException;
import org.flowtensor.graph.Expr;
import org.flowtensor.graph.Parameter;
import org.flowtensor.graph.TensorParameter;

/**
 * Draws a graph in layers, inputs first. Unnamed constants are left out. A graph runs left to right
 * where there is room, and else downwards.
 */
final class GraphDiagram implements Drawing.Painter {
  private static final int MOST_NODES = 60;
  private static final int MOST_LAYERS_ACROSS = 7;
  private static final double BOX_HEIGHT = 40;
  private static final double LEAST_STEP = 62;

  private final List<Expr> nodes;
  private final Set<Expr> shown;
  private final boolean outline;

  /** A node and its name share one box. */
  private final Map<Expr, Expr> namedAs = new HashMap<>();

  private final Map<Expr, Integer> layerOf = new HashMap<>();
  private final List<List<Expr>> layers = new ArrayList<>();
  private final int widest;

  /** An outline has only the named nodes and the roots. */
  private GraphDiagram(List<Expr> roots, boolean outline) {
    this.outline = outline;
    List<Expr> all = roots.stream().flatMap(root -> root.nodes().stream()).distinct().toList();
    all.stream()
        .filter(node -> !body(node).equals(node))
        .forEach(node -> namedAs.putIfAbsent(body(node), node));
    nodes =
        all.stream()
            .map(this::box)
            .filter(
                node ->
                    !node.name().isEmpty()
                        || roots.contains(node)
                        || !(outline || node.inputs().isEmpty()))
            .distinct()
            .toList();
    shown = Set.copyOf(nodes);
    for (Expr node : nodes.size() > MOST_NODES ? List.<Expr>of() : nodes) {
      int layer =
          shownInputs(node).stream()
              .mapToInt(input -> layerOf.getOrDefault(input, 0) + 1)
              .max()
              .orElse(0);
      layerOf.put(node, layer);
      if (layer == layers.size()) {
        layers.add(new ArrayList<>());
      }
    }
    // Each node moves up to its first user, so that few edges skip layers.
    Map<Expr, Integer> latest = new HashMap<>();
    for (int k = layers.isEmpty() ? -1 : nodes.size() - 1; k >= 0; k--) {
      Expr node = nodes.get(k);
      int layer = latest.getOrDefault(node, layerOf.getOrDefault(node, 0));
      layerOf.put(node, layer);
      layers.get(layer).add(0, node);
      shownInputs(node).forEach(input -> latest.merge(input, layer - 1, Math::min));
    }
    widest = layers.stream().mapToInt(List::size).max().orElse(1);
  }

  static Figure figure(Expr root) {
    var diagram = new GraphDiagram(List.of(root), false);
    if (diagram.layers.isEmpty()) {
      throw new InputException(
          "The graph of "
              + root
              + " has "
              + diagram.nodes.size()
              + " nodes, too many to draw; draw a part of at most "
              + MOST_NODES
              + ".");
    }
    int count = diagram.layers.size();
    return Drawing.of(
        count <= MOST_LAYERS_ACROSS ? Math.max(240, 124 * count) : 220 + 140 * diagram.widest,
        diagram);
  }

  /**
   * The last root lies at the bottom of its layer if {@code side} is 1, and at the top if it is −1.
   */
  static GraphDiagram outline(List<Expr> roots, int side) {
    var diagram = new GraphDiagram(roots, true);
    Expr last = diagram.box(roots.get(roots.size() - 1));
    diagram.layers.forEach(
        layer -> layer.sort(Comparator.comparingInt(node -> node.equals(last) ? side : 0)));
    return diagram;
  }

  boolean runsAcross(double width) {
    return !layers.isEmpty()
        && width >= (outline ? LEAST_STEP : 90) * layers.size()
        && (outline || layers.size() <= MOST_LAYERS_ACROSS);
  }

  @Override
  public boolean isRigid() {
    return true;
  }

  @Override
  public double heightAt(double width) {
    return runsAcross(width)
        ? (outline ? 30 : 70) + LEAST_STEP * widest
        : 20 + LEAST_STEP * layers.size();
  }

  /** The nearest nodes upstream that have boxes. */
  private List<Expr> shownInputs(Expr node) {
    Set<Expr> seen = new LinkedHashSet<>();
    Deque<Expr> open = new ArrayDeque<>(body(node).inputs());
    while (!open.isEmpty()) {
      Expr input = box(open.remove());
      if (seen.add(input) && !shown.contains(input)) {
        open.addAll(input.inputs());
      }
    }
    return seen.stream().filter(shown::contains).toList();
  }

  Expr box(Expr node) {
    return namedAs.getOrDefault(body(node), node);
  }

  private static Expr body(Expr node) {
    return node instanceof TensorParameter
            || (node.kind().equals("name") && node.inputs().get(0).name().isEmpty())
        ? node.inputs().get(0)
        : node;
  }

  @Override
  public void draw(Graphics2D g, double width, double height) {
    drawInto(g, new Rectangle2D.Double(0, 0, width, height), 1);
  }

  /** Edges that skip layers bow down (1) or up (−1). Returns the nodes' boxes. */
  Map<Expr, Rectangle2D> drawInto(Graphics2D g, Rectangle2D area, int bow) {
    boolean across = runsAcross(area.getWidth());
    Map<Expr, Rectangle2D> boxes = new HashMap<>();
    double broad =
        across
            ? Math.min(104, 0.74 * area.getWidth() / layers.size())
            : Math.min(132, 0.9 * area.getWidth() / widest);
    for (Expr node : nodes) {
      int layer = layerOf.getOrDefault(node, 0);
      double along = (layer + 0.5) / layers.size();
      double aside = (layers.get(layer).indexOf(node) + 0.5) / layers.get(layer).size();
      var box =
          new Rectangle2D.Double(
              area.getX() + area.getWidth() * (across ? along : aside) - broad / 2,
              area.getY() + area.getHeight() * (across ? aside : along) - BOX_HEIGHT / 2,
              broad,
              BOX_HEIGHT);
      boxes.put(node, box);
      for (Expr input : shownInputs(node)) {
        int span = layer - layerOf.getOrDefault(input, 0);
        drawEdge(
            g,
            boxes.getOrDefault(input, box),
            box,
            across,
            span == 1 ? 0 : bow * ((outline ? 16 : 36) + 4 * span));
      }
    }
    nodes.forEach(node -> drawBox(g, node, Objects.requireNonNull(boxes.get(node))));
    return boxes;
  }

  private static void drawEdge(
      Graphics2D g, Rectangle2D from, Rectangle2D to, boolean across, double bow) {
    double side = Math.signum(bow) / 2;
    // A straight edge joins the facing sides, and a bowed one the outer sides.
    double x1 = from.getCenterX() + from.getWidth() * (across ? (bow == 0 ? 0.5 : 0) : side);
    double y1 = from.getCenterY() + from.getHeight() * (across ? side : bow == 0 ? 0.5 : 0);
    double x2 = to.getCenterX() + to.getWidth() * (across ? (bow == 0 ? -0.5 : 0) : side);
    double y2 = to.getCenterY() + to.getHeight() * (across ? side : bow == 0 ? -0.5 : 0);
    double outer =
        bow + (across ? (bow > 0 ? Math.max(y1, y2) : Math.min(y1, y2)) : Math.max(x1, x2));
    double cx = bow == 0 ? x1 : across ? x2 - Math.abs(bow) / 2 : outer;
    double cy = bow == 0 ? y1 : across ? outer : y2;
    var path = new Path2D.Double();
    path.moveTo(x1, y1);
    path.curveTo(bow != 0 && !across ? cx : x1, bow != 0 && across ? cy : y1, cx, cy, x2, y2);
    g.setColor(Theme.RULE);
    g.setStroke(new BasicStroke(1.2f));
    g.draw(path);
    double length = Math.hypot(x2 - cx, y2 - cy);
    Theme.arrowHead(g, x2, y2, (x2 - cx) / length, (y2 - cy) / length, 8);
  }

  private void drawBox(Graphics2D g, Expr node, Rectangle2D box) {
    Theme.box(
        g,
        box,
        body(node) instanceof Parameter
            ? Theme.TIME
            : node.name().isEmpty() ? Theme.PLAIN : Theme.FLOW);
    String size = "[" + node.size() + "]";
    Lettering.fitted(
        g,
        node.name().isEmpty() ? node.kind() : node.name(),
        Lettering.LABEL.deriveFont(13f),
        box.getCenterX(),
        box.getY() + 13,
        box.getWidth() - 6);
    Lettering.fitted(
        g,
        node.name().isEmpty() || outline ? size : body(node).kind() + "  " + size,
        Lettering.SMALL,
        box.getCenterX(),
        box.getY() + 30,
        box.getWidth() - 6);
  }
}
