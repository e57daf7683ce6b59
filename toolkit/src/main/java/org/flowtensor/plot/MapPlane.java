package org.flowtensor.plot;

import java.awt.geom.Rectangle2D;
import java.util.Arrays;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Vectors;
import org.flowtensor.network.Link;
import org.flowtensor.network.Network;
import org.flowtensor.network.internal.Scenery;
import org.flowtensor.network.internal.Topology;
import org.flowtensor.network.internal.Wkt;

/**
 * A network laid flat at equal aspect, with y upwards: its nodes, the lines of its links, and its
 * river. Lines are x, y, x, y and so on.
 */
final class MapPlane {
  private static final int MOST_NODES_NAMED = 40;

  final Network network;
  final boolean geographic;

  /** Whether there are so few nodes that each is named. */
  final boolean small;

  final double[][] nodes;

  /** Empty for a link that is not drawn. */
  final double[][] lines;

  final double[] river;
  final int connectors;
  final MapScale scale;

  MapPlane(Network network) {
    Checks.atLeast("The number of links on a map", network.links().size(), 1);
    this.network = network;
    geographic = Layout.isGeographic(network);
    small = network.nodes().size() <= MOST_NODES_NAMED;
    nodes = Layout.of(network);
    scale = geographic ? MapScale.of(network, extent(Stream.of(nodes))) : MapScale.NONE;
    boolean[] connector = connectors(network);
    Topology ends = Topology.of(network);
    lines = new double[connector.length][];
    for (int a = 0; a < lines.length; a++) {
      lines[a] =
          connector[a]
              ? new double[0]
              : flat(line(network.links().get(a), nodes[ends.tail[a]], nodes[ends.head[a]]));
    }
    connectors = (int) IntStream.range(0, lines.length).filter(a -> connector[a]).count();
    Arrays.setAll(nodes, v -> flat(nodes[v]));
    river = flat(Scenery.river(network));
  }

  /**
   * Connectors are no roads, and on a large map their flows would hide the roads'. They touch a
   * centroid, or touch a zone's node and take no time.
   */
  static boolean[] connectors(Network network) {
    boolean[] connector = new boolean[network.links().size()];
    if (network.nodes().size() <= MOST_NODES_NAMED) {
      return connector;
    }
    Set<String> zoned =
        network.zones().stream().flatMap(zone -> zone.nodes().stream()).collect(Collectors.toSet());
    int count = 0;
    for (int a = 0; a < connector.length; a++) {
      Link link = network.links().get(a);
      connector[a] =
          network.isCentroid(link.from())
              || network.isCentroid(link.to())
              || (link.freeFlowTime() == 0
                  && (zoned.contains(link.from()) || zoned.contains(link.to())));
      count += connector[a] ? 1 : 0;
    }
    return count < 0.9 * connector.length ? connector : new boolean[connector.length];
  }

  /**
   * The link's own shape, from its tail to its head. It is straight if it has none, or if that lies
   * far from its nodes, as in another projection.
   */
  private double[] line(Link link, double[] from, double[] to) {
    double[] straight = {from[0], from[1], to[0], to[1]};
    double[] own = geographic ? Wkt.points(link.geometry()) : new double[0];
    if (Double.isNaN(from[0] + to[0]) || own.length == 0) {
      return Double.isNaN(from[0] + to[0]) ? new double[0] : straight;
    }
    int last = own.length - 2;
    double forwards =
        Math.hypot(own[0] - from[0], own[1] - from[1])
            + Math.hypot(own[last] - to[0], own[last + 1] - to[1]);
    double backwards =
        Math.hypot(own[0] - to[0], own[1] - to[1])
            + Math.hypot(own[last] - from[0], own[last + 1] - from[1]);
    if (Math.min(forwards, backwards)
        > Math.max(Polylines.length(own), Polylines.length(straight))) {
      return straight;
    }
    return forwards <= backwards ? own : Vectors.of(own.length, k -> own[last - k + 2 * (k % 2)]);
  }

  double[] flat(double[] points) {
    return Vectors.of(points.length, k -> k % 2 == 0 ? scale.squeeze() * points[k] : points[k]);
  }

  private static Rectangle2D extent(Stream<double[]> shapes) {
    double[] all =
        shapes.flatMapToDouble(Arrays::stream).filter(value -> !Double.isNaN(value)).toArray();
    var box = new Rectangle2D.Double(all[0], all[1], 0, 0);
    for (int k = 2; k < all.length; k += 2) {
      box.add(all[k], all[k + 1]);
    }
    return box;
  }

  /** The part to show: two corners in the nodes' coordinates, or all that is drawn if none. */
  Rectangle2D window(double[] corners) {
    return extent(
        corners.length > 0
            ? Stream.of(flat(corners))
            : Stream.concat(Stream.of(lines), small ? Stream.of(nodes) : Stream.of(river)));
  }
}
