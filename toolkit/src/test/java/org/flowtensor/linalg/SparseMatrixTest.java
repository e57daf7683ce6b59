package org.flowtensor.linalg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.apache.commons.math3.linear.MatrixUtils;
import org.junit.jupiter.api.Test;

class SparseMatrixTest {
  @Property(seed = "1", tries = 100)
  void productsAgreeWithDenseOnes(
      @ForAll long seed,
      @ForAll @IntRange(min = 1, max = 8) int rows,
      @ForAll @IntRange(min = 1, max = 8) int columns,
      @ForAll @IntRange(max = 30) int entries) {
    var random = new SplittableRandom(seed);
    int[] row = random.ints(entries, 0, rows).toArray();
    int[] column = random.ints(entries, 0, columns).toArray();
    double[] value = random.doubles(entries, -1, 1).toArray();
    var dense = MatrixUtils.createRealMatrix(rows, columns);
    IntStream.range(0, entries).forEach(k -> dense.addToEntry(row[k], column[k], value[k]));
    var sparse = SparseMatrix.of(rows, columns, row, column, value);
    double[] x = random.doubles(columns).toArray();
    double[] y = random.doubles(rows).toArray();
    assertThat(sparse.times(x)).containsExactly(dense.operate(x), within(1e-12));
    assertThat(sparse.transposeTimes(y)).containsExactly(dense.preMultiply(y), within(1e-12));
  }

  @Test
  void namesAWrongShapeOrIndex() {
    assertThatThrownBy(() -> SparseMatrix.incidence(2, new int[][] {{2}}))
        .hasMessageContaining("no column 2");
    assertThatThrownBy(() -> SparseMatrix.incidence(2, new int[0][]).times(new double[3]))
        .hasMessageContainingAll("3 entries", "2 columns");
  }
}
