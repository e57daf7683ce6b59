package org.flowtensor.linalg.internal;

import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.internal.Vectors;

/**
 * Gaussian elimination of {@code I − M} for a sparse M with no negative entry, in an order of least
 * degree that is found once for a pattern. No pivoting is needed: all pivots are positive exactly
 * when M's spectral radius is under 1.
 */
public final class SparseLu {
  private static final double LEAST_PIVOT = 1e-12;

  private final int[] order;
  private final int[] rank;

  /** By rank, the later ranks that it is joined to, rising. */
  private final int[][] later;

  /** M has an entry for each arc. */
  public SparseLu(int size, int[] tail, int[] head) {
    List<Set<Integer>> joined = Stream.<Set<Integer>>generate(HashSet::new).limit(size).toList();
    for (int a = 0; a < tail.length; a++) {
      if (tail[a] != head[a]) {
        joined.get(tail[a]).add(head[a]);
        joined.get(head[a]).add(tail[a]);
      }
    }
    var waiting =
        new TreeSet<Integer>(
            Comparator.<Integer>comparingInt(v -> joined.get(v).size()).thenComparingInt(v -> v));
    IntStream.range(0, size).forEach(waiting::add);
    order = new int[size];
    rank = new int[size];
    for (int k = 0; k < size; k++) {
      int v = Objects.requireNonNull(waiting.pollFirst());
      order[k] = v;
      rank[v] = k;
      for (int u : joined.get(v)) {
        waiting.remove(u);
        joined.get(u).addAll(joined.get(v));
        joined.get(u).removeAll(List.of(u, v));
        waiting.add(u);
      }
    }
    later = new int[size][];
    Arrays.setAll(
        later, k -> joined.get(order[k]).stream().mapToInt(v -> rank[v]).sorted().toArray());
  }

  /**
   * The factors for these entries of M, on the pattern's arcs; empty if its radius is 1 or more.
   */
  public Optional<Factors> factor(int[] tail, int[] head, double[] entries) {
    var factors = new Factors();
    for (int a = 0; a < entries.length; a++) {
      factors.subtract(rank[tail[a]], rank[head[a]], entries[a]);
    }
    return factors.eliminate() ? Optional.of(factors) : Optional.empty();
  }

  /** The factors of one matrix. */
  public final class Factors {
    private final double[] pivot = Vectors.filled(order.length, 1);
    private final double[][] row = zeros();
    private final double[][] column = zeros();

    private Factors() {}

    private double[][] zeros() {
      return Stream.of(later).map(own -> new double[own.length]).toArray(double[][]::new);
    }

    private void subtract(int i, int j, double value) {
      if (i == j) {
        pivot[i] -= value;
      } else if (i < j) {
        row[i][Arrays.binarySearch(later[i], j)] -= value;
      } else {
        column[j][Arrays.binarySearch(later[j], i)] -= value;
      }
    }

    private boolean eliminate() {
      for (int k = 0; k < pivot.length; k++) {
        if (!(pivot[k] > LEAST_PIVOT)) {
          return false;
        }
        int[] own = later[k];
        for (int p = 0; p < own.length; p++) {
          int i = own[p];
          double down = column[k][p] / pivot[k];
          double across = row[k][p] / pivot[k];
          pivot[i] -= down * row[k][p];
          int at = 0;
          for (int q = p + 1; q < own.length; q++) {
            while (later[i][at] != own[q]) {
              at++;
            }
            row[i][at] -= down * row[k][q];
            column[i][at] -= across * column[k][q];
          }
        }
      }
      return true;
    }

    /** Solves {@code (I − M) x = right}. */
    public double[] solve(double[] right) {
      return substitute(right, column, row);
    }

    /** Solves {@code (I − M)ᵀ x = right}. */
    public double[] solveTransposed(double[] right) {
      return substitute(right, row, column);
    }

    private double[] substitute(double[] right, double[][] lower, double[][] upper) {
      double[] x = Vectors.gather(right, order);
      for (int k = 0; k < x.length; k++) {
        for (int p = 0; x[k] != 0 && p < later[k].length; p++) {
          x[later[k][p]] -= lower[k][p] / pivot[k] * x[k];
        }
      }
      for (int k = x.length - 1; k >= 0; k--) {
        for (int p = 0; p < later[k].length; p++) {
          x[k] -= upper[k][p] * x[later[k][p]];
        }
        x[k] /= pivot[k];
      }
      return Vectors.gather(x, rank);
    }
  }
}
