package org.flowtensor.choice.internal.likelihood;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.flowtensor.internal.Vectors;
import org.flowtensor.linalg.internal.Dense;

class HessianSumTest {
  @Property(tries = 15, seed = "2")
  void blasAgreesWithThePlainKernel(
      @ForAll long seed, @ForAll @IntRange(min = -2, max = 0) int lowestWeight) {
    var random = new SplittableRandom(seed);
    int[] at = IntStream.range(0, 40).map(k -> k + k / 8).toArray();
    double[][] v =
        Stream.generate(() -> random.doubles(64, -1, 1).toArray())
            .limit(at.length)
            .toArray(double[][]::new);
    double[] weight = random.doubles(64, lowestWeight, lowestWeight + 2).toArray();
    var plain = new HessianSum(50, 64);
    plain.addSquare(weight, at, v, 60);
    try (Dense dense = Dense.inDouble(1)) {
      var fast = new HessianSum(50, 64, dense);
      fast.addSquare(weight, at, v, 60);
      assertThat(Vectors.joined(List.of(fast.matrix(1))))
          .containsExactly(Vectors.joined(List.of(plain.matrix(1))), within(1e-12));
    }
  }
}
