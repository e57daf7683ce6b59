package org.flowtensor.linalg.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.flowtensor.internal.Vectors;
import org.flowtensor.linalg.Backend;
import org.flowtensor.tensor.internal.KhatriRao;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DenseTest {
  /** A view into a larger array, stored by rows or by columns. */
  private static Matrix random(SplittableRandom random, int rows, int columns) {
    double[] values = random.doubles((rows + 3L) * (columns + 2), -1, 1).toArray();
    Matrix whole =
        random.nextBoolean()
            ? Matrix.of(values, rows + 3, columns + 2)
            : Matrix.of(values, columns + 2, rows + 3).transposed();
    return whole.rows(1, rows + 1).columns(2, columns + 2);
  }

  @Property(tries = 80, seed = "1")
  void productsMatchThePlainLoopAndDoNotDependOnThreads(@ForAll long seed) {
    var random = new SplittableRandom(seed);
    int[] sides = {1, 2, 17, 150, 3000};
    int m = sides[random.nextInt(5)];
    int k = sides[random.nextInt(m == 3000 ? 4 : 5)];
    int n =
        sides[random.nextInt(m + k > 3000 ? 3 : 5)] + (m * k < 30_000 ? 0 : random.nextInt(2) * 20);
    Matrix a = random(random, m, k);
    Matrix b = random(random, k, n);
    try (Dense one = Dense.inDouble(1);
        Dense three = Dense.inDouble(3);
        Dense single = Dense.inSingle(2)) {
      three.keep(a.values());
      double[] plain = Dense.loop(a, b);
      double[] product = one.multiply(a, b);
      assertThat(Vectors.largest(Vectors.difference(product, plain))).isLessThan(1e-11);
      assertThat(Arrays.equals(three.multiply(a, b), product)).isTrue();
      assertThat(Vectors.largest(Vectors.difference(single.multiply(a, b), plain)))
          .isLessThan(1e-3);
    }
  }

  @ParameterizedTest
  @CsvSource({"300, 40", "257, 1", "3, 20000", "1, 30000"})
  void gramMatricesAreWhole(int rows, int columns) {
    Matrix a = random(new SplittableRandom(rows), rows, columns);
    try (Dense dense = Dense.inDouble(2)) {
      assertThat(Vectors.largest(Vectors.difference(dense.gram(a), Dense.loop(a, a.transposed()))))
          .isLessThan(1e-9);
    }
  }

  @Test
  void singularValuesFarUnderAGramMatrixsReachAreFound() {
    Matrix u = Spectrum.orthonormal(random(new SplittableRandom(1), 30, 3));
    Matrix v = Spectrum.orthonormal(random(new SplittableRandom(2), 8, 3));
    double[] scaled = u.toArray();
    KhatriRao.scaleColumns(scaled, new double[] {1, 1e-5, 1e-10});
    try (Dense dense = Dense.inDouble(1)) {
      Matrix a = Matrix.of(Dense.loop(Matrix.of(scaled, 30, 3), v.transposed()), 30, 8);
      assertThat(Math.sqrt(Spectrum.leading(dense, a, 3).squares()[2]))
          .isCloseTo(1e-10, withinPercentage(0.01));
      assertThat(Spectrum.dropping(dense, a, 1e-24).squares()).hasSize(3);
      assertThat(Spectrum.dropping(dense, a, 1e-18).squares()).hasSize(2);
    }
  }

  @Test
  void singularEquationsGetTheLeastSolution() {
    double[] right = {4, 4, 0};
    new NormalEquations(new double[] {1, 1, 0, 1, 1, 0, 0, 0, 0}, 3).solveRows(right);
    assertThat(right).containsExactly(new double[] {2, 2, 0}, within(1e-12));
  }

  @Test
  void theBackendNamesItself() {
    assertThat(Backend.current().device()).isEqualTo("CPU");
    assertThat(Backend.current().toString()).contains("OPENBLAS");
  }
}
