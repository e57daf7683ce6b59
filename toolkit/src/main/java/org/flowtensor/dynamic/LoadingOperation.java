package org.flowtensor.dynamic;

import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.flowtensor.InputException;
import org.flowtensor.chain.internal.PathStore;
import org.flowtensor.dynamic.internal.equilibrium.DynamicSolver;
import org.flowtensor.dynamic.internal.equilibrium.Plan;
import org.flowtensor.dynamic.internal.equilibrium.Rerouting;
import org.flowtensor.dynamic.internal.loading.CumulativeCounts;
import org.flowtensor.dynamic.internal.loading.Departures;
import org.flowtensor.dynamic.internal.loading.DynamicSettings;
import org.flowtensor.dynamic.internal.loading.LinkTransmissionModel;
import org.flowtensor.dynamic.internal.loading.Recording;
import org.flowtensor.dynamic.internal.loading.Slopes;
import org.flowtensor.dynamic.internal.loading.TimedRoutes;
import org.flowtensor.dynamic.internal.loading.Timetable;
import org.flowtensor.dynamic.internal.loading.TravelTimes;
import org.flowtensor.graph.Expr;
import org.flowtensor.graph.Operation;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Lazy;
import org.flowtensor.internal.Memory;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Text;
import org.flowtensor.network.LinkAttribute;
import org.flowtensor.optimize.ProgressListener;
import org.jspecify.annotations.Nullable;

/**
 * The operation behind a {@link DynamicNode}. Its value is the total time, and then for each link
 * at each step of a fixed window: the cars that have entered, those that have left, its queue, and
 * the time on it.
 *
 * @param theta 0 for fixed shares; else a logit equilibrium is found, and its slopes are those of
 *     {@link Rerouting}
 * @param inputs those that vary
 * @param links those whose capacity the input gives
 * @param exits the layout of the input of exit capacities
 */
