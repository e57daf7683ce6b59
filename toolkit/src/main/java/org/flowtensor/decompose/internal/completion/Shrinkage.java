package org.flowtensor.decompose.internal.completion;

import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.decompose.internal.BareTensor;
import org.flowtensor.decompose.internal.fitting.DenseTarget;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.Workers;
import org.flowtensor.linalg.internal.Dense;
import org.flowtensor.linalg.internal.Matrix;
import org.flowtensor.linalg.internal.Spectrum;
import org.flowtensor.tensor.internal.KhatriRao;
import org.jspecify.annotations.Nullable;

/**
 * The ADMM loop of HaLRTC, LRTC-TNN and LATC. Each axis keeps a copy of the tensor with the
 * singular values of its unfolding shrunk, and a multiplier that draws that copy to the common one.
 *
 * <p>With d axes, a step is {@code M_n = shrink(X − Y_n / ρ)} at the threshold {@code 1 / (d ρ)};
 * then {@code X = mean(M_n + Y_n / ρ)} in the missing cells, which LATC also smooths; then {@code
 * Y_n += ρ (M_n − X)}. It costs one symmetric eigenproblem for each axis.
 */
public final class Shrinkage implements AutoCloseable {
  private static final int CELLS_OF_A_TASK = 2048;
  private static final int FIRST_REFIT = 30;
  private static final int REFIT_EVERY = 10;
  private static final int LAST_REFIT = 100;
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
  private final float[] isHole;
  private final @Nullable Autoregression inTime;
  private double rho;
  private int steps;

  /**
   * What an iteration did, relative to the data's norm.
   *
   * @param started false while some axis shrinks all its singular values to zero
   * @param dualResidual for HaLRTC, how far the multipliers are from proving an optimum, relative
   *     to their size
   */
  public record Step(
      boolean started,
      double change,
      double changeInHoles,
      double disagreement,
      double dualResidual) {}

  public Shrinkage(
      DenseTarget target, double theta, double rho, int threads, @Nullable Autoregression inTime) {
    this.inTime = inTime;
    this.target = target;
    this.theta = theta;
    this.rho = rho;
    this.threads = threads;
    greatestRho = MOST_GROWTH * rho;
    order = target.sizes().length;
    dense = Stream.generate(() -> Dense.inDouble(threads)).limit(order).toArray(Dense[]::new);
    common = target.values().clone();
    estimate = common.clone();
    isHole = new float[common.length];
    target.holes().stream().forEach(cell -> isHole[cell] = 1);
    multipliers = new double[order][common.length];
    work = new double[order][common.length];
  }

  public double[] estimate() {
    return estimate;
  }

  /**
   * Raises ρ, as the published recipe does before each iteration. The iterates then settle, at an
   * optimum or not.
   */
  public void tighten() {
    rho = Math.min(GROWTH * rho, greatestRho);
  }

  /** Moves ρ so that neither residual lags (Boyd et al. 2011). */
  public void balance(double primal, double dual) {
    rho =
        Math.min(
            greatestRho,
            primal > BALANCED_WITHIN * dual
                ? rho * BALANCING
                : dual > BALANCED_WITHIN * primal ? rho / BALANCING : rho);
  }

  public Step step() {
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
    double[] smoothed = inTime == null ? null : smoothed(inTime, copies);
    double[][] sums = new double[(common.length + CELLS_OF_A_TASK - 1) / CELLS_OF_A_TASK][];
    Workers.forEach(
        threads,
        sums.length,
        (worker, task) -> sums[task] = update(copies, smoothed, task * CELLS_OF_A_TASK));
    double[] total = Vectors.total(sums);
    double change = total[0];
    double changeInHoles = total[1];
    double disagreement = total[2];
    double pulls = total[3];
    return new Step(
        IntStream.range(0, order).allMatch(n -> alive[n]),
        Math.sqrt(change),
        Math.sqrt(changeInHoles),
        Math.sqrt(disagreement / order),
        pulls > 0 ? rho * Math.sqrt(order * changeInHoles / pulls) : 0);
  }

  /**
   * Where the holes go under LATC. Its coefficients are fitted once the holes have rough values.
   */
  private double[] smoothed(Autoregression term, double[][] copies) {
    steps++;
    if (steps >= FIRST_REFIT && steps <= LAST_REFIT && steps % REFIT_EVERY == 0) {
      term.refit(common);
    }
    double[] drawn = new double[common.length];
    for (int n = 0; n < order; n++) {
      addShare(copies[n], 0, 1.0 / order, drawn);
      addShare(multipliers[n], 0, 1 / (order * rho), drawn);
    }
    term.smooth(drawn, order * rho);
    return drawn;
  }

  /**
   * Updates one stretch of cells. Returns its squares: of the change, of that in holes, of the
   * disagreement, of the multipliers.
   */
  private double[] update(double[][] copies, double @Nullable [] smoothed, int from) {
    int to = from + Math.min(CELLS_OF_A_TASK, common.length - from);
    double[] mean = new double[to - from];
    double[] pull = new double[to - from];
    for (int n = 0; n < order; n++) {
      addShare(copies[n], from, 1.0 / order, mean);
      addShare(multipliers[n], from, 1 / (order * rho), pull);
    }
    if (smoothed != null) {
      Arrays.setAll(pull, i -> smoothed[from + i] - mean[i]);
    }
    double[] squares = new double[4];
    settle(from, mean, pull, squares);
    for (int n = 0; n < order; n++) {
      pullTowards(copies[n], multipliers[n], from, to, squares);
    }
    return squares;
  }

  private static void addShare(double[] source, int from, double share, double[] target) {
    for (int i = 0; i < target.length; i++) {
      target[i] += share * source[from + i];
    }
  }

  /** Holes lie at random, so a factor of 0 or 1 is quicker than a branch. */
  private void settle(int from, double[] mean, double[] pull, double[] squares) {
    double change = 0;
    double changeInHoles = 0;
    for (int i = 0; i < mean.length; i++) {
      int cell = from + i;
      common[cell] = target.values()[cell] + isHole[cell] * (mean[i] + pull[i]);
      double next = theta > 0 && inTime == null ? mean[i] : common[cell];
      double moved = (next - estimate[cell]) * (next - estimate[cell]);
      change += moved;
      changeInHoles += isHole[cell] * moved;
      estimate[cell] = next;
    }
    squares[0] = change;
    squares[1] = changeInHoles;
  }

  private void pullTowards(double[] copy, double[] multiplier, int from, int to, double[] squares) {
    double disagreement = 0;
    double pulls = 0;
    for (int cell = from; cell < to; cell++) {
      double apart = copy[cell] - common[cell];
      multiplier[cell] += rho * apart;
      disagreement += apart * apart;
      pulls += multiplier[cell] * multiplier[cell];
    }
    squares[2] += disagreement;
    squares[3] += pulls;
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
