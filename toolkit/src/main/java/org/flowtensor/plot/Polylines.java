package org.flowtensor.plot;

/** Geometry of lines given as x, y, x, y and so on. */
final class Polylines {
  private Polylines() {}

  /** A point of a line, and the unit vector along the line there. */
  record Spot(double x, double y, double dx, double dy) {}

  static double length(double[] line) {
    double length = 0;
    for (int k = 2; k < line.length; k += 2) {
      length += Math.hypot(line[k] - line[k - 2], line[k + 1] - line[k - 1]);
    }
    return length;
  }

  /** The point at a share of the length, which must be positive. */
  static Spot at(double[] line, double share) {
    double left = share * length(line);
    int k = 0;
    double step;
    do {
      k += 2;
      step = Math.hypot(line[k] - line[k - 2], line[k + 1] - line[k - 1]);
      left -= step;
    } while (k + 2 < line.length && (left > 0 || step == 0));
    double dx = (line[k] - line[k - 2]) / step;
    double dy = (line[k + 1] - line[k - 1]) / step;
    return new Spot(line[k] + left * dx, line[k + 1] + left * dy, dx, dy);
  }

  /** The line moved to its right, on a canvas where y runs down. */
  static double[] beside(double[] line, double distance) {
    double[] moved = line.clone();
    for (int k = 0; k < line.length; k += 2) {
      int before = Math.max(0, k - 2);
      int after = Math.min(line.length - 2, k + 2);
      double dx = line[after] - line[before];
      double dy = line[after + 1] - line[before + 1];
      double length = Math.hypot(dx, dy);
      if (length > 0) {
        moved[k] -= distance * dy / length;
        moved[k + 1] += distance * dx / length;
      }
    }
    return moved;
  }
}
