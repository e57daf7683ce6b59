package org.flowtensor.decompose.internal.cp;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.flowtensor.decompose.internal.fitting.AlternatingMethod;
import org.flowtensor.decompose.internal.fitting.FitChecks;
import org.flowtensor.decompose.internal.fitting.Settings;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Vectors;
import org.flowtensor.tensor.CpTensor;
import org.flowtensor.tensor.Tensor;
import org.flowtensor.tensor.internal.KhatriRao;
import org.jspecify.annotations.Nullable;

/**
 * Sweeps of Poisson CP by multiplicative updates (Chi and Kolda 2012, doi:10.1137/110859063), on
 * counts that are scaled to a total of 1. Only cells that are not zero, and missing ones, are
 * visited.
 *
 * <p>It minimises {@code Σ x log(x / m) − x + m} over the observed cells x and the model's m. An
 * update multiplies a factor by the MTTKRP of {@code x / m} over that of the 0/1 mask of observed
 * cells. It cannot move a zero, so entries are held above a floor from which they can grow back.
 */
public final class PoissonCp implements AlternatingMethod {
  private static final double FLOOR = 1e-12;
  private static final double GREATEST_GROWTH = 10;

  private final CpStarts starts;
  private final int rank;
  private final double total;
  private final double floor;
  private final @Nullable CpTensor start;
  private final SparseMttkrp counts;
  private final SparseMttkrp holes;

  public PoissonCp(Tensor tensor, int rank, @Nullable CpTensor start, Settings settings) {
    this.rank = rank;
    this.start = start;

    total = Checks.finite("The tensor's total", tensor.total());
    floor = settings.plain() ? 0 : FLOOR;
    counts = SparseMttkrp.of(tensor, total, settings.threads());
    starts = new CpStarts(tensor.shape(), rank, CpTarget.isThin(tensor) ? counts : null);
    holes = SparseMttkrp.of(FitChecks.holes(tensor), 1, settings.threads());
  }

  public double total() {
    return total;
  }

  @Override
  public double[][] start(SplittableRandom random) {
    if (start != null) {
      return CpFactors.of(start, total);
    }
    double[][] factors = starts.next(random);
    CpFactors.scale(factors, rank, total > 0 ? 1 / Vectors.sum(masses(factors, -1)) : 0);
    return factors;
  }

  /** For each component, the product of its vectors' sums over all modes but one. */
  private double[] masses(double[][] factors, int skipped) {
    return IntStream.range(0, factors.length)
        .filter(n -> n != skipped)
        .mapToObj(n -> KhatriRao.columnSums(factors[n], rank, value -> value))
        .reduce(Vectors::product)
        .orElseThrow();
  }

  @Override
  public double sweep(double[][] factors) {
    for (double[] factor : factors) {
      Arrays.setAll(factor, i -> Math.max(floor, factor[i]));
    }
    for (int mode = 0; mode < factors.length; mode++) {
      double[] factor = factors[mode];
      double[] masses = masses(factors, mode);
      double[] unseen = holes.product(factors, rank, mode);
      double[] pull = counts.productOfRatios(factors, rank, mode);
      for (int i = 0; i < factor.length; i++) {
        double exposure = masses[i % rank] - unseen[i];
        factor[i] *= exposure > 0 ? pull[i] / exposure : 1;
      }
    }
    CpFactors.balance(factors, rank);
    return loss(factors);
  }

  /** The divergence for each count. */
  @Override
  public double loss(double[][] factors) {
    double observedMass =
        Vectors.sum(masses(factors, -1)) - holes.sum(factors, rank, (mark, model) -> model);
    return Math.max(
        0,
        observedMass
            + counts.sum(
                factors,
                rank,
                (x, model) -> x * Math.log(x / Math.max(Double.MIN_NORMAL, model)) - x));
  }

  /** Steps are ratios, so that entries stay positive. */
  @Override
  public double ahead(double now, double before, double step) {
    return before > 0 ? now * Math.pow(Math.min(GREATEST_GROWTH, now / before), step) : now;
  }
}
