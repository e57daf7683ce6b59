package org.flowtensor.dynamic.internal.equilibrium;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.flowtensor.InputException;
import org.flowtensor.chain.internal.PathStore;
import org.flowtensor.dynamic.internal.loading.Recording;
import org.flowtensor.dynamic.internal.loading.Slopes;
import org.flowtensor.internal.Memory;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Text;
import org.flowtensor.linalg.internal.Gmres;

/**
 * The slopes of a loss through a logit equilibrium's choice of routes. In each slot, flows answer
 * costs by {@code δh = −θ Σ δc}, with {@code Σ = trips × (diag(s) − s sᵀ)}. The adjoint {@code z}
 * of the costs solves {@code (I + θ Σ Jᵀ) z = −θ Σ g}, where {@code J} is the slope of costs by
 * path flows, and {@code g} that of the loss. Each product is one backward pass.
 */
public final class Rerouting {
  private static final double TOLERANCE = 1e-3;

  private static final int MOST_PRODUCTS = 600;

  /**
   * A pair's paths in use in a slot, as rows of all paths, and where they start among the unknowns.
   */
  private record Choice(int slot, double trips, int[] rows, double[] shares, int offset) {}

  private final Recording recording;
  private final Plan plan;
  private final double theta;
  private final int[][] paths;
  private final List<Choice> choices = new ArrayList<>();
  private int size;

  /** {@code theta} is per minute. */
  public Rerouting(Recording recording, Plan plan, double theta) {
    this.recording = recording;
    this.plan = plan;
    this.theta = theta;
    PathStore store = plan.routes().paths();
    paths = store.rows();
    for (int pair = 0, row = 0; pair < store.pairs(); row += store.count(pair++)) {
      for (int slot = 0; store.count(pair) > 1 && slot < plan.departures().slots(); slot++) {
        add(pair, row, slot);
      }
    }
  }

  private void add(int pair, int row, int slot) {
    int[] used =
        IntStream.range(0, plan.routes().paths().count(pair))
            .filter(k -> plan.flow(pair, k, slot) > 0 && plan.routes().share(pair, k, slot) > 1e-7)
            .toArray();
    if (used.length > 1) {
      choices.add(
          new Choice(
              slot,
              plan.departures().inSlot(slot, pair),
              Arrays.stream(used).map(k -> row + k).toArray(),
              Vectors.of(used.length, k -> plan.routes().share(pair, used[k], slot)),
              size));
      size += used.length;
    }
  }

  /** {@code seeds} gives the loss's slopes by the loading's outputs, afresh each time. */
  public Slopes back(Supplier<Slopes> seeds) {
    double[] right = Vectors.scaled(response(recording.back(seeds.get())), i -> -1);
    Memory.require(
        "The slopes through the equilibrium",
        8.0 * size * Math.min(size, MOST_PRODUCTS),
        "Use a longer routeInterval, or the node of flows().");
    double[] byCost =
        Gmres.solve(
                z -> Vectors.total(z, response(withCosts(z, recording.noSlopes()))),
                right,
                TOLERANCE,
                MOST_PRODUCTS)
            .orElseThrow(
                () ->
                    new InputException(
                        "The slopes through the re-routing did not settle at a theta of "
                            + Text.number(theta)
                            + ". Give node(theta) a smaller one, or take the node of flows(), whose"
                            + " shares are fixed."));
    return withCosts(byCost, seeds.get());
  }

  private Slopes withCosts(double[] byCost, Slopes slopes) {
    for (Choice choice : choices) {
      for (int k = 0; k < choice.rows.length; k++) {
        recording
            .outcome
            .times()
            .experiencedBack(
                paths[choice.rows[k]],
                plan.departures().middle(choice.slot),
                byCost[choice.offset + k],
                slopes);
      }
    }
    return recording.back(slopes);
  }

  /** θ Σ times the slopes by the path flows. */
  private double[] response(Slopes slopes) {
    double[] all = new double[size];
    for (Choice choice : choices) {
      double[] own =
          Vectors.of(choice.rows.length, k -> slopes.pathFlow[choice.rows[k]][choice.slot]);
      double mean = Vectors.dot(own, choice.shares);
      for (int k = 0; k < own.length; k++) {
        all[choice.offset + k] = theta * choice.trips * choice.shares[k] * (own[k] - mean);
      }
    }
    return all;
  }
}
