package org.flowtensor.plot;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Font;
import java.awt.Graphics2D;
import java.awt.geom.Path2D;
import java.awt.geom.Rectangle2D;
import java.awt.geom.RoundRectangle2D;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.flowtensor.InputException;
import org.flowtensor.graph.Expr;
import org.flowtensor.graph.Parameter;
import org.flowtensor.graph.TensorParameter;
import org.flowtensor.internal.display.Text;

/**
 * Draws a graph in layers, inputs first. Unnamed constants are left out. A short graph runs left to
 * right, and a long one downwards.
 */
final class GraphDiagram implements Drawing.Painter {
  private static final int MOST_NODES = 60;
  private static final int MOST_LAYERS_ACROSS = 7;
  private static final double BOX_HEIGHT = 40;

  private final List<Expr> nodes;

  /** A node and its name share one box. */
  private final Map<Expr, Expr> namedAs = new HashMap<>();

  private final Map<Expr, Integer> layerOf = new HashMap<>();
  private final List<List<Expr>> layers = new ArrayList<>();
  private final boolean across;
  private final int widest;

  GraphDiagram(Expr root) {
    root.nodes().stream()
        .filter(node -> !body(node).equals(node))
        .forEach(node -> namedAs.putIfAbsent(body(node), node));
    nodes =
        root.nodes().stream()
            .map(this::box)
            .filter(node -> !node.inputs().isEmpty() || !node.name().isEmpty() || node.equals(root))
            .distinct()
            .toList();
    if (nodes.size() > MOST_NODES) {
      throw new InputException(
          "The graph of "
              + root
              + " has "
              + nodes.size()
              + " nodes, too many to draw; draw a part of at most "
              + MOST_NODES
              + ".");
    }
    for (Expr node : nodes) {
      int layer =
          shownInputs(node).stream()
              .mapToInt(input -> layerOf.getOrDefault(input, 0) + 1)
              .max()
              .orElse(0);
      layerOf.put(node, layer);
      if (layer == layers.size()) {
        layers.add(new ArrayList<>());
      }
      layers.get(layer).add(node);
    }
    across = layers.size() <= MOST_LAYERS_ACROSS;
    widest = layers.stream().mapToInt(List::size).max().orElse(1);
  }

  Figure.Frame frame() {
    return across
        ? new Figure.Frame("", Math.max(240, 124 * layers.size()), 100 + 62 * widest)
        : new Figure.Frame("", 220 + 140 * widest, 50 + 62 * layers.size());
  }

  private List<Expr> shownInputs(Expr node) {
    return body(node).inputs().stream().map(this::box).filter(nodes::contains).distinct().toList();
  }

  private Expr box(Expr node) {
    return namedAs.getOrDefault(body(node), node);
  }

  private static Expr body(Expr node) {
    return node instanceof TensorParameter
            || (node.kind().equals("name") && node.inputs().get(0).name().isEmpty())
        ? node.inputs().get(0)
        : node;
  }

  @Override
  public void draw(Graphics2D g, int width, int height) {
    Map<Expr, Rectangle2D> boxes = new HashMap<>();
    for (Expr node : nodes) {
      int layer = layerOf.getOrDefault(node, 0);
      double along = (layer + 0.5) / layers.size();
      double aside = (layers.get(layer).indexOf(node) + 0.5) / layers.get(layer).size();
      double boxWidth =
          across
              ? Math.min(104, 0.78 * width / layers.size())
              : Math.min(132, 0.9 * width / widest);
      var box =
          new Rectangle2D.Double(
              width * (across ? along : aside) - boxWidth / 2,
              height * (across ? aside : along) - BOX_HEIGHT / 2,
              boxWidth,
              BOX_HEIGHT);
      boxes.put(node, box);
      for (Expr input : shownInputs(node)) {
        drawEdge(g, boxes.getOrDefault(input, box), box, layer - layerOf.getOrDefault(input, 0));
      }
    }
    nodes.forEach(node -> drawBox(g, node, Objects.requireNonNull(boxes.get(node))));
  }

  /** An edge that skips layers bows out, to pass the boxes between. */
  private void drawEdge(Graphics2D g, Rectangle2D from, Rectangle2D to, int span) {
    double x1 = across ? from.getMaxX() : from.getCenterX();
    double y1 = across ? from.getCenterY() : from.getMaxY();
    double x2 = across ? to.getMinX() : to.getCenterX();
    double y2 = across ? to.getCenterY() : to.getMinY();
    var path = new Path2D.Double();
    double bow = across ? 40 + 4 * span : 60 + 8 * span;
    if (span > 1) {
      x1 = across ? from.getCenterX() : from.getMaxX();
      y1 = across ? from.getMaxY() : from.getCenterY();
      x2 = across ? to.getCenterX() : to.getMaxX();
      y2 = across ? to.getMaxY() : to.getCenterY();
    }
    double cx = span == 1 ? x1 : across ? x2 : Math.max(x1, x2) + bow;
    double cy = span == 1 ? y1 : across ? Math.max(y1, y2) + bow : y2;
    path.moveTo(x1, y1);
    path.curveTo(span > 1 && !across ? cx : x1, span > 1 && across ? cy : y1, cx, cy, x2, y2);
    g.setColor(Theme.RULE);
    g.setStroke(new BasicStroke(1.2f));
    g.draw(path);
    double length = Math.hypot(x2 - cx, y2 - cy);
    Theme.arrowHead(g, x2, y2, (x2 - cx) / length, (y2 - cy) / length, 8);
  }

  private static void drawBox(Graphics2D g, Expr node, Rectangle2D box) {
    var shape =
        new RoundRectangle2D.Double(box.getX(), box.getY(), box.getWidth(), box.getHeight(), 8, 8);
    g.setColor(
        new Color(
            node instanceof Parameter ? 0xFCE3C8 : node.name().isEmpty() ? 0xF4F4F4 : 0xD7EAF6));
    g.fill(shape);
    g.setColor(Theme.RULE);
    g.setStroke(new BasicStroke(0.8f));
    g.draw(shape);
    String size = "[" + Text.number(node.size()) + "]";
    Theme.fitted(
        g,
        node.name().isEmpty() ? node.kind() : node.name(),
        Theme.LABEL.deriveFont(Font.BOLD),
        box.getCenterX(),
        box.getY() + 13,
        box.getWidth() - 6);
    Theme.fitted(
        g,
        node.name().isEmpty() ? size : body(node).kind() + "  " + size,
        Theme.SMALL,
        box.getCenterX(),
        box.getY() + 29,
        box.getWidth() - 6);
  }
}
