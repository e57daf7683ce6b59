package org.flowtensor.optimize.internal;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.flowtensor.internal.Vectors;

/**
 * The eigenvectors of a Hessian among some of its variables. It is first scaled to a unit diagonal,
 * so that the variables' units do not matter.
 *
 * @param values the eigenvalues of the scaled matrix
 * @param directions the eigenvectors, scaled back and with an entry for every variable
 * @param scale each variable's unit; 0 for one that was left out
 */
public record Curvature(double[] values, double[][] directions, double[] scale) {
  /** An eigenvalue under this cannot be told from 0. */
  public static final double FLAT = 1e-10;

  public static Curvature of(double[][] hessian, int[] free) {
    double[] scale = new double[hessian.length];
    for (int i : free) {
      double own = Math.abs(hessian[i][i]);
      scale[i] = own > 1e-200 ? 1 / Math.sqrt(own) : 1;
    }
    double[][] directions = new double[free.length][hessian.length];
    if (free.length == 0) {
      return new Curvature(new double[0], directions, scale);
    }
    RealMatrix unit = MatrixUtils.createRealMatrix(free.length, free.length);
    for (int i = 0; i < free.length; i++) {
      for (int j = 0; j <= i; j++) {
        double entry = hessian[free[i]][free[j]] * scale[free[i]] * scale[free[j]];
        unit.setEntry(i, j, entry);
        unit.setEntry(j, i, entry);
      }
    }
    var eigen = new EigenDecomposition(unit);
    for (int k = 0; k < free.length; k++) {
      double[] vector = eigen.getEigenvector(k).toArray();
      for (int i = 0; i < free.length; i++) {
        directions[k][free[i]] = vector[i] * scale[free[i]];
      }
    }
    return new Curvature(eigen.getRealEigenvalues(), directions, scale);
  }

  /** The least eigenvalue; 1 if there is none. */
  public double least() {
    return Arrays.stream(values).min().orElse(1);
  }

  /** The variables that take part in a direction with no curvature. */
  public int[] flatVariables() {
    return IntStream.range(0, scale.length)
        .filter(
            i ->
                IntStream.range(0, values.length)
                    .anyMatch(
                        k ->
                            Math.abs(values[k]) < FLAT
                                && Math.abs(directions[k][i]) > 1e-3 * scale[i]))
        .toArray();
  }

  /** The inverse, with zeros for the variables left out. */
  public double[][] inverse() {
    double[][] inverse = new double[scale.length][scale.length];
    for (int k = 0; k < values.length; k++) {
      for (int i = 0; i < scale.length; i++) {
        Vectors.add(inverse[i], directions[k][i] / values[k], directions[k]);
      }
    }
    return inverse;
  }
}
