package org.flowtensor.plot;

import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.geom.Rectangle2D;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.flowtensor.InputException;
import org.flowtensor.admm.Block;
import org.flowtensor.admm.Coupling;
import org.flowtensor.graph.Expr;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Text;
import org.flowtensor.linalg.SparseMatrix;

/**
 * Draws ADMM's blocks and couplings, as the paper's Fig. 4: the couplings in a row between two rows
 * of blocks. A block on the graph shows its named nodes if they fit. Each line carries the factor
 * of its block's term.
 */
record CouplingDiagram(List<Coupling> couplings, List<Block> blocks) implements Drawing.Painter {
  private static final int MOST = 8;
  private static final double GAP = 48;
  private static final double PILL = 40;
  private static final double HEAD = 22;
  private static final double ARCS = 16;

  static CouplingDiagram of(List<Coupling> couplings) {
    Checks.atLeast("The number of couplings", couplings.size(), 1);
    List<Block> blocks =
        couplings.stream().flatMap(each -> each.terms().keySet().stream()).distinct().toList();
    Checks.atLeast("The number of blocks in the couplings", blocks.size(), 1);
    if (Math.max(couplings.size(), blocks.size()) > MOST) {
      throw new InputException(
          "A picture holds "
              + MOST
              + " blocks and "
              + MOST
              + " couplings; draw some of the couplings.");
    }
    return new CouplingDiagram(couplings, blocks);
  }

  private List<Block> row(int which) {
    int half = (blocks.size() + 1) / 2;
    return which == 0 ? blocks.subList(0, half) : blocks.subList(half, blocks.size());
  }

  /** The loss, with a name, and what is shared, with its axes. */
  private static List<Expr> roots(Block block) {
    List<Expr> own = block.graph();
    return own.isEmpty()
        ? own
        : List.of(
            own.get(0).name().isEmpty() ? own.get(0).named("loss") : own.get(0),
            own.get(1).kind().equals("flatten") ? own.get(1).inputs().get(0) : own.get(1));
  }

  private static Optional<GraphDiagram> inside(Block block, double width, int inwards) {
    return Optional.of(roots(block))
        .filter(roots -> !roots.isEmpty())
        .map(roots -> GraphDiagram.outline(roots, inwards))
        .filter(graph -> graph.runsAcross(width));
  }

  private double rowHeight(int which, double width) {
    double each = width / Math.max(1, row(which).size()) - 12;
    return HEAD
        + row(which).stream()
            .mapToDouble(
                block ->
                    inside(block, each, 1).map(graph -> graph.heightAt(each) + ARCS).orElse(22.0))
            .max()
            .orElse(-HEAD - GAP);
  }

  @Override
  public boolean isRigid() {
    return true;
  }

  @Override
  public double heightAt(double width) {
    return rowHeight(0, width) + rowHeight(1, width) + 2 * GAP + PILL + 12;
  }

  @Override
  public void draw(Graphics2D g, double width, double height) {
    double top = (height - heightAt(width)) / 2 + 6;
    double middle = top + rowHeight(0, width) + GAP;
    Map<Block, Rectangle2D> ports = new HashMap<>();
    for (int which = 0; which < 2; which++) {
      double each = width / Math.max(1, row(which).size());
      for (int k = 0; k < row(which).size(); k++) {
        var box =
            new Rectangle2D.Double(
                k * each + 6,
                which == 0 ? top : middle + PILL + GAP,
                each - 12,
                rowHeight(which, width));
        ports.put(row(which).get(k), drawBlock(g, row(which).get(k), box, which == 0 ? -1 : 1));
      }
    }
    double each = width / couplings.size();
    double broad = Math.min(190, each - 12);
    for (int k = 0; k < couplings.size(); k++) {
      Coupling coupling = couplings.get(k);
      double near =
          coupling.terms().keySet().stream()
              .map(ports::get)
              .mapToDouble(Rectangle2D::getCenterX)
              .average()
              .orElse(0);
      double centre =
          couplings.size() > 1
              ? (k + 0.5) * each
              : Math.max(broad / 2 + 6, Math.min(width - broad / 2 - 6, near));
      var pill = new Rectangle2D.Double(centre - broad / 2, middle, broad, PILL);
      coupling
          .terms()
          .forEach(
              (block, matrix) ->
                  drawTerm(g, Objects.requireNonNull(ports.get(block)), pill, matrix));
      Theme.box(g, pill, new Color(0xD5F0E6));
      Lettering.fitted(g, coupling.name(), Lettering.LABEL, centre, middle + 12, broad - 6);
      Lettering.fitted(g, coupling.relation(), Lettering.SMALL, centre, middle + 28, broad - 6);
    }
  }

  /** Returns the box of what the block shares. */
  private static Rectangle2D drawBlock(
      Graphics2D g, Block block, Rectangle2D.Double box, int outwards) {
    Theme.box(g, box, Theme.PLAIN);
    Optional<GraphDiagram> inside = inside(block, box.width, -outwards);
    boolean headOnTop = outwards < 0 || inside.isEmpty();
    Lettering.fitted(
        g,
        block.name(),
        Lettering.TITLE,
        box.getCenterX(),
        headOnTop ? box.y + 13 : box.getMaxY() - 13,
        box.width - 8);
    if (inside.isEmpty()) {
      String axes =
          block.axes().size() > 1
              ? new org.flowtensor.tensor.internal.Shape(block.axes()).toString()
              : Text.count(block.size(), "shared variable");
      Lettering.fitted(g, axes, Lettering.SMALL, box.getCenterX(), box.y + 32, box.width - 8);
      return box;
    }
    var area =
        new Rectangle2D.Double(
            box.x, box.y + (headOnTop ? HEAD + ARCS : 0), box.width, box.height - HEAD - ARCS);
    return inside
        .get()
        .drawInto(g, area, outwards)
        .getOrDefault(inside.get().box(roots(block).get(1)), box);
  }

  private static void drawTerm(
      Graphics2D g, Rectangle2D port, Rectangle2D pill, SparseMatrix matrix) {
    boolean above = port.getCenterY() < pill.getCenterY();
    double x1 =
        Math.max(
            port.getX() + port.getWidth() / 8,
            Math.min(port.getMaxX() - port.getWidth() / 8, pill.getCenterX()));
    double x2 =
        Math.max(
            pill.getX() + pill.getWidth() / 4, Math.min(pill.getMaxX() - pill.getWidth() / 4, x1));
    double y1 = above ? port.getMaxY() : port.getY();
    double y2 = above ? pill.getY() : pill.getMaxY();
    Theme.arrow(g, x1, y1, x2, y2);
    double[] factors = matrix.times(Vectors.filled(matrix.columns(), 1));
    boolean one =
        matrix.entries() == matrix.rows()
            && Arrays.stream(factors).allMatch(each -> each == factors[0]);
    String text =
        one
            ? "× " + Theme.number(factors[0]).replace('-', '−')
            : "matrix " + matrix.rows() + " × " + matrix.columns();
    double share = GAP / 2 / Math.abs(y2 - y1);
    Lettering.text(g, text, Lettering.SMALL, x2 + share * (x1 - x2) + 7, y2 + share * (y1 - y2), 0);
  }
}
