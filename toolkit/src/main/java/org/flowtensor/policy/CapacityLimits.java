package org.flowtensor.policy;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import org.flowtensor.InputException;
import org.flowtensor.assign.Assignment;
import org.flowtensor.assign.internal.Loading;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Vectors;
import org.flowtensor.network.Link;
import org.flowtensor.network.LinkAttribute;
import org.flowtensor.network.Links;
import org.flowtensor.network.PerformanceFunction;
import org.flowtensor.network.Scenario;
import org.flowtensor.optimize.ProgressListener;
import org.flowtensor.optimize.StopReason;
import org.flowtensor.optimize.internal.AugmentedLagrangian;
import org.flowtensor.optimize.internal.Monitor;
import org.flowtensor.optimize.internal.StopRule;

/**
 * Finds the user equilibrium in which chosen links may not exceed a flow. It is immutable: each
 * setting returns a new one.
 *
 * <p>The augmented Lagrangian method (Larsson and Patriksson 1995,
 * doi:10.1016/0191-2615(95)00016-7): each iteration is an ordinary equilibrium in which a limited
 * link costs {@code max(0, μ + ρ (x − limit))} more, and that delay is the next μ. It stops when no
 * link is over its limit, or under it while priced, by more than the tolerance. The limits are
 * proved infeasible if, at some prices, even the cheapest routing pays more than all the limited
 * room is worth.
 */
public final class CapacityLimits {
  private static final double INNER_GAP = 1e-12;
  private static final double USABLE_GAP = 1e-9;
  private static final int MOST_ROUNDS = 1000;

  private final Scenario scenario;
  private final Map<Integer, Double> limits;
  private final StopRule stop;

  private CapacityLimits(Scenario scenario, Map<Integer, Double> limits, StopRule stop) {
    this.scenario = scenario;
    this.limits = limits;
    this.stop = stop;
  }

  /**
   * The equilibrium of a scenario with no limits yet; add them with {@link #limit(Links, double)}.
   */
  public static CapacityLimits of(Scenario scenario) {
    return new CapacityLimits(scenario, Map.of(), StopRule.of(1e-7, 100));
  }

  /**
   * Holds each chosen link to this flow, in car units.
   *
   * @throws InputException if the choice matches no link, or a limit is not positive and finite
   */
  public CapacityLimits limit(Links chosen, double flow) {
    return limit(chosen, link -> flow);
  }

  /**
   * Holds each chosen link to a flow of its own, as in {@code limit(Links.all(), Link::capacity)}.
   *
   * @throws InputException if the choice matches no link, or a limit is not positive and finite
   */
  public CapacityLimits limit(Links chosen, ToDoubleFunction<Link> flow) {
    Map<Integer, Double> more = new TreeMap<>(limits);
    for (int a : scenario.network().indicesOf(chosen)) {
      Link link = scenario.network().links().get(a);
      more.put(a, Checks.positive("The limit on " + link, flow.applyAsDouble(link)));
    }
    return new CapacityLimits(scenario, more, stop);
  }

  /** The share by which a flow may miss its limit; 1e-7 by default. */
  public CapacityLimits tolerance(double share) {
    return new CapacityLimits(scenario, limits, stop.withTarget("The tolerance", share));
  }

  /** The most equilibria to solve; 100 by default. */
  public CapacityLimits maxIterations(int iterations) {
    return new CapacityLimits(scenario, limits, stop.withMaxIterations(iterations));
  }

  /** Who hears of the progress, in place of the default listener. */
  public CapacityLimits progress(ProgressListener listener) {
    return new CapacityLimits(scenario, limits, stop.withListener(listener));
  }

  /** Ends the run with the first iteration that finishes after this time. */
  public CapacityLimits timeLimit(Duration limit) {
    return new CapacityLimits(scenario, limits, stop.withTimeLimit(limit));
  }

  /** The most threads to use; all cores by default. It changes no bit of the result. */
  public CapacityLimits threads(int count) {
    return new CapacityLimits(scenario, limits, stop.withThreads(count));
  }

  /**
   * Solves. Limits that cannot be met give a result whose stop reason is {@code INFEASIBLE}.
   *
   * @throws InputException if no link has a limit
   */
  public LimitedEquilibrium solve() {
    return stop.within(this::run);
  }

