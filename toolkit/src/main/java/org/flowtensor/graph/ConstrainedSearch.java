package org.flowtensor.graph;

import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import org.flowtensor.InputException;
import org.flowtensor.graph.internal.Penalty;
import org.flowtensor.internal.Vectors;
import org.flowtensor.optimize.ProgressListener;
import org.flowtensor.optimize.StopReason;
import org.flowtensor.optimize.internal.AugmentedLagrangian;
import org.flowtensor.optimize.internal.Monitor;
import org.flowtensor.optimize.internal.StopRule;
import org.jspecify.annotations.Nullable;

/**
 * Minimises under constraints, by a {@link LocalSearch} for each round of an {@link
 * AugmentedLagrangian}. A row's size is how far it moves when each parameter changes by its own
 * size, or by 1. The run has converged when a round's search has, and no row fails, or is slack at
 * a price, by more than the tolerance times its size; and when it is no worse than a point that was
 * known to meet the constraints.
 */
final class ConstrainedSearch {
  private static final int MOST_ROUNDS = 60;
  private static final int MOST_RETRIES = 10;
  private static final int PROBES = 8;

  private final SearchSettings settings;
  private final Expr excess;
  private final List<Parameter> parameters;

  ConstrainedSearch(SearchSettings settings) {
    this.settings = settings;
    excess = Expr.concat(settings.constraints.stream().map(Constraint::rows).toArray(Expr[]::new));
    parameters = settings.whole().parameters();
  }

  Minimum.Outcome run(@Nullable Evaluation from) {
    Evaluation at = from == null ? settings.whole().evaluate() : from.of(settings.whole());
    double[] size = sizes(at, excess);
    double lossSize = sizes(at, settings.loss)[0];
    List<Boolean> equal =
        settings.constraints.stream()
            .flatMap(each -> Collections.nCopies(each.excess.size(), each.isEquality).stream())
            .toList();
    var method =
        new AugmentedLagrangian(
            Arrays.stream(size).map(each -> 10 * lossSize / (each * each)).toArray(), equal::get);
    StopRule stop = settings.stop;
    try (var monitor =
        new Monitor(
            "Minimising",
            stop.withMaxIterations(Math.min(MOST_ROUNDS, stop.maxIterations())),
            "violation",
            "loss")) {
      Minimum.Outcome last = null;
      Evaluation feasible = null;
      while (true) {
        double failure = failure(at, method, size);
        double loss = at.value(settings.loss)[0];
        double known =
            feasible == null ? Double.POSITIVE_INFINITY : feasible.value(settings.loss)[0];
        feasible = failure <= stop.target() && loss < known ? at : feasible;
        boolean worse =
            loss > known + Math.sqrt(stop.target()) * Math.max(lossSize, Math.abs(known));
        double violation = method.violation(at.value(excess), size);
        if (!monitor.proceed(
            last != null && last.converged() && !worse ? violation : Math.max(violation, 1),
            loss)) {
          break;
        }
        if (method.isStuck()) {
          monitor.stop(
              feasible == null && failure > Math.sqrt(stop.target())
                  ? StopReason.INFEASIBLE
                  : StopReason.STALLED);
          break;
        }
        last = search(method, worse ? Objects.requireNonNull(feasible) : at, size);
        at = last.evaluation();
        size = sizes(at, excess);
        method.update(at.value(excess), size);
      }
      return new Minimum.Outcome(
          monitor.run(),
          at.of(settings.loss),
          new double[0][],
          last != null && last.atKink(),
          byConstraint(method.multipliers()));
    }
  }

  /** The most by which a row fails, as a share of its size. */
  private double failure(Evaluation at, AugmentedLagrangian method, double[] size) {
    double[] rows = at.value(excess);
    return Vectors.largest(
        Vectors.of(
            rows.length,
            row -> (method.isEquality(row) ? rows[row] : Math.max(0, rows[row])) / size[row]));
  }

  /** One round. If it runs away from the constraints, it is made again under higher penalties. */
  private Minimum.Outcome search(AugmentedLagrangian method, Evaluation from, double[] size) {
    double allowed = Math.max(0.25, 2 * failure(from, method, size));
    for (int retries = 0; retries < MOST_RETRIES; retries++) {
      try {
        Minimum.Outcome found = new LocalSearch(round(method), from).run();
        if (failure(found.evaluation(), method, size) <= allowed) {
          return found;
        }
      } catch (InputException undefined) {
        // The loss may exist only near the constraints. If not, the last try says where it fails.
      }
      method.startHigher();
    }
    return new LocalSearch(round(method), from).run();
  }

  private SearchSettings round(AugmentedLagrangian method) {
    SearchSettings round = settings.copy();
    Expr penalty = Penalty.residuals(excess, method);
    round.loss = settings.loss.plus(penalty.square().sum());
    round.residuals =
        settings.residuals == null
            ? null
            : Expr.concat(
                settings.residuals instanceof TensorExpr tensor
                    ? tensor.flatten()
                    : settings.residuals,
                penalty);
    round.stop =
        settings.stop.withTimeLimit(StopRule.timeLeft()).withListener(ProgressListener.SILENT);
    round.from = null;
    return round;
  }

  private double[] sizes(Evaluation at, Expr node) {
    var tape = new Tape(at, node, parameters);
    double[] x = Vectors.joined(parameters.stream().map(at::value).toList());
    var random = new SplittableRandom(1);
    double[] squares = new double[node.size()];
    for (int probe = 0; probe < PROBES; probe++) {
      double[] change =
          tape.times(
              Vectors.of(x.length, j -> Math.max(1, Math.abs(x[j])) * random.nextGaussian()));
      Vectors.add(squares, 1.0 / PROBES, Vectors.product(change, change));
    }
    double[] value = at.value(node);
    return Vectors.of(
        value.length,
        row ->
            squares[row] > 0 || value[row] != 0
                ? Math.max(Math.sqrt(squares[row]), Math.abs(value[row]))
                : 1);
  }

  private Map<Constraint, double[]> byConstraint(double[] all) {
    Map<Constraint, double[]> parts = new LinkedHashMap<>();
    int from = 0;
    for (Constraint each : settings.constraints) {
      parts.put(each, Arrays.copyOfRange(all, from, from + each.excess.size()));
      from += each.excess.size();
    }
    return parts;
  }
}
