package org.flowtensor.decompose.internal.multilinear;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.flowtensor.decompose.internal.BareTensor;
import org.flowtensor.decompose.internal.fitting.AlternatingMethod;
import org.flowtensor.decompose.internal.fitting.DenseTarget;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.Workers;
import org.flowtensor.linalg.internal.Dense;
import org.flowtensor.linalg.internal.Matrix;
import org.flowtensor.linalg.internal.Spectrum;
import org.flowtensor.tensor.internal.KhatriRao;

/**
 * Sweeps of HOOI (De Lathauwer, De Moor and Vandewalle 2000, doi:10.1137/S0895479898346995). Each
 * factor in turn becomes the leading left singular vectors of the tensor projected on all other
 * factors. A block is an axis's factor, whose number of columns is that axis's rank.
 */
public record Hooi(DenseTarget target, Dense dense, Function<Hooi, double[][]> first)
    implements AlternatingMethod {
  public Hooi {
    dense.keep(target.values());
  }

  @Override
  public double[][] start(SplittableRandom random) {
    return first.apply(this);
  }

  /**
   * Each axis's vectors, chosen from the whole tensor; or, if {@code shrinking}, from what the
   * earlier axes leave.
   */
  public double[][] hosvd(boolean shrinking, BiFunction<Integer, Matrix, Spectrum> choose) {
    double[][] factors = new double[target.sizes().length][];
    BareTensor rest = target.block();
    for (int mode = 0; mode < factors.length; mode++) {
      Workers.checkInterrupt();
      factors[mode] = choose.apply(mode, rest.unfold(mode)).vectors().toArray();
      rest = shrinking ? shrink(rest, factors, mode) : rest;
    }
    return factors;
  }

  private Matrix matrix(double[][] factors, int mode) {
    return Matrix.of(
        factors[mode], target.sizes()[mode], factors[mode].length / target.sizes()[mode]);
  }

  private BareTensor shrink(BareTensor block, double[][] factors, int mode) {
    return block.times(dense, mode, matrix(factors, mode).transposed());
  }

  @Override
  public double sweep(double[][] factors) {
    BareTensor done = target.block();
    for (int mode = 0; mode < factors.length; mode++) {
      BareTensor others = done;
      for (int later = factors.length - 1; later > mode; later--) {
        others = shrink(others, factors, later);
      }
      factors[mode] =
          Spectrum.leading(dense, others.unfold(mode), matrix(factors, mode).columns())
              .vectors()
              .toArray();
      done = shrink(done, factors, mode);
    }
    return error(done, factors);
  }

  @Override
  public double loss(double[][] factors) {
    return error(core(factors), factors);
  }

  public BareTensor core(double[][] factors) {
    BareTensor core = target.block();
    for (int mode = factors.length - 1; mode >= 0; mode--) {
      core = shrink(core, factors, mode);
    }
    return core;
  }

  private double error(BareTensor core, double[][] factors) {
    double cheap = target.errorKeeping(core.values());
    return cheap < DenseTarget.CHEAP_ERROR_FLOOR ? exactError(core, factors) : cheap;
  }

  public double exactError(BareTensor core, double[][] factors) {
    BareTensor whole = core;
    for (int mode = 0; mode < factors.length; mode++) {
      whole = whole.times(dense, mode, matrix(factors, mode));
    }
    return target.error(whole.values());
  }

  /** Makes the largest entry of each column positive, since an eigenvector's sign is arbitrary. */
  public void fixSigns(double[][] factors) {
    for (int mode = 0; mode < factors.length; mode++) {
      Matrix matrix = matrix(factors, mode);
      KhatriRao.scaleColumns(
          factors[mode],
          Vectors.of(
              matrix.columns(),
              r ->
                  Arrays.stream(matrix.columns(r, r + 1).toArray())
                              .reduce(0, (a, b) -> Math.abs(b) > Math.abs(a) ? b : a)
                          < 0
                      ? -1
                      : 1));
    }
  }
}
