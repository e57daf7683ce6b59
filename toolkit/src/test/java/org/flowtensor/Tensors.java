package org.flowtensor;

import java.util.SplittableRandom;
import org.flowtensor.internal.Vectors;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.CpTensor;
import org.flowtensor.tensor.Tensor;
import org.flowtensor.tensor.internal.Shape;

/** Small tensors that tests share. */
public final class Tensors {
  /** 2 × 3 × 4, holding 1 to 24. */
  public static final Tensor SEQ =
      Tensor.of(Vectors.of(24, i -> i + 1), Axis.of("a", 2), Axis.of("b", 3), Axis.of("c", 4));

  public static final Tensor ONES = SEQ.map(value -> 1);

  private Tensors() {}

  /** Non-negative components that differ well, on axes axis_0, axis_1 and so on. */
  public static CpTensor planted(long seed, int rank, int... sizes) {
    var random = new SplittableRandom(seed);
    return CpTensor.of(
        Vectors.of(rank, r -> 10.0 * (r + 1)),
        Shape.unnamed(sizes).stream()
            .map(
                axis ->
                    Tensor.builder(axis, Axis.of("r", rank))
                        .build(i -> 0.05 + Math.pow(random.nextDouble(), 3)))
            .toArray(Tensor[]::new));
  }

  /** With Gaussian noise of this relative size, and no negative cell. */
  public static Tensor noisy(Tensor tensor, double level, long seed) {
    var random = new SplittableRandom(seed);
    return tensor.map(value -> Math.abs(value * (1 + level * random.nextGaussian())));
  }

  /** Small whole numbers, many of them zero, on two to four axes. */
  public static Tensor random(long seed) {
    var random = new SplittableRandom(seed);
    return Tensor.builder(
            Shape.unnamed(random.ints(random.nextInt(2, 5), 1, 6).toArray()).toArray(Axis[]::new))
        .build(i -> random.nextBoolean() ? 0 : random.nextInt(-9, 10));
  }
}
