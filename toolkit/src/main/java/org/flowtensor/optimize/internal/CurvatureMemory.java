package org.flowtensor.optimize.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.RealMatrix;
import org.flowtensor.internal.Vectors;

/**
 * The last steps {@code S} and changes of gradient {@code Y}, which stand for the Hessian {@code θ
 * I − W M Wᵀ} with {@code W = [Y, θ S]} (Byrd, Nocedal and Schnabel 1994, doi:10.1007/BF01582063).
 * Each pair is scaled to a step of unit length, which leaves the Hessian as it is and keeps the
 * small matrices well scaled.
 */
final class CurvatureMemory {
  double theta = 1;

  private final int capacity;

  /** Oldest first, y and s by turns; and the inner products of those. */
  private final List<double[]> vectors = new ArrayList<>();

  private final List<List<Double>> products = new ArrayList<>();

  CurvatureMemory(int capacity) {
    this.capacity = capacity;
  }

  /** The number of columns of {@code W}. */
  int width() {
    return vectors.size();
  }

  void clear() {
    vectors.clear();
    products.clear();
  }

  /** Keeps the pair, unless it shows no positive curvature. */
  void add(double[] step, double[] change) {
    double length = Math.sqrt(Vectors.dot(step, step));
    double[] s = Vectors.of(step.length, i -> step[i] / length);
    double[] y = Vectors.of(step.length, i -> change[i] / length);
    if (!(Vectors.dot(s, y) > 1e-12 * Math.sqrt(Vectors.dot(y, y)))) {
      return;
    }
    if (width() == 2 * capacity) {
      vectors.subList(0, 2).clear();
      products.subList(0, 2).clear();
      products.forEach(row -> row.subList(0, 2).clear());
    }
    for (double[] vector : List.of(y, s)) {
      vectors.add(vector);
      List<Double> row =
          vectors.stream()
              .map(other -> Vectors.dot(vector, other))
              .collect(Collectors.toCollection(ArrayList::new));
      IntStream.range(0, products.size()).forEach(j -> products.get(j).add(row.get(j)));
      products.add(row);
    }
    theta = Vectors.dot(y, y) / Vectors.dot(s, y);
  }

  private double scale(int column) {
    return column % 2 == 0 ? 1 : theta;
  }

  /** One row of {@code W}. */
  double[] row(int i) {
    return Vectors.of(width(), j -> scale(j) * vectors.get(j)[i]);
  }

  double[] transposeTimes(double[] x) {
    return Vectors.of(width(), j -> scale(j) * Vectors.dot(vectors.get(j), x));
  }

  /** Adds {@code factor × W v} to a vector. */
  void addTimes(double[] target, double factor, double[] v) {
    for (int j = 0; j < v.length; j++) {
      Vectors.add(target, factor * scale(j) * v[j], vectors.get(j));
    }
  }

  /** The inverse of {@code M}. */
  double[][] middleInverse() {
    double[][] matrix = new double[width()][width()];
    for (int a = 0; a < matrix.length; a += 2) {
      matrix[a][a] = -products.get(a).get(a + 1);
      for (int b = 0; b < matrix.length; b += 2) {
        matrix[a + 1][b + 1] = theta * products.get(a + 1).get(b + 1);
        matrix[a + 1][b] = a > b ? products.get(a + 1).get(b) : 0;
        matrix[b][a + 1] = matrix[a + 1][b];
      }
    }
    return matrix;
  }

  /** {@code WᵀW} over the rows that are not fixed; summed over whichever kind of row is fewer. */
  double[][] gram(BitSet fixed, int size) {
    boolean subtract = 2 * fixed.cardinality() < size;
    double[][] gram = new double[width()][];
    Arrays.setAll(
        gram,
        a -> Vectors.of(width(), b -> subtract ? scale(a) * scale(b) * products.get(a).get(b) : 0));
    for (int i = 0; i < size; i++) {
      if (fixed.get(i) == subtract) {
        double[] row = row(i);
        for (int a = 0; a < row.length; a++) {
          Vectors.add(gram[a], subtract ? -row[a] : row[a], row);
        }
      }
    }
    return gram;
  }

  /** A solver for a small system. It throws Commons Math's exception if the matrix is singular. */
  static UnaryOperator<double[]> inverse(double[][] matrix) {
    if (matrix.length == 0) {
      return v -> v;
    }
    RealMatrix inverse =
        new LUDecomposition(new Array2DRowRealMatrix(matrix), Double.MIN_NORMAL)
            .getSolver()
            .getInverse();
    return inverse::operate;
  }
}