  private LimitedEquilibrium run() {
    if (limits.isEmpty()) {
      throw new InputException("No link has a limit; call limit(links, flow) first.");
    }
    int[] link = limits.keySet().stream().mapToInt(a -> a).toArray();
    double[] limit = limits.values().stream().mapToDouble(value -> value).toArray();
    int links = scenario.network().links().size();
    try (var monitor = new Monitor("Capacity limits", stop, "violation")) {
      Assignment plain = Assignment.of(scenario).progress(ProgressListener.SILENT);
      double[] none = new double[links];
      Loading now =
          Loading.of(plain).settle(new Loading.Surcharge(none, none, none), INNER_GAP, MOST_ROUNDS);
      double total = now.chain().totalTime();
      double meanTrip = total > 0 ? total / Vectors.sum(scenario.pairs().trips()) : 1;
      var method =
          new AugmentedLagrangian(Vectors.of(link.length, i -> meanTrip / limit[i]), row -> false);
      while (true) {
        double[] price = method.multipliers();
        double[] flow = Vectors.gather(now.linkFlow(), link);
        double[] over = Vectors.of(link.length, i -> flow[i] / limit[i] - 1);
        double violation = method.violation(Vectors.difference(flow, limit), limit);
        if (!monitor.proceed(violation)
            || provesInfeasible(
                link, limit, Vectors.of(link.length, i -> Math.max(0, over[i]) / limit[i]), monitor)
            || provesInfeasible(link, limit, price, monitor)) {
          if (now.gap() > USABLE_GAP && violation <= stop.target()) {
            monitor.stop(StopReason.STALLED);
          }
          // The most likely flows know no limits, and could move flow onto a link of constant time.
          boolean flat =
              Arrays.stream(link)
                  .mapToObj(scenario.network().links()::get)
                  .anyMatch(each -> each.time(0) == each.time(1e9));
          return new LimitedEquilibrium(
              monitor.run(),
              (flat ? plain.solverPaths() : plain)
                  .scenario(withQueues(link, price))
                  .warmStart(now.chain())
                  .gap(USABLE_GAP)
                  .solve(),
              link,
              limit,
              price);
        }
        double[] rho = method.penalties();
        double[] threshold = Vectors.of(link.length, i -> limit[i] - price[i] / rho[i]);
        now =
            now.settle(
                new Loading.Surcharge(
                    Vectors.sumByGroup(rho, link, links),
                    Vectors.sumByGroup(threshold, link, links),
                    none),
                INNER_GAP,
                MOST_ROUNDS);
        method.update(Vectors.difference(Vectors.gather(now.linkFlow(), link), limit), limit);
      }
    }
  }

  private Scenario withQueues(int[] link, double[] minutes) {
    List<Link> links = new ArrayList<>(scenario.network().links());
    for (int i = 0; i < link.length; i++) {
      PerformanceFunction own = links.get(link[i]).function();
      if (minutes[i] > 0) {
        links.set(
            link[i],
            links
                .get(link[i])
                .function(
                    PerformanceFunction.of(
                        own.formula() + " + " + minutes[i], own.alpha(), own.beta())));
      }
    }
    Iterator<Link> next = links.iterator();
    return scenario
        .edit(Links.all(), old -> next.next())
        .withName(scenario.name() + " with fixed queues");
  }

  /**
   * Farkas's lemma: routes everybody as cheaply as possible when these prices are the only cost.
   */
  private boolean provesInfeasible(int[] link, double[] limit, double[] price, Monitor monitor) {
    PerformanceFunction constant = PerformanceFunction.bpr(0, 1);
    Scenario priced =
        scenario
            .edit(Links.all(), each -> each.function(constant).toll(0).length(0))
            .withValues(
                LinkAttribute.FREE_FLOW_TIME,
                Vectors.sumByGroup(price, link, scenario.network().links().size()));
    boolean proved =
        Assignment.of(priced).progress(ProgressListener.SILENT).solve().objective()
            > (1 + 1e-9) * Vectors.dot(price, limit);
    if (proved) {
      monitor.stop(StopReason.INFEASIBLE);
    }
    return proved;
  }
}
