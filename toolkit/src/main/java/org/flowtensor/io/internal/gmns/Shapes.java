package org.flowtensor.io.internal.gmns;

import com.google.gson.stream.JsonWriter;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.function.ToDoubleBiFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.internal.AtomicFiles;
import org.flowtensor.internal.display.Text;
import org.flowtensor.io.internal.text.TextFile;
import org.flowtensor.network.Link;
import org.flowtensor.network.Network;
import org.flowtensor.network.Node;
import org.flowtensor.network.internal.Wkt;
import tech.tablesaw.api.NumericColumn;
import tech.tablesaw.api.Table;
import tech.tablesaw.columns.Column;

/** The shapes of links, as WKT and as GeoJSON. */
public final class Shapes {

  private Shapes() {}

  /** A node as WKT's "x y"; empty if it has no coordinates. */
  static String point(Node node) {
    return node.hasCoordinates() ? Text.exact(node.x()) + " " + Text.exact(node.y()) : "";
  }

  /** Empty unless all the points are known. */
  static String line(List<String> points) {
    return points.size() < 2 || points.contains("")
        ? ""
        : "LINESTRING (" + String.join(", ", points) + ")";
  }

  /** The link's own geometry, or else the line between its nodes. */
  public static String of(Network network, Link link) {
    return !link.geometry().isEmpty()
        ? link.geometry()
        : line(
            Stream.of(link.from(), link.to())
                .map(id -> point(network.nodes().get(network.indexOfNode(id))))
                .toList());
  }

  /** A shape that runs from the one node to the other, where the coordinates can tell. */
  static String running(String wkt, Node from, Node to) {
    double[] points = wkt.isEmpty() || !from.hasCoordinates() ? new double[0] : Wkt.points(wkt);
    ToDoubleBiFunction<Node, Integer> apart =
        (node, k) -> Math.hypot(node.x() - points[k], node.y() - points[k + 1]);
    int last = points.length - 2;
    return last > 0
            && 2 * (apart.applyAsDouble(to, 0) + apart.applyAsDouble(from, last))
                < apart.applyAsDouble(from, 0) + apart.applyAsDouble(to, last)
        ? Wkt.reversed(wkt)
        : wkt;
  }

  /** A feature for each link, with its row of the table as properties. */
  public static void writeGeoJson(Network network, Table links, Path file) {
    if (network.links().stream().allMatch(link -> of(network, link).isEmpty())) {
      throw new InputException(
          "The network has no coordinates, so "
              + file
              + " would show nothing. Give its nodes some.");
    }
    UnaryOperator<double[]> toDegrees = Projection.toDegrees(network);
    AtomicFiles.write(
        file,
        bytes -> {
          var out =
              new JsonWriter(
                  new BufferedWriter(new OutputStreamWriter(bytes, StandardCharsets.UTF_8)));
          out.setHtmlSafe(true);
          out.beginObject().name("type").value("FeatureCollection").name("features").beginArray();
          for (int a = 0; a < links.rowCount(); a++) {
            out.beginObject().name("type").value("Feature").name("geometry");
            geometry(network, network.links().get(a), toDegrees, out);
            out.name("properties").beginObject();
            for (Column<?> column : links.columns()) {
              out.name(column.name());
              if (column instanceof NumericColumn<?> numbers) {
                out.value(
                    Double.isFinite(numbers.getDouble(a))
                        ? Double.valueOf(numbers.getDouble(a))
                        : null);
              } else {
                out.value(column.getUnformattedString(a));
              }
            }
            out.endObject().endObject();
          }
          out.endArray().endObject().flush();
        });
  }

  private static void geometry(
      Network network, Link link, UnaryOperator<double[]> toDegrees, JsonWriter out)
      throws IOException {
    String wkt = of(network, link);
    if (wkt.isEmpty()) {
      out.nullValue();
      return;
    }
    double[] points = toDegrees.apply(Wkt.points(wkt));
    if (points.length == 0) {
      throw new InputException(
          "The geometry of "
              + link
              + " is "
              + TextFile.quote(wkt)
              + "; make it a WKT LINESTRING, or leave it blank.");
    }
    out.beginObject().name("type").value("LineString").name("coordinates").beginArray();
    for (int k = 0; k < points.length; k += 2) {
      out.beginArray().value(points[k]).value(points[k + 1]).endArray();
    }
    out.endArray().endObject();
  }
}
