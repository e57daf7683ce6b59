package org.flowtensor.assign;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.assign.internal.SolverState;
import org.flowtensor.assign.internal.adjoint.Adjoint;
import org.flowtensor.assign.internal.adjoint.Linearization;
import org.flowtensor.chain.internal.DemandAxes;
import org.flowtensor.chain.internal.Slices;
import org.flowtensor.graph.Evaluation;
import org.flowtensor.graph.Expr;
import org.flowtensor.graph.Operation;
import org.flowtensor.graph.TensorExpr;
import org.flowtensor.graph.internal.TangentStep;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Lazy;
import org.flowtensor.internal.Memory;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.Workers;
import org.flowtensor.internal.display.Text;
import org.flowtensor.network.LinkAttribute;
import org.flowtensor.network.Scenario;
import org.flowtensor.optimize.ProgressListener;
import org.jspecify.annotations.Nullable;

/**
 * The operation behind an equilibrium node: an equilibrium for each of some {@link Slices}, solved
 * side by side, each from where it last stood.
 */
final class SliceEquilibria implements Operation {
  /** The node holds each of these for all slices, and then the next. */
  enum Output {
    LINK_FLOW,
    LINK_VEHICLES,
    LINK_TIME,
    OD_TIME,
    OD_COST
  }

  /** With fewer pairs in all, starting threads costs more than a sweep saves. */
  private static final int PAIRS_FOR_THREADS = 4000;

  final Equilibrium base;
  final Slices slices;
  private final List<LinkAttribute> varied;
  private final boolean hasTheta;
  private final boolean hasDemand;

  /** The turns' penalties, if they vary, and their place among the inputs. */
  private final @Nullable Expr penalties;

  private final int penaltyInput;
  private final int links;
  private final int count;
  private final int[] length;
  private final int[] start;
  private final Expr node;

  /** Whether any node reads the pairs' outputs. Until one does, sweeps leave them out. */
  private volatile boolean pairsAreRead;

  SliceEquilibria(Equilibrium base, Slices slices, @Nullable Expr penalties) {
    this.penalties = penalties;
    this.base = base;
    this.slices = slices;
    count = slices.count();
    Map<LinkAttribute, Expr> attributes = slices.attributes();
    varied = List.copyOf(attributes.keySet());
    List<Expr> inputs = new ArrayList<>(attributes.values());
    Expr theta = slices.theta();
    hasTheta = theta != null;
    Stream.ofNullable(theta).forEach(inputs::add);
    penaltyInput = penalties == null ? -1 : inputs.size();
    if (penalties != null) {
      inputs.add(slices.repeated(penalties));
    }
    hasDemand = slices.givenDemand() != null;
    if (hasDemand) {
      inputs.add(slices.trips());
    }
    links = base.scenario().network().links().size();
    int segments = base.segmentTime().length;
    int pairs = base.scenario().pairs().size();
    length = new int[] {segments, segments, segments, pairs, pairs};
    int size =
        Memory.doubles(
            "An equilibrium for each of " + slices.batch,
            count * (3.0 * segments + 2.0 * pairs),
            "Take fewer periods or days at once.");
    start =
        IntStream.range(0, length.length)
            .map(k -> count * Arrays.stream(length, 0, k).sum())
            .toArray();
    node = Expr.of("equilibrium", size, this, inputs.toArray(Expr[]::new));
  }

  /**
   * With a demand that may name pairs which the scenario lacks, and so needs a start that has them.
   */
  SliceEquilibria withDemand(TensorExpr trips) {
    Scenario wider =
        base.settings().logit.paths() == null
            ? DemandAxes.covering(base.scenario(), trips.axes())
            : base.scenario();
    if (wider.equals(base.scenario())) {
      return with(slices.withDemand(trips));
    }
    return new SliceEquilibria(
        base.assignment().scenario(wider).progress(ProgressListener.SILENT).solve(),
        slices.withDemand(trips).on(wider),
        penalties);
  }

  SliceEquilibria withTheta(Expr perMinute) {
    if (!base.settings().logit.isOn()) {
      throw new InputException(
          "Only a logit equilibrium has a theta; solve with logit(theta) first.");
    }
    if (!(perMinute instanceof TensorExpr)) {
      Checks.size("Theta " + perMinute, perMinute.size(), 1, "scales");
    }
    return with(slices.withTheta(perMinute));
  }

