package org.flowtensor.decompose.internal.completion;

import java.util.Arrays;

/**
 * The lines of a dense tensor along one axis, and the two plainest ways to fill their gaps.
 *
 * @param length the cells of one line
 * @param stride the distance between two of them
 */
public record Series(int count, int length, int stride) {
  public static Series along(int[] sizes, int axis) {
    int stride = Arrays.stream(sizes, axis + 1, sizes.length).reduce(1, (a, b) -> a * b);
    return new Series(
        stride * Arrays.stream(sizes, 0, axis).reduce(1, (a, b) -> a * b), sizes[axis], stride);
  }

  int cell(int line, int position) {
    return (line / stride * length + position) * stride + line % stride;
  }

  /** The root of the mean squared step between observed neighbours; infinite if there are none. */
  public double roughness(double[] values) {
    double sum = 0;
    int steps = 0;
    for (int line = 0; line < count; line++) {
      for (int t = 1; t < length; t++) {
        double step = values[cell(line, t)] - values[cell(line, t - 1)];
        sum += Double.isNaN(step) ? 0 : step * step;
        steps += Double.isNaN(step) ? 0 : 1;
      }
    }
    return steps == 0 ? Double.POSITIVE_INFINITY : Math.sqrt(sum / steps);
  }

  /** Each gap gets the mean of its line; that of all cells if its line is empty. */
  public double[] byMean(double[] values) {
    double overall = Arrays.stream(values).filter(Double::isFinite).average().orElse(0);
    double[] filled = values.clone();
    for (int line = 0; line < count; line++) {
      double sum = 0;
      int seen = 0;
      for (int t = 0; t < length; t++) {
        double value = values[cell(line, t)];
        sum += Double.isNaN(value) ? 0 : value;
        seen += Double.isNaN(value) ? 0 : 1;
      }
      for (int t = 0; t < length; t++) {
        if (Double.isNaN(values[cell(line, t)])) {
          filled[cell(line, t)] = seen > 0 ? sum / seen : overall;
        }
      }
    }
    return filled;
  }

  /** Straight lines between observed cells, and level beyond the first and the last. */
  public double[] byInterpolation(double[] values) {
    double[] filled = byMean(values);
    for (int line = 0; line < count; line++) {
      int last = -1;
      for (int t = 0; t <= length; t++) {
        if (t == length ? last >= 0 : !Double.isNaN(values[cell(line, t)])) {
          double from = values[cell(line, last < 0 ? t : last)];
          double to = t == length ? from : values[cell(line, t)];
          for (int gap = last + 1; gap < t; gap++) {
            filled[cell(line, gap)] = from + (to - from) * (gap - last) / (t - last);
          }
          last = t;
        }
      }
    }
    return filled;
  }
}