record LoadingOperation(
    DynamicSettings settings,
    Plan plan,
    int steps,
    double theta,
    Map<Input, Expr> inputs,
    int[] links,
    Timetable exits)
    implements Operation {
  enum Input {
    CAPACITY,
    EXITS,
    TRIPS,
    SHARES
  }

  enum Output {
    ENTERED,
    EXITED,
    QUEUE,
    TIME
  }

  /** The share of the heap that a recording may fill between two checkpoints. */
  private static final double TAPE = 0.2;

  /** What a logit equilibrium is solved to, if it can be. It must reach the gap that was set. */
  private static final double LOGIT_GAP = 1e-7;

  LoadingOperation with(Input input, Expr values, int[] given, Timetable layout) {
    Map<Input, Expr> more = new TreeMap<>(inputs);
    more.put(input, values);
    return new LoadingOperation(settings, plan, steps, theta, more, given, layout);
  }

  private int linkCount() {
    return settings.scenario.network().links().size();
  }

  int size() {
    return Memory.doubles(
        "The loading's node",
        1 + 4.0 * linkCount() * (steps + 1),
        "Use a longer step or a shorter horizon.");
  }

  int position(Output output, int link, int step) {
    return 1
        + (switch (output) {
                      case ENTERED -> 0;
                      case EXITED -> 1;
                      case QUEUE -> 2;
                      case TIME -> 3;
                    }
                    * linkCount()
                + link)
            * (steps + 1)
        + step;
  }

  @Override
  public Step apply(double[][] values, @Nullable Step earlier) {
    DynamicSettings own = settings.copy();
    Departures departures = plan.departures();
    // A start from the earlier point would stop at once after a small change, and spoil
    // differences.
    TimedRoutes routes = plan.routes();
    int k = 0;
    for (Input input : inputs.keySet()) {
      double[] given = values[k++];
      switch (input) {
        case CAPACITY -> {
          double[] capacity = own.scenario.network().values(LinkAttribute.CAPACITY);
          IntStream.range(0, links.length).forEach(i -> capacity[links[i]] = given[i]);
          own = own.on(own.scenario.withValues(LinkAttribute.CAPACITY, capacity));
        }
        case EXITS -> own.exits = exits.with(given, "The capacity");
        case TRIPS ->
            departures = departures.with(rows(given, departures.trips().length, "The departures"));
        case SHARES -> routes = routes(rows(given, routes.paths().total(), "The shares"));
      }
    }
    if (theta > 0) {

      own.stop =
          own.stop
              .withListener(ProgressListener.SILENT)
              .withTarget("The gap", Math.min(LOGIT_GAP, own.stop.target()));
      DynamicSolver.Result found =
          DynamicSolver.solveLogit(own, theta, new Plan(departures, routes));
      if (Double.isFinite(found.gap()) && found.gap() > settings.stop.target()) {
        throw new InputException(
            "The dynamic equilibrium did not converge: its gap is "
                + Text.number(found.gap())
                + ". Allow a larger gap or more iterations.");
      }
      routes = found.plan().routes();
    }
    return new Loaded(
        DynamicFlows.load(own, new Plan(departures, routes), ProgressListener.SILENT));
  }

  private static double[][] rows(double[] flat, int count, String what) {
    Checks.nonNegative(
        "The least cell of " + what.toLowerCase(Locale.ROOT), Arrays.stream(flat).min().orElse(0));
    int length = flat.length / count;
    return IntStream.range(0, count)
        .mapToObj(row -> Arrays.copyOfRange(flat, row * length, (row + 1) * length))
        .toArray(double[][]::new);
  }

  private TimedRoutes routes(double[][] byPath) {
    PathStore paths = plan.routes().paths();
    double[][][] shares = new double[paths.pairs()][][];
    for (int pair = 0, row = 0; pair < shares.length; row += paths.count(pair++)) {
      shares[pair] = Arrays.copyOfRange(byPath, row, row + paths.count(pair));
      for (double sum : Vectors.total(shares[pair])) {
        if (Math.abs(sum - 1) > 1e-3) {
          throw new InputException(
              "In one interval, the shares of OD pair "
                  + settings.scenario.pairs().label(pair)
                  + " sum to "
                  + Text.number(sum)
                  + "; they must sum to 1, as those of softmaxByGroup do.");
        }
      }
    }
    return new TimedRoutes(paths, shares);
  }

  /** The loading at one point. Only a gradient has it recorded. */
  final class Loaded implements Step {
    final DynamicFlows flows;
    private final double[] value = new double[size()];
    private final Supplier<Recording> recording;

    Loaded(DynamicFlows flows) {
      this.flows = flows;
      if (!flows.gridlock().isEmpty()
          || (!flows.outcome.emptied() && Double.isInfinite(settings.horizon))) {
        throw new InputException(
            "A loading whose trips cannot end has no total time and no gradient. "
                + flows.standstill());
      }
      CumulativeCounts curves = flows.outcome.curves();
      TravelTimes times = flows.outcome.times();
      value[0] = curves.totalTime();
      for (int a = 0; a < linkCount(); a++) {
        for (int k = 0; k <= steps; k++) {
          double now = k * curves.roads.step;
          double exit = times.exit(a, now);
          value[position(Output.ENTERED, a, k)] = curves.entered(a, now);
          value[position(Output.EXITED, a, k)] = curves.exited(a, now);
          value[position(Output.QUEUE, a, k)] = curves.queue(a, now);
          value[position(Output.TIME, a, k)] = Double.isFinite(exit) ? exit - now : 0;
        }
      }
      recording =
          Lazy.of(
              () ->
                  new Recording(
                      new LinkTransmissionModel(
                          curves.roads.tightened(flows.routes.paths()),
                          flows.departures,
                          flows.routes,
                          settings.scenario.pairs()),
                      settings.horizon,
                      TAPE * Runtime.getRuntime().maxMemory()));
    }

    @Override
    public double[] value() {
      return value;
    }

    private Slopes seeds(double[] adjoint) {
      Slopes slopes = recording.get().noSlopes();
      CumulativeCounts curves = recording.get().outcome.curves();
      curves.totalTimeBack(adjoint[0], slopes);
      for (int at = 1; at < adjoint.length; at++) {
        if (adjoint[at] != 0) {
          int link = (at - 1) / (steps + 1) % linkCount();
          double now = (at - 1) % (steps + 1) * curves.roads.step;
          if (at < position(Output.EXITED, 0, 0)) {
            curves.enteredBack(link, now, adjoint[at], slopes);
          } else if (at < position(Output.QUEUE, 0, 0)) {
            curves.exitedBack(link, now, adjoint[at], slopes);
          } else if (at < position(Output.TIME, 0, 0)) {
            curves.dueBack(link, now, adjoint[at], slopes);
            curves.exitedBack(link, now, -adjoint[at], slopes);
          } else {
            recording.get().outcome.times().exitBack(link, now, adjoint[at], slopes);
          }
        }
      }
      return slopes;
    }

    @Override
    public void backward(double[] adjoint, double[] @Nullable [] inputAdjoints) {
      Slopes slopes =
          theta > 0
              ? new Rerouting(recording.get(), new Plan(flows.departures, flows.routes), theta)
                  .back(() -> seeds(adjoint))
              : recording.get().back(seeds(adjoint));
      int k = 0;
      for (Input input : inputs.keySet()) {
        double[] target = inputAdjoints[k++];
        if (target != null && (input == Input.CAPACITY || input == Input.EXITS)) {
          Vectors.add(
              target,
              1,
              input == Input.EXITS ? slopes.exits : Vectors.gather(slopes.capacity, links));
        } else if (target != null) {
          byPaths(slopes.pathFlow, input, target);
        }
      }
    }

    private void byPaths(double[][] byFlow, Input input, double[] target) {
      PathStore paths = flows.routes.paths();
      Departures departures = flows.departures;
      for (int pair = 0, row = 0; pair < paths.pairs(); pair++) {
        for (int k = 0; k < paths.count(pair); k++, row++) {
          for (int slot = 0; slot < departures.slots(); slot++) {
            if (input == Input.SHARES) {
              target[row * departures.slots() + slot] +=
                  byFlow[row][slot] * departures.inSlot(slot, pair);
            } else {
              target[slot / departures.slotsInInterval() * paths.pairs() + pair] +=
                  byFlow[row][slot]
                      * flows.routes.share(pair, k, slot)
                      / departures.slotsInInterval();
            }
          }
        }
      }
    }
  }
}
