package org.flowtensor.internal;

import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Stream;

/** Arithmetic on plain arrays, always in index order so that results repeat to the bit. */
public final class Vectors {
  private static final int BLOCK = 256;

  private Vectors() {}

  public static double[] of(int size, IntToDoubleFunction entry) {
    double[] values = new double[size];
    Arrays.setAll(values, entry);
    return values;
  }

  public static double[] filled(int size, double value) {
    double[] values = new double[size];
    Arrays.fill(values, value);
    return values;
  }

  public static double[] product(double[] a, double[] b) {
    double[] result = new double[a.length];
    for (int i = 0; i < result.length; i++) {
      result[i] = a[i] * b[i];
    }
    return result;
  }

  /** The sum, compensated for rounding. */
  public static double[] abs(double[] values) {
    return of(values.length, i -> Math.abs(values[i]));
  }

  public static double sum(double[] values) {
    return Arrays.stream(values).sum();
  }

  public static double dot(double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      sum += a[i] * b[i];
    }
    return sum;
  }

  /** The largest absolute entry; 0 for no entries. */
  public static double largest(double[] values) {
    double largest = 0;
    for (double value : values) {
      largest = Math.max(largest, Math.abs(value));
    }
    return largest;
  }

  /** Adds {@code factor * source} to {@code target}. */
  public static void add(double[] target, double factor, double[] source) {
    for (int i = 0; i < target.length; i++) {
      target[i] += factor * source[i];
    }
  }

  public static double[] sumByGroup(double[] values, int[] group, int groups) {
    double[] sums = new double[groups];
    for (int i = 0; i < values.length; i++) {
      sums[group[i]] += values[i];
    }
    return sums;
  }

  /** Each entry's exponential over the sum in its group, safe from overflow. */
  public static double[] softmax(double[] values, int[] group, int groups) {
    double[] top = largestByGroup(values, group, groups);
    double[] shares = of(values.length, i -> Math.exp(values[i] - top[group[i]]));
    double[] sums = sumByGroup(shares, group, groups);
    for (int i = 0; i < shares.length; i++) {
      shares[i] /= sums[group[i]];
    }
    return shares;
  }

  private static double[] largestByGroup(double[] values, int[] group, int groups) {
    double[] top = filled(groups, Double.NEGATIVE_INFINITY);
    for (int i = 0; i < values.length; i++) {
      top[group[i]] = Math.max(top[group[i]], values[i]);
    }
    return top;
  }

  public static double[] difference(double[] a, double[] b) {
    double[] result = a.clone();
    add(result, -1, b);
    return result;
  }

  public static double[] gather(double[] values, int[] positions) {
    double[] result = new double[positions.length];
    for (int i = 0; i < result.length; i++) {
      result[i] = values[positions[i]];
    }
    return result;
  }

  /** Each entry times a factor, which is not even computed where the entry is 0. */
  public static double[] scaled(double[] values, IntToDoubleFunction factor) {
    return of(values.length, i -> values[i] == 0 ? 0 : values[i] * factor.applyAsDouble(i));
  }

  /** The positions, from that of the greatest value down. Equal ones keep their order. */
  public static int[] descending(int[] positions, double[] values) {
    int[] sorted = positions.clone();
    IntArrays.stableSort(sorted, (a, b) -> Double.compare(values[b], values[a]));
    return sorted;
  }

  /** Vectors one after another. */
  public static double[] joined(List<double[]> parts) {
    double[] result = new double[parts.stream().mapToInt(part -> part.length).sum()];
    int at = 0;
    for (double[] part : parts) {
      System.arraycopy(part, 0, result, at, part.length);
      at += part.length;
    }
    return result;
  }

  /** Vectors added entry by entry. */
  public static double[] total(double[]... vectors) {
    double[] result = new double[vectors[0].length];
    Stream.of(vectors).forEach(vector -> add(result, 1, vector));
    return result;
  }

  public static double[] logSumExp(double[] values, int[] group, int groups) {
    double[] top = largestByGroup(values, group, groups);
    double[] sums =
        sumByGroup(of(values.length, i -> Math.exp(values[i] - top[group[i]])), group, groups);
    return of(groups, g -> top[g] + Math.log(sums[g]));
  }

  /** The Euclidean length of the entries that are not NaN, safe from overflow and underflow. */
  public static double norm(double[] values) {
    double squares =
        sum(of((values.length + BLOCK - 1) / BLOCK, block -> squares(values, block * BLOCK)));
    return squares > 1e-200 && squares < 1e200 ? Math.sqrt(squares) : scaledNorm(values);
  }

  /** Four sums side by side do not wait for each other. */
  private static double squares(double[] values, int from) {
    int to = from + Math.min(BLOCK, values.length - from);
    double a = 0;
    double b = 0;
    double c = 0;
    double d = 0;
    int i = from;
    for (; i + 3 < to; i += 4) {
      a += values[i] * values[i];
      b += values[i + 1] * values[i + 1];
      c += values[i + 2] * values[i + 2];
      d += values[i + 3] * values[i + 3];
    }
    for (; i < to; i++) {
      a += values[i] * values[i];
    }
    return a + b + (c + d);
  }

  private static double scaledNorm(double[] values) {
    double largest = 0;
    for (double value : values) {
      largest = Math.abs(value) > largest ? Math.abs(value) : largest;
    }
    double unit = Math.scalb(1.0, -Math.getExponent(largest));
    double sum = 0;
    double lost = 0;
    for (double value : values) {
      double square = (Double.isNaN(value) ? 0 : value * unit * (value * unit)) - lost;
      double next = sum + square;
      lost = next - sum - square;
      sum = next;
    }
    return Math.sqrt(sum) / unit;
  }

  /** A copy with this many entries, of a vector that has as many or one for all. */
  public static double[] spread(String what, double[] values, int size) {
    return spread(what, values, size, "places, or one for all");
  }

  /** The same, with a word for what the entries stand for. */
  public static double[] spread(String what, double[] values, int size, String things) {
    Checks.size(what, values.length == 1 ? size : values.length, size, things);
    return values.length == 1 ? filled(size, values[0]) : values.clone();
  }

  /** -1 if all are finite. */
  public static int firstNotFinite(double[] vector) {
    for (int i = 0; i < vector.length; i++) {
      if (!Double.isFinite(vector[i])) {
        return i;
      }
    }
    return -1;
  }

  public static boolean isZero(double[] values) {
    return isZero(values, 0, values.length);
  }

  public static boolean isZero(double[] values, int from, int to) {
    int at = from;
    while (at < to && values[at] == 0) {
      at++;
    }
    return at == to;
  }
}