  SliceEquilibria with(Slices changed) {
    return new SliceEquilibria(base, changed, penalties);
  }

  SliceEquilibria withPenalties(Expr minutes) {
    Checks.size(
        "The penalties " + minutes, minutes.size(), length[0] - links, "turns with a penalty");
    return new SliceEquilibria(base, slices, minutes);
  }

  /** For each slice, the minutes that vehicles spend in turns; null if no turn has a penalty. */
  @Nullable Expr turnTime() {
    int turns = length[0] - links;
    return turns == 0
        ? null
        : part(Output.LINK_VEHICLES, links, turns)
            .times(part(Output.LINK_TIME, links, turns))
            .sumByGroup(IntStream.range(0, count * turns).map(at -> at / turns).toArray(), count);
  }

  /** A stretch of one output, from each slice. */
  private Expr part(Output output, int from, int size) {
    int k = List.of(Output.values()).indexOf(output);
    return size == length[k]
        ? node.slice(start[k], start[k] + count * size)
        : node.gather(
            IntStream.range(0, count * size)
                .map(at -> start[k] + at / size * length[k] + from + at % size)
                .toArray());
  }

  /** One output of all slices, one after another. */
  Expr output(Output output) {
    if (output == Output.OD_TIME || output == Output.OD_COST) {
      pairsAreRead = true;
      return part(output, 0, length[length.length - 1]);
    }
    return part(output, 0, links);
  }

  Equilibrium equilibrium(Evaluation at, int slice) {
    return ((Solved) at.step(node)).parts[slice].result;
  }

  @Override
  public Step apply(double[][] inputs, @Nullable Step earlier) {
    int threads = base.settings().threads;
    var first = earlier == null ? new Part(base) : null;
    var parts = new Part[count];
    var failures = new InputException[count];
    double[] value = new double[node.size()];
    Workers.forEach(
        threads,
        count,
        (worker, s) -> {
          try {
            Part near =
                earlier instanceof Solved solved ? solved.parts[s] : Objects.requireNonNull(first);
            Equilibrium found =
                solve(near, earlier == null, inputs, s, Math.max(1, threads / count));
            parts[s] = found == near.result ? near : new Part(found);
            put(
                List.of(
                    found.state().linkFlow(),
                    found.solverVehicles(),
                    found.segmentTime(),
                    found.solverOdTime(),
                    found.odCost()),
                s,
                value);
          } catch (InputException e) {
            failures[s] =
                count == 1
                    ? e
                    : new InputException("In the slice" + slices.at(s) + ": " + e.getMessage(), e);
          }
        });
    for (InputException failure : failures) {
      if (failure != null) {
        throw failure;
      }
    }
    return new Solved(value, parts);
  }

  private void put(List<double[]> outputs, int slice, double[] all) {
    for (int k = 0; k < outputs.size(); k++) {
      System.arraycopy(outputs.get(k), 0, all, start[k] + slice * length[k], length[k]);
    }
  }

  private Equilibrium solve(Part near, boolean isFirst, double[][] inputs, int slice, int threads) {
    Scenario scenario = near.result.scenario();
    scenario =
        hasDemand ? scenario.withTrips(slices.part(inputs[inputs.length - 1], slice)) : scenario;
    for (int k = 0; k < varied.size(); k++) {
      scenario = scenario.withValues(varied.get(k), slices.part(inputs[k], slice));
    }
    scenario =
        penalties == null
            ? scenario
            : scenario.withTurnPenalties(slices.part(inputs[penaltyInput], slice));
    Assignment next =
        (isFirst ? firstAssignment() : near.result.assignment())
            .scenario(scenario)
            .threads(threads)
            .progress(ProgressListener.SILENT);
    Equilibrium result;
    if (base.settings().logit.isOn()
        || near.result.settings().solver != Solver.GRADIENT_PROJECTION) {
      result = (hasTheta ? next.logit(inputs[varied.size()][slice]) : next).solve();
    } else if (scenario.equals(near.result.scenario()) && near.result.converged()) {
      result = near.result;
    } else {
      result = next.follow(near.state.get());
    }
    if (!result.converged()) {
      throw new InputException(
          "The equilibrium did not converge: its gap is "
              + Text.number(result.gap())
              + " after "
              + Text.count(result.iterations(), "iteration")
              + ". Allow a larger gap or more iterations.");
    }
    return result;
  }

