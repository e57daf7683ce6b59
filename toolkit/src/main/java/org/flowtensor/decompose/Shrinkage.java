package org.flowtensor.decompose;

import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.decompose.internal.BareTensor;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.Workers;
import org.flowtensor.linalg.internal.Dense;
import org.flowtensor.linalg.internal.Matrix;
import org.flowtensor.linalg.internal.Spectrum;
import org.flowtensor.tensor.internal.KhatriRao;
import org.jspecify.annotations.Nullable;

/**
 * The ADMM loop of HaLRTC and LRTC-TNN. Each axis keeps a copy of the tensor with the singular
 * values of its unfolding shrunk, and a multiplier that draws that copy to the common one.
 */
final class Shrinkage implements AutoCloseable {
  private static final double GROWTH = 1.05;
  private static final double MOST_GROWTH = 1e15;
  private static final double BALANCING = 1.3;
  private static final double BALANCED_WITHIN = 3;

  private final DenseTarget target;
  private final double theta;
  private final double greatestRho;
  private final int threads;
  private final int order;
  private final Dense[] dense;
  private final double[] common;
  private final double[][] multipliers;
  private final double[][] work;
  private final double[] estimate;
  private double rho;

  /**
   * What an iteration did, relative to the data's norm.
   *
   * @param started false while some axis shrinks all its singular values to zero
   * @param dualResidual for HaLRTC, how far the multipliers are from proving an optimum, relative
   *     to their size
   */
  record Step(
      boolean started,
      double change,
      double changeInHoles,
      double disagreement,
      double dualResidual) {}

  Shrinkage(DenseTarget target, double theta, double rho, int threads) {
    this.target = target;
    this.theta = theta;
    this.rho = rho;
    this.threads = threads;
    greatestRho = MOST_GROWTH * rho;
    order = target.sizes().length;
    dense = Stream.generate(() -> Dense.inDouble(threads)).limit(order).toArray(Dense[]::new);
    common = target.values().clone();
    estimate = common.clone();
    multipliers = new double[order][common.length];
    work = new double[order][common.length];
  }

  double[] estimate() {
    return estimate;
  }

  /**
   * Raises ρ, as the published recipe does before each iteration. The iterates then settle, at an
   * optimum or not.
   */
  void tighten() {
    rho = Math.min(GROWTH * rho, greatestRho);
  }

  /** Moves ρ so that neither residual lags (Boyd et al. 2011). */
  void balance(double primal, double dual) {
    rho =
        Math.min(
            greatestRho,
            primal > BALANCED_WITHIN * dual
                ? rho * BALANCING
                : dual > BALANCED_WITHIN * primal ? rho / BALANCING : rho);
  }

  Step step() {
    double[][] copies = new double[order][];
    boolean[] alive = new boolean[order];
    Workers.forEach(
        threads,
        order,
        (worker, task) -> {
          int mode = order - 1 - task;
          double[] shrunk = shrink(mode);
          alive[mode] = shrunk != null;
          copies[mode] = shrunk == null ? new double[common.length] : shrunk;
        });
    double change = 0;
    double changeInHoles = 0;
    double disagreement = 0;
    double inverse = 1 / rho;
    double pulls = 0;
    for (int cell = 0; cell < common.length; cell++) {
      double mean = 0;
      double pull = 0;
      for (int n = 0; n < order; n++) {
        mean += copies[n][cell];
        pull += multipliers[n][cell];
      }
      boolean hole = target.holes().get(cell);
      common[cell] = hole ? (mean + pull * inverse) / order : common[cell];
      for (int n = 0; n < order; n++) {
        double apart = copies[n][cell] - common[cell];
        multipliers[n][cell] += rho * apart;
        disagreement += apart * apart;
        pulls += multipliers[n][cell] * multipliers[n][cell];
      }
      double next = theta > 0 ? mean / order : common[cell];
      double moved = (next - estimate[cell]) * (next - estimate[cell]);
      change += moved;
      changeInHoles += hole ? moved : 0;
      estimate[cell] = next;
    }
    return new Step(
        IntStream.range(0, order).allMatch(n -> alive[n]),
        Math.sqrt(change),
        Math.sqrt(changeInHoles),
        Math.sqrt(disagreement / order),
        pulls > 0 ? rho * Math.sqrt(order * changeInHoles / pulls) : 0);
  }

  /**
   * Singular values up to τ vanish; of the others, all but the spared ones lose τ. Null if all
   * vanish.
   */
  private double @Nullable [] shrink(int mode) {
    double[] values = work[mode];
    System.arraycopy(common, 0, values, 0, values.length);
    Vectors.add(values, -1 / rho, multipliers[mode]);
    var block = new BareTensor(values, target.sizes());
    Matrix unfolded = block.unfold(mode);
    boolean wide = unfolded.rows() <= unfolded.columns();
    Matrix shorter = wide ? unfolded : unfolded.transposed();
    int side = shorter.rows();
    Spectrum spectrum = Spectrum.ofSymmetric(dense[mode].gram(shorter), side, side);
    double tau = 1 / (order * rho);
    int kept = (int) Arrays.stream(spectrum.squares()).filter(square -> square > tau * tau).count();
    if (kept == 0) {
      return null;
    }
    int spared = (int) Math.ceil(theta * unfolded.rows() - 1e-9);
    Matrix vectors = spectrum.vectors().columns(0, kept);
    double[] weighted = vectors.toArray();
    KhatriRao.scaleColumns(
        weighted,
        Vectors.of(kept, k -> k < spared ? 1 : 1 - tau / Math.sqrt(spectrum.squares()[k])));
    Matrix filter =
        Matrix.of(
            dense[mode].multiply(Matrix.of(weighted, side, kept), vectors.transposed()),
            side,
            side);
    return (wide
            ? block.fold(dense[mode], mode, filter, unfolded)
            : block.fold(dense[mode], mode, unfolded, filter))
        .values();
  }

  @Override
  public void close() {
    Stream.of(dense).forEach(Dense::close);
  }
}
