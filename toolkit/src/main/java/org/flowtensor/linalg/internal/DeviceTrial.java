package org.flowtensor.linalg.internal;

import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import org.flowtensor.InputException;
import org.flowtensor.internal.Vectors;

/**
 * Compares a device's products with a plain loop's. A GPU that lacks a kernel can return garbage,
 * and no error.
 */
final class DeviceTrial {
  private static final int SIDE = 24;

  private DeviceTrial() {}

  /** {@code buffers} gives one of a length, in single precision or not. */
  static void require(BiFunction<Integer, Boolean, Device> buffers) {
    Matrix plain = Matrix.of(Vectors.of(SIDE * SIDE, i -> Math.sin((double) i * i)), SIDE, SIDE);
    for (boolean single : new boolean[] {false, true}) {
      for (Matrix right : List.of(plain, plain.transposed())) {
        compare(
            Dense.loop(plain, right),
            () -> {
              try (Device source = buffers.apply(SIDE * SIDE, single);
                  Device target = buffers.apply(SIDE * SIDE, single)) {
                source.upload(plain.values(), 0, SIDE * SIDE, 0);
                target.gemm(
                    Device.View.of(plain, 0),
                    source,
                    Device.View.of(plain, 0),
                    source,
                    Device.View.of(right, 0));
                double[] product = new double[SIDE * SIDE];
                target.download(product);
                return product;
              }
            },
            single ? 0.05 : 1e-11);
      }
    }
  }

  static void compare(double[] expected, Supplier<double[]> device, double allowed) {
    String remedy =
        " ND4J may have no code for this card. See 'ftt doctor', or unset FTT_BACKEND to use the"
            + " CPU.";
    double error;
    try {
      error = Vectors.largest(Vectors.difference(device.get(), expected));
    } catch (InputException e) {
      throw e;
    } catch (RuntimeException e) {
      throw new InputException("The device failed a trial (" + e.getMessage() + ")." + remedy, e);
    }
    if (!(error <= allowed)) {
      throw new InputException(
          "The device disagrees with the CPU in a trial, by " + error + "." + remedy);
    }
  }
}
