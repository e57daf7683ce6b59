package org.flowtensor.plot;

import java.awt.Graphics2D;
import java.awt.geom.Rectangle2D;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.flowtensor.internal.Checks;
import org.flowtensor.network.Link;
import org.flowtensor.network.Links;
import org.jspecify.annotations.Nullable;

/**
 * A map of a network at equal aspect, with a scale if its coordinates are more than a sketch. Links
 * follow their geometry, each direction on its right-hand side. A network of over 40 nodes is drawn
 * without its connectors, and says so. Immutable: each setting returns a new map.
 */
public final class NetworkMap extends Figure {
  private final MapPlane plane;
  private final Bands bands;
  private final View view;

  /**
   * What the links show. A link with no width, or whose colour is NaN, is a grey thread.
   *
   * @param widthLabel empty if the widths need no key
   * @param widest the value that has the full width
   * @param scale null if all have one colour
   */
  record Bands(
      double[] width,
      String widthLabel,
      double widest,
      double[] colour,
      @Nullable ColourScale scale) {}

  /**
   * The links that are labelled and highlighted, and the part that is shown (x, y, x, y); all of it
   * if that is empty.
   */
  record View(Map<Integer, String> labels, Set<Integer> highlighted, double[] window) {}

  private NetworkMap(Frame frame, MapPlane plane, Bands bands, View view) {
    super(frame);
    this.plane = plane;
    this.bands = bands;
    this.view = view;
  }

  static NetworkMap of(
      String title,
      MapPlane plane,
      double[] width,
      String widthLabel,
      double[] colour,
      @Nullable ColourScale scale) {
    var bands = new Bands(width, widthLabel, widest(plane, width), colour, scale);
    Rectangle2D window = plane.window(new double[0]);
    double broad =
        Math.max(400, Math.min(590, 560 * window.getWidth() / window.getHeight() + 40))
            + (scale == null ? 0 : 100);
    var draft =
        new NetworkMap(
            Frame.of("-", broad, broad), plane, bands, new View(Map.of(), Set.of(), new double[0]));
    return draft.with(Frame.of(title, broad, draft.fullHeight(broad)));
  }

  private static double widest(MapPlane plane, double[] width) {
    return IntStream.range(0, width.length)
        .filter(a -> plane.lines[a].length > 0)
        .mapToDouble(a -> width[a])
        .filter(Double::isFinite)
        .max()
        .orElse(0);
  }

  @Override
  NetworkMap with(Frame changed) {
    return new NetworkMap(changed, plane, bands, view);
  }

  @Override
  public NetworkMap title(String title) {
    return (NetworkMap) super.title(title);
  }

  @Override
  public NetworkMap size(int width, int height) {
    return (NetworkMap) super.size(width, height);
  }

  @Override
  public NetworkMap fontSize(double points) {
    return (NetworkMap) super.fontSize(points);
  }

  @Override
  public NetworkMap oneColumn() {
    return (NetworkMap) super.oneColumn();
  }

  @Override
  public NetworkMap twoColumns() {
    return (NetworkMap) super.twoColumns();
  }

  @Override
  public NetworkMap interactive() {
    return (NetworkMap) super.interactive();
  }

  /**
   * A copy with text on the chosen links. The two directions of a road share one label if their
   * text is the same. A label with no room beside its link is left out, and the map counts those.
   */
  public NetworkMap label(Links chosen, Function<Link, String> text) {
    Map<Integer, String> labels = new TreeMap<>(view.labels);
    for (int a : plane.network.indicesOf(chosen)) {
      labels.put(a, text.apply(plane.network.links().get(a)));
    }
    return new NetworkMap(frame, plane, bands, new View(labels, view.highlighted, view.window));
  }

  /**
   * A copy in which the chosen links have a black edge.
   *
   * @throws org.flowtensor.InputException if a chosen link does not exist
   */
  public NetworkMap highlight(Links chosen) {
    Set<Integer> all = new TreeSet<>(view.highlighted);
    Arrays.stream(plane.network.indicesOf(chosen)).forEach(all::add);
    return new NetworkMap(frame, plane, bands, new View(view.labels, all, view.window));
  }

  /**
   * A copy whose widths show another quantity than its colours: one number for each link, not
   * negative. Links at 0 lose their colour. The label should name the unit. The order is that of
   * the network's links.
   *
   * @throws org.flowtensor.InputException if a value is negative or not finite, or their number is
   *     wrong
   */
  public NetworkMap widths(double[] values, String label) {
    Checks.size("The widths", values.length, plane.lines.length, "links");
    IntStream.range(0, values.length)
        .forEach(
            a -> Checks.nonNegative("The width of " + plane.network.links().get(a), values[a]));
    return new NetworkMap(
        frame,
        plane,
        new Bands(values.clone(), label, widest(plane, values), bands.colour, bands.scale),
        view);
  }

  /**
   * A copy that shows only this rectangle, in the nodes' coordinates.
   *
   * @throws org.flowtensor.InputException if east is not above west, or north not above south
   */
  public NetworkMap zoom(double west, double south, double east, double north) {
    Checks.positive("east - west", east - west);
    Checks.positive("north - south", north - south);
    return new NetworkMap(
        frame,
        plane,
        bands,
        new View(view.labels, view.highlighted, new double[] {west, south, east, north}));
  }

  @Override
  @Nullable ColourScale colours() {
    return bands.scale;
  }

  @Override
  NetworkMap sharing(List<Figure> others) {
    ColourScale own = bands.scale;
    double widest =
        others.stream()
            .filter(NetworkMap.class::isInstance)
            .map(each -> ((NetworkMap) each).bands)
            .filter(each -> quantity(each).equals(quantity(bands)))
            .mapToDouble(Bands::widest)
            .max()
            .orElse(bands.widest);
    return new NetworkMap(
        frame,
        plane,
        new Bands(
            bands.width,
            bands.widthLabel,
            widest,
            bands.colour,
            own == null ? null : own.sharing(others)),
        view);
  }

  private static String quantity(Bands bands) {
    ColourScale scale = bands.scale;
    return bands.widthLabel.isEmpty() && scale != null ? scale.label() : bands.widthLabel;
  }

  @Override
  double heightAt(double width) {
    Rectangle2D window = plane.window(view.window);
    double margins = 2 * MapPainter.margin(plane);
    double tall = (width - margins) * window.getHeight() / window.getWidth();
    return Math.max(100, Math.min(Math.min(560, 1.3 * width), tall))
        + margins
        + MapPainter.footer(plane, bands, view, width);
  }

  @Override
  void draw(Graphics2D g, double width, double height) {
    new MapPainter(plane, bands, view, width, height).draw(g);
  }

  @Override
  LiveView live() {
    return LiveMaps.of(plane, bands, view);
  }
}
