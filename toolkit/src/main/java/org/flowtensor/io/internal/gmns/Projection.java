package org.flowtensor.io.internal.gmns;

import java.util.function.UnaryOperator;
import org.flowtensor.InputException;
import org.flowtensor.internal.Ids;
import org.flowtensor.io.internal.text.TextFile;
import org.flowtensor.network.Network;
import org.flowtensor.network.internal.Scenery;
import org.locationtech.proj4j.CRSFactory;
import org.locationtech.proj4j.CoordinateTransform;
import org.locationtech.proj4j.CoordinateTransformFactory;
import org.locationtech.proj4j.Proj4jException;
import org.locationtech.proj4j.ProjCoordinate;

/** Turns a network's coordinates into longitude and latitude. */
public final class Projection {
  private Projection() {}

  /** Whether a GeoJSON file of the network is in degrees. */
  public static boolean isKnown(Network network) {
    return GmnsUnits.inDegrees(network.nodes()) || !Scenery.stated(network).crs().isEmpty();
  }

  /**
   * For points as x, y, x, y and so on. They stay as they are if they are degrees, or if the
   * projection is not known.
   */
  static UnaryOperator<double[]> toDegrees(Network network) {
    String crs = Scenery.stated(network).crs();
    if (crs.isEmpty() || GmnsUnits.inDegrees(network.nodes())) {
      return points -> points;
    }
    var systems = new CRSFactory();
    CoordinateTransform transform;
    try {
      transform =
          new CoordinateTransformFactory()
              .createTransform(
                  crs.startsWith("+")
                      ? systems.createFromParameters("own", crs)
                      : systems.createFromName(crs.contains(":") ? crs : "EPSG:" + Ids.of(crs)),
                  systems.createFromName("EPSG:4326"));
    } catch (Proj4jException | IllegalStateException e) {
      throw unfit(crs, e);
    }
    return points -> {
      double[] degrees = new double[points.length];
      for (int k = 0; k < points.length; k += 2) {
        try {
          ProjCoordinate point =
              transform.transform(
                  new ProjCoordinate(points[k], points[k + 1]), new ProjCoordinate());
          degrees[k] = Math.rint(point.x * 1e7) / 1e7;
          degrees[k + 1] = Math.rint(point.y * 1e7) / 1e7;
        } catch (Proj4jException e) {
          throw unfit(crs, e);
        }
        if (!(Math.abs(degrees[k]) <= 180 && Math.abs(degrees[k + 1]) <= 90)) {
          throw unfit(crs, new IllegalStateException("out of range"));
        }
      }
      return degrees;
    };
  }

  private static InputException unfit(String crs, RuntimeException cause) {
    return new InputException(
        "The reference system "
            + TextFile.quote(crs)
            + " is not known, or does not fit the coordinates. Give its EPSG code with crs(…) or"
            + " --crs.",
        cause);
  }
}
