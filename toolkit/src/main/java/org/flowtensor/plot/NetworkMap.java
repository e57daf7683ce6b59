package org.flowtensor.plot;

import java.awt.Graphics2D;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import org.flowtensor.internal.Checks;
import org.flowtensor.network.Link;
import org.flowtensor.network.Links;
import org.flowtensor.network.Network;
import org.jspecify.annotations.Nullable;

/**
 * A map of a network at equal aspect. Each direction lies to the right of its road's centre line.
 * Immutable.
 */
public final class NetworkMap extends Figure {
  private final Network network;
  private final Bands bands;
  private final View view;

  /** What the links show: one vector by width, and one by colour if there is a scale. */
  record Bands(double[] width, String widthLabel, double[] colour, @Nullable ColourScale scale) {}

  /**
   * The links that are labelled, and the part that is shown (x, y, x, y); all of it if that is
   * empty.
   */
  record View(Map<Integer, String> labels, double[] window) {}

  NetworkMap(String title, Network network, Bands bands) {
    this(MapPainter.frame(title, network), network, bands, new View(Map.of(), new double[0]));
  }

  private NetworkMap(Frame frame, Network network, Bands bands, View view) {
    super(frame);
    this.network = network;
    this.bands = bands;
    this.view = view;
  }

  @Override
  public NetworkMap title(String title) {
    return new NetworkMap(frame.titled(title), network, bands, view);
  }

  @Override
  public NetworkMap size(int width, int height) {
    return new NetworkMap(frame.sized(width, height), network, bands, view);
  }

  /**
   * A copy with text on the chosen links. The two directions of a road share one label if their
   * text is the same.
   */
  public NetworkMap label(Links chosen, Function<Link, String> text) {
    Map<Integer, String> labels = new TreeMap<>(view.labels);
    for (int a : network.indicesOf(chosen)) {
      labels.put(a, text.apply(network.links().get(a)));
    }
    return new NetworkMap(frame, network, bands, new View(labels, view.window));
  }

  /** A copy that shows only this rectangle, in the nodes' coordinates. */
  public NetworkMap zoom(double west, double south, double east, double north) {
    Checks.positive("east - west", east - west);
    Checks.positive("north - south", north - south);
    return new NetworkMap(
        frame, network, bands, new View(view.labels, new double[] {west, south, east, north}));
  }

  @Override
  void draw(Graphics2D g, int width, int height) {
    new MapPainter(network, bands, view, width, height).draw(g);
  }
}
