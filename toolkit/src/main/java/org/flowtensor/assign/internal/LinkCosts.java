package org.flowtensor.assign.internal;

import java.util.List;
import org.flowtensor.InputException;
import org.flowtensor.chain.internal.LinkFunction;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Text;
import org.flowtensor.network.Link;
import org.jspecify.annotations.Nullable;

/**
 * Link flows with the cost that routes them and its slope: the travel time for the user
 * equilibrium, the marginal cost for the system optimum. BPR links take a fast path, since a solver
 * spends most of its time here.
 */
public final class LinkCosts {
  public final double[] flow;
  public final double[] cost;
  public final double[] slope;

  private final List<Link> links;
  private final boolean marginal;
  private final double[] base;
  private final double[] factor;
  private final double[] perCapacity;
  private final double[] preload;
  private final double[] power; // NaN where the link's own formula is used.

  private final Loading.@Nullable Surcharge surcharge;

  public LinkCosts(List<Link> links, boolean marginal) {
    this(links, marginal, null);
  }

  /** With a surcharge, {@link #objective} is of no use. */
  public LinkCosts(List<Link> links, boolean marginal, Loading.@Nullable Surcharge surcharge) {
    this.surcharge = surcharge;
    this.links = links;
    this.marginal = marginal;
    int count = links.size();
    flow = new double[count];
    cost = new double[count];
    slope = new double[count];
    base = new double[count];
    factor = new double[count];
    perCapacity = new double[count];
    preload = new double[count];
    power = new double[count];
    for (int a = 0; a < count; a++) {
      Link link = links.get(a);
      double beta = link.function().beta();
      base[a] = link.freeFlowTime();
      factor[a] = base[a] * link.function().alpha() * (marginal ? beta + 1 : 1);
      perCapacity[a] = 1 / link.capacity();
      preload[a] = link.preload();
      power[a] =
          !link.function().isBpr() || (beta > 0 && beta < 1) || (marginal && preload[a] > 0)
              ? Double.NaN
              : beta;
      if (link.function().isBpr() && (beta == 0 || factor[a] == 0)) {
        base[a] += factor[a];
        factor[a] = 0;
        power[a] = 1;
      }
      set(a, 0);
    }
  }

  /** Sets one link's flow. A flow that rounding has made negative counts as 0. */
  public void set(int link, double value) {
    flow[link] = value;
    double beta = power[link];
    double x = value > 0 ? value : 0;
    if (Double.isNaN(beta)) {
      setByFormula(link, x);
    } else {
      setByPower(link, x, beta);
    }
    if (surcharge != null) {
      double charge = surcharge.weight()[link] * (x - surcharge.threshold()[link]);
      cost[link] += Math.max(surcharge.floor()[link], charge);
      slope[link] += charge >= surcharge.floor()[link] ? surcharge.weight()[link] : 0;
    }
  }

  private void setByPower(int link, double x, double beta) {
    double ratio = (x + preload[link]) * perCapacity[link];
    double rise =
        factor[link]
            * (beta == 4 ? ratio * ratio * ratio : beta == 1 ? 1 : Math.pow(ratio, beta - 1));
    cost[link] = base[link] + rise * ratio;
    slope[link] = rise * beta * perCapacity[link];
  }

  private void setByFormula(int a, double x) {
    Link link = links.get(a);
    cost[a] = function().value(link, x);
    slope[a] = function().byFlow(link, x);
  }

  /** The cost that routes the flows. */
  public LinkFunction function() {
    return marginal ? LinkFunction.MARGINAL_COST : LinkFunction.TIME;
  }

  /** Sets every flow, and fails if a cost is one that no equilibrium can be built on. */
  public void setAll(double[] flows) {
    for (int a = 0; a < flow.length; a++) {
      set(a, flows[a]);
      boolean usable = cost[a] >= 0 && cost[a] < Double.POSITIVE_INFINITY;
      if (!usable || slope[a] < 0) {
        throw new InputException(
            "At a flow of "
                + Text.number(flows[a])
                + " on "
                + links.get(a)
                + ", "
                + links.get(a).function()
                + " gives a "
                + (marginal ? "marginal cost" : "time")
                + (usable ? " that falls with flow" : " of " + Text.number(cost[a]))
                + "; it must be finite, not negative, and never fall.");
      }
    }
  }

  /**
   * The function that the equilibrium minimises, without tolls and distance: Eq. 8, or the sum of
   * flow × time.
   */
  public double objective() {
    return Vectors.sum(
        Vectors.of(
            flow.length,
            a -> {
              double x = flow[a];
              if (Double.isNaN(power[a]) || preload[a] > 0) {
                return marginal ? x * links.get(a).time(x) : links.get(a).integral(x);
              }
              return x * (base[a] + (cost[a] - base[a]) / (power[a] + 1));
            }));
  }
}