  /**
   * A logit node must keep its paths to be smooth. Other solvers leave flow on dear paths, which
   * would pass for paths in use, so their results are no start.
   */
  private Assignment firstAssignment() {
    if (base.settings().logit.isOn()) {
      return base.assignment().paths(base.chain());
    }
    return base.settings().solver == Solver.GRADIENT_PROJECTION
        ? base.assignment()
        : base.assignment().cold().tight(Math.min(base.settings().stop.target(), 1e-10));
  }

  /** One slice's equilibrium, with what the next step and the derivatives need of it. */
  private static final class Part {
    final Equilibrium result;
    final Supplier<SolverState> state;
    final Supplier<Linearization> linear;

    Part(Equilibrium result) {
      this.result = result;
      state =
          Lazy.of(
              () ->
                  (result.routesByTime() ? result.state() : result.state().byPath())
                      .withTies(result.setup()));
      linear = Lazy.of(() -> new Linearization(state.get(), result.setup()));
    }
  }

  private final class Solved implements TangentStep {
    final Part[] parts;
    private final double[] value;

    Solved(double[] value, Part[] parts) {
      this.value = value;
      this.parts = parts;
    }

    @Override
    public double[] value() {
      return value;
    }

    /** Runs a task for each slice that has anything to do. */
    private void forEach(IntPredicate isBusy, IntConsumer task) {
      int[] busy = IntStream.range(0, count).filter(isBusy).toArray();
      Workers.forEach(
          (long) busy.length * length[length.length - 1] < PAIRS_FOR_THREADS
              ? 1
              : base.settings().threads,
          busy.length,
          (worker, k) -> task.accept(busy[k]));
    }

    @Override
    public void backward(double[] adjoint, double[] @Nullable [] inputAdjoints) {
      forEach(
          s ->
              IntStream.range(0, length.length)
                  .anyMatch(
                      k ->
                          !Vectors.isZero(
                              adjoint, start[k] + s * length[k], start[k] + (s + 1) * length[k])),
          s -> {
            IntFunction<double[]> seed =
                k ->
                    Arrays.copyOfRange(
                        adjoint, start[k] + s * length[k], start[k] + (s + 1) * length[k]);
            var gradient =
                new Adjoint(
                    parts[s].linear.get(),
                    new Adjoint.Seed(
                        seed.apply(0), seed.apply(1), seed.apply(2), seed.apply(3), seed.apply(4)));
            for (int input = 0; input < inputAdjoints.length; input++) {
              double[] target = inputAdjoints[input];
              if (target != null) {
                double[] own =
                    input < varied.size()
                        ? base.onLinks(gradient.by(varied.get(input)))
                        : input == penaltyInput
                            ? Arrays.copyOfRange(
                                gradient.by(LinkAttribute.FREE_FLOW_TIME), links, length[0])
                            : hasTheta && input == varied.size()
                                ? new double[] {gradient.byTheta()}
                                : gradient.byTrips();
                for (int i = 0; i < own.length; i++) {
                  target[s * own.length + i] += own[i];
                }
              }
            }
          });
    }

    @Override
    public double[] forward(double[] @Nullable [] changes) {
      double[] all = new double[value.length];
      double[] theta = hasTheta ? changes[varied.size()] : null;
      double[] trips = hasDemand ? changes[changes.length - 1] : null;
      forEach(
          s ->
              Stream.of(changes)
                  .anyMatch(
                      each ->
                          each != null
                              && !Vectors.isZero(
                                  each,
                                  s * (each.length / count),
                                  (s + 1) * (each.length / count))),
          s -> {
            Map<LinkAttribute, double[]> attributes = new TreeMap<>();
            for (int k = 0; k < varied.size(); k++) {
              double[] change = changes[k];
              if (change != null) {
                attributes.put(varied.get(k), Arrays.copyOf(slices.part(change, s), length[0]));
              }
            }
            double[] turns = penalties == null ? null : changes[penaltyInput];
            if (turns != null) {
              System.arraycopy(
                  slices.part(turns, s),
                  0,
                  attributes.computeIfAbsent(
                      LinkAttribute.FREE_FLOW_TIME, key -> new double[length[0]]),
                  links,
                  length[0] - links);
            }
            double[] own =
                trips == null ? new double[length[length.length - 1]] : slices.part(trips, s);
            put(
                parts[s]
                    .linear
                    .get()
                    .change(own, attributes, theta == null ? 0 : theta[s], pairsAreRead),
                s,
                all);
          });
      return all;
    }
  }
}
