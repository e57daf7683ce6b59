package org.flowtensor.network;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.flowtensor.InputException;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.display.Text;

/** The outlines of zones, by name, for maps. Immutable. */
public final class ZoneOutlines {
  private final Map<String, List<double[]>> rings = new LinkedHashMap<>();

  private ZoneOutlines() {}

  /**
   * Outlines from each zone's rings. A ring is x₀, y₀, x₁, y₁ and so on, in degrees or on a plane;
   * a ring within another is a hole.
   */
  public static ZoneOutlines of(Map<String, List<double[]>> rings) {
    var outlines = new ZoneOutlines();
    rings.forEach(
        (zone, own) -> {
          if (own.isEmpty()
              || own.stream()
                  .anyMatch(
                      ring ->
                          ring.length < 6
                              || ring.length % 2 != 0
                              || !Arrays.stream(ring).allMatch(Double::isFinite))) {
            throw new InputException(
                "Zone '"
                    + zone
                    + "' has no proper outline; give it rings of three or more finite (x, y)"
                    + " points.");
          }
          outlines.rings.put(zone, own.stream().map(double[]::clone).toList());
        });
    return outlines;
  }

  /** The zones' names, in order. */
  public List<String> zones() {
    return List.copyOf(rings.keySet());
  }

  /**
   * One zone's rings, each as x₀, y₀, x₁, y₁ and so on.
   *
   * @throws InputException if the zone has no outline
   */
  public List<double[]> rings(String zone) {
    List<double[]> own = rings.get(zone);
    if (own == null) {
      throw Checks.unknown("outline of zone", zone, rings.keySet());
    }
    return own.stream().map(double[]::clone).toList();
  }

  @Override
  public String toString() {
    return "Outlines of " + Text.count(rings.size(), "zone");
  }
}
