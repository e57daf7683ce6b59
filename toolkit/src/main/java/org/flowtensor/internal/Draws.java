package org.flowtensor.internal;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.IntSupplier;

/** Random choices. */
public final class Draws {
  private Draws() {}

  /** Draws positions in proportion to masses that are not negative. The array is overwritten. */
  public static IntSupplier inProportion(double[] masses, SplittableRandom random) {
    for (int i = 1; i < masses.length; i++) {
      masses[i] += masses[i - 1];
    }
    return () -> {
      int found = Arrays.binarySearch(masses, random.nextDouble() * masses[masses.length - 1]);
      return found < 0 ? -found - 1 : found;
    };
  }
}
