package org.flowtensor.linalg.internal;

import java.util.Arrays;
import org.flowtensor.internal.Vectors;

/**
 * Leading left singular vectors of a matrix, with their squared singular values, falling.
 *
 * <p>They come from the Gram matrix of the shorter side. That loses singular values under 1e-8 of
 * the greatest, so a true SVD takes over where such values matter.
 *
 * @param vectors a column for each vector
 */
public record Spectrum(Matrix vectors, double[] squares) {
  /** Squares under this share of the greatest are not trusted to a Gram matrix. */
  private static final double GRAM_FLOOR = 1e-11;

  /** The leading vectors; no more than the matrix's shorter side. */
  public static Spectrum leading(Dense dense, Matrix a, int count) {
    Spectrum found = byGram(dense, a, Math.min(count, Math.min(a.rows(), a.columns())));
    int kept = found.squares.length;
    return found.squares[kept - 1] < GRAM_FLOOR * found.squares[0] ? bySvd(a).first(kept) : found;
  }

  /** The fewest leading vectors, one at least, that leave out squares of at most this sum. */
  public static Spectrum dropping(Dense dense, Matrix a, double allowed) {
    Spectrum all = byGram(dense, a, Math.min(a.rows(), a.columns()));
    all = allowed < GRAM_FLOOR * all.squares[0] ? bySvd(a) : all;
    int count = all.squares.length;
    double dropped = 0;
    while (count > 1 && dropped + all.squares[count - 1] <= allowed) {
      dropped += all.squares[--count];
    }
    return all.first(count);
  }

  /** The leading eigenvectors of a positive semi-definite matrix, which is overwritten. */
  public static Spectrum ofSymmetric(double[] symmetric, int size, int count) {
    double[] rows = new double[count * size];
    double[] rising = OpenBlas.eigen(symmetric, size, count, rows);
    double[] falling = new double[rows.length];
    for (int k = 0; k < count; k++) {
      System.arraycopy(rows, (count - 1 - k) * size, falling, k * size, size);
    }
    return new Spectrum(
        Matrix.of(falling, count, size).transposed(),
        Vectors.of(count, k -> Math.max(0, rising[count - 1 - k])));
  }

  /** An orthonormal basis of a tall matrix's columns, as Gram and Schmidt would give it. */
  public static Matrix orthonormal(Matrix tall) {
    double[] byColumns = tall.transposed().toArray();
    OpenBlas.orthonormalise(byColumns, tall.rows(), tall.columns());
    return new Matrix(byColumns, 0, tall.rows(), tall.columns(), 1, tall.rows());
  }

  private static Spectrum byGram(Dense dense, Matrix a, int count) {
    if (a.rows() <= a.columns()) {
      return ofSymmetric(dense.gram(a), a.rows(), count);
    }
    Spectrum right = ofSymmetric(dense.gram(a.transposed()), a.columns(), count);
    return new Spectrum(
        orthonormal(Matrix.of(dense.multiply(a, right.vectors), a.rows(), count)), right.squares);
  }

  /** All of them, however small. */
  public static Spectrum bySvd(Matrix a) {
    int count = Math.min(a.rows(), a.columns());
    double[] rows = new double[count * a.rows()];
    double[] values = OpenBlas.svd(a.transposed().toArray(), a.rows(), a.columns(), rows);
    return new Spectrum(
        Matrix.of(rows, count, a.rows()).transposed(), Vectors.product(values, values));
  }

  private Spectrum first(int count) {
    return new Spectrum(vectors.columns(0, count), Arrays.copyOf(squares, count));
  }
}
