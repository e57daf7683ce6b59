package org.flowtensor.assign.internal;

/** Values at a few positions. */
public record SparseVector(int[] index, double[] value) {
  public double dot(double[] dense) {
    double sum = 0;
    for (int j = 0; j < index.length; j++) {
      sum += value[j] * dense[index[j]];
    }
    return sum;
  }

  /** The sum of each value squared times its position's weight. */
  public double squareNorm(double[] weight) {
    double sum = 0;
    for (int j = 0; j < index.length; j++) {
      sum += value[j] * value[j] * weight[index[j]];
    }
    return sum;
  }

  /** Adds {@code factor} times this vector to a dense one. */
  public void addTo(double[] dense, double factor) {
    for (int j = 0; j < index.length; j++) {
      dense[index[j]] += factor * value[j];
    }
  }
}
