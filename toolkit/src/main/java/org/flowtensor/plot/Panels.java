package org.flowtensor.plot;

import java.awt.Graphics2D;
import java.awt.geom.AffineTransform;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Checks;
import org.jspecify.annotations.Nullable;

/**
 * Figures in a grid, each under its own title. Axes, colours and widths that have the same label
 * have the same scale, and one colour bar serves if it is the same for all.
 */
final class Panels extends Figure {
  private static final int MOST_SHOWN = 24;
  private static final int SHOWN_OF_MANY = 6;
  private static final double NARROWEST = 165;
  private static final double CAPTION = 27;

  private final List<Figure> panels;

  /** The axis that the panels are slices along; empty if they are not. */
  private final String axis;

  private Panels(Frame frame, List<Figure> panels, String axis) {
    super(frame);
    this.panels = panels;
    this.axis = axis;
  }

  static Figure of(List<Figure> figures, String axis) {
    Checks.atLeast("The number of panels", figures.size(), 1);
    if (axis.isEmpty() && figures.size() > MOST_SHOWN) {
      throw new InputException(
          "A figure holds "
              + MOST_SHOWN
              + " panels, not "
              + figures.size()
              + ". Split it, or use Plots.slices.");
    }
    List<Figure> shared = figures.stream().map(each -> each.sharing(figures)).toList();
    double width =
        Math.min(860, figures.stream().mapToDouble(each -> each.frame.canvasWidth()).sum());
    var draft = new Panels(Frame.of("", width, width), shared, axis);
    return draft.with(Frame.of("", width, CAPTION + draft.fullHeight(width)));
  }

  @Override
  Figure with(Frame changed) {
    return new Panels(changed, panels, axis);
  }

  /** Of many slices the picture shows a few, evenly spaced. */
  private List<Figure> shown() {
    return panels.size() <= MOST_SHOWN
        ? panels
        : IntStream.range(0, SHOWN_OF_MANY)
            .mapToObj(k -> panels.get(k * (panels.size() - 1) / (SHOWN_OF_MANY - 1)))
            .toList();
  }

  private int columns(double width) {
    int count = shown().size();
    // Four tall panels in two rows would fill a page.
    boolean square = count == 4 && shown().get(0).heightAt(width / 2) < width / 2;
    int most =
        (int)
            Math.max(1, Math.min(square ? 2 : count == 4 || count > 9 ? 4 : 3, width / NARROWEST));
    int rows = (count + most - 1) / most;
    return (count + rows - 1) / rows;
  }

  @Override
  @Nullable ColourScale colours() {
    return panels.stream().map(Figure::colours).distinct().count() == 1
        ? panels.get(0).colours()
        : null;
  }

  private double footer() {
    return shown().size() < panels.size() ? Lettering.LINE + 4 : 0;
  }

  @Override
  double heightAt(double width) {
    int columns = columns(width);
    double each = width / columns;
    boolean oneBar = colours() != null;
    double tallest =
        shown().stream()
            .mapToDouble(
                panel ->
                    oneBar
                        ? panel.heightAt(each) + (panel.title().isEmpty() ? 0 : CAPTION)
                        : panel.fullHeight(each))
            .max()
            .orElse(0);
    return tallest * Math.ceil(shown().size() / (double) columns) + footer();
  }

  @Override
  void draw(Graphics2D g, double width, double height) {
    List<Figure> shown = shown();
    int columns = columns(width);
    double tall = (height - footer()) / Math.ceil(shown.size() / (double) columns);
    boolean oneBar = colours() != null;
    for (int k = 0; k < shown.size(); k++) {
      int row = k / columns;
      AffineTransform before = g.getTransform();
      g.translate(k % columns * width / columns, row * tall);
      shown
          .get(k)
          .compose(
              g, width / columns, tall, Lettering.LABEL, oneBar ? null : shown.get(k).colours());
      g.setTransform(before);
    }
    if (footer() > 0) {
      Lettering.fitted(
          g,
          shown.size() + " of " + panels.size() + " slices along " + axis,
          Lettering.SMALL,
          width / 2,
          height - 9,
          width);
    }
  }

  @Override
  LiveView live() {
    List<LiveView> views = panels.stream().map(Figure::live).toList();
    if (!axis.isEmpty()) {
      return LiveView.slider(axis, panels.stream().map(Figure::title).toList(), views);
    }
    if (panels.stream().anyMatch(Panels.class::isInstance)) {
      throw new InputException("Panels within panels cannot be interactive; show them one by one.");
    }
    List<Map<String, Object>> parts = new ArrayList<>();
    for (LiveView view : views) {
      parts.add(view.zoomingAs("zoom" + parts.size()).whole(panels.get(parts.size()).title()));
    }
    return new LiveView(
        LiveView.object(
            "vconcat",
            parts,
            "resolve",
            LiveView.object(
                "scale", LiveView.object("color", "independent", "shape", "independent"))),
        List.of());
  }
}
