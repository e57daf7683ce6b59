package org.flowtensor.assign.internal.likely;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.flowtensor.InputException;
import org.flowtensor.assign.internal.SparseVector;
import org.flowtensor.assign.internal.shift.DetourBasis;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Text;
import org.flowtensor.linalg.internal.ConjugateGradient;

/**
 * Finds the logit loading of some {@link Merges} that has the known link flows. That loading has
 * the greatest entropy among all that do, and its link prices β are the multipliers.
 *
 * <p>Newton's method on the dual, by conjugate gradients. Its coordinates are the prices {@code γ =
 * z · β} of independent cycles z, chosen in order of decreasing curvature, in which the Hessian is
 * near its diagonal however much the flows differ. It stops when no link's flow is off by more than
 * 1e-13 of the largest.
 */
final class EntropyDual {
  private static final double TOLERANCE = 1e-13;

  /** Rounding may keep it from the tolerance, but not from this. */
  private static final double USABLE = 1e-8;

  private static final int MOST_STEPS = 200;

  private final List<SparseVector> cycles;

  /** Links that few cycles have come first in the elimination, which keeps it sparse. */
  private final double[] rarity;

  private List<DetourBasis.Move> basis = List.of();

  private EntropyDual(List<SparseVector> cycles, int links) {
    this.cycles = cycles;
    rarity = Vectors.of(links, a -> -(double) a / links);
    cycles.forEach(cycle -> Arrays.stream(cycle.index()).forEach(a -> rarity[a]--));
  }

  /** By arc of the merges, its share of the flow through its head. */
  static double[] shares(Merges merges, double[] linkFlow) {
    return merges.cycles.isEmpty()
        ? new double[0]
        : new EntropyDual(merges.cycles, linkFlow.length).solve(merges, Vectors.largest(linkFlow));
  }

  private double[] solve(Merges merges, double scale) {
    double[] gamma = new double[cycles.size()];
    Merges.Loaded now = merges.new Loaded(gamma);
    Merges.Loaded best = now;
    for (int steps = 0, idle = 0;
        steps < MOST_STEPS && idle < 3 && error(now) > TOLERANCE * scale;
        steps++) {
      double[] step = newtonStep(now);
      double slope = Vectors.dot(now.excess, step);
      double[] tried = gamma;
      for (double length = 1; length > 1e-9; length /= 2) {
        tried = gamma.clone();
        Vectors.add(tried, length, step);
        now = merges.new Loaded(tried);
        if (Vectors.dot(now.excess, step) <= 0.5 * Math.abs(slope)) {
          break;
        }
      }
      gamma = tried;
      idle = error(now) > 0.9 * error(best) && error(best) < USABLE * scale ? idle + 1 : 0;
      best = error(now) < error(best) ? now : best;
    }
    if (!(error(best) <= USABLE * scale)) {
      throw new InputException(
          "The most likely path flows were not found: a link's flow is off by "
              + Text.number(error(best))
              + ". Solve to a smaller gap, or take the solver's own split with solverPaths().");
    }
    return best.share;
  }

  private double error(Merges.Loaded at) {
    return Vectors.largest(onLinks(at.excess));
  }

  /** Damping by the gradient keeps each price's step under about 2, and fades near the answer. */
  private double[] newtonStep(Merges.Loaded at) {
    int[] order = Vectors.descending(IntStream.range(0, cycles.size()).toArray(), at.curvature);
    basis =
        new DetourBasis(cycles, new double[order.length], order, rarity)
            .moves.stream()
                .sorted(Comparator.comparingDouble(move -> -rarity[move.links().index()[0]]))
                .toList();
    double[] gradient = inBasis(at.excess);
    double[] damping = Vectors.of(gradient.length, c -> Math.abs(gradient[c]) / 2);
    double[] step =
        ConjugateGradient.solve(
                change ->
                    Vectors.total(
                        inBasis(at.hessianTimes(allPrices(change))),
                        Vectors.product(damping, change)),
                Vectors.of(gradient.length, c -> at.curvature[c] + damping[c] + Double.MIN_NORMAL),
                Vectors.scaled(gradient, c -> -1),
                1e-3,
                500)
            .x();
    return allPrices(step);
  }

  private double[] onLinks(double[] byCycle) {
    double[] flow = new double[rarity.length];
    for (int c = 0; c < byCycle.length; c++) {
      cycles.get(c).addTo(flow, byCycle[c]);
    }
    return flow;
  }

  /** The flows on the independent cycles alone that load the links as these do. */
  private double[] inBasis(double[] byCycle) {
    double[] left = onLinks(byCycle);
    double[] flow = new double[byCycle.length];
    for (DetourBasis.Move move : basis) {
      double amount = left[move.links().index()[0]] / move.links().value()[0];
      move.links().addTo(left, -amount);
      move.detours().addTo(flow, amount);
    }
    return flow;
  }

  /** The transpose: every cycle's price, from those of the independent ones. */
  private double[] allPrices(double[] independent) {
    double[] byLink = new double[rarity.length];
    for (int m = basis.size() - 1; m >= 0; m--) {
      DetourBasis.Move move = basis.get(m);
      byLink[move.links().index()[0]] =
          (move.detours().dot(independent) - move.links().dot(byLink)) / move.links().value()[0];
    }
    return Vectors.of(independent.length, c -> cycles.get(c).dot(byLink));
  }
}
