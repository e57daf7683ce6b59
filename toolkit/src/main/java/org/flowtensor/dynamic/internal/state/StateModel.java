package org.flowtensor.dynamic.internal.state;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.stat.StatUtils;
import org.flowtensor.InputException;
import org.flowtensor.graph.Expr;
import org.flowtensor.graph.Minimizer;
import org.flowtensor.graph.Parameter;
import org.flowtensor.internal.Vectors;
import org.flowtensor.linalg.SparseMatrix;
import org.flowtensor.optimize.Optimizer;

/**
 * The graph of a state estimation: fields of speed and flow on a grid, and residuals that are each
 * divided by their own standard deviation.
 */
public final class StateModel {
  /**
   * Metres a second: the errors of a probe, of a loop's mean, of a loop's bias, and of the
   * speed-density curve.
   */
  private static final double PROBE = 2.5;

  private static final double LOOP = 2;
  private static final double BIAS = 5;
  private static final double CURVE = 10;

  /**
   * Shares of the mean flow: the error of a count, vehicles lost in 100 m, and the change in 30 s.
   */
  private static final double COUNT = 0.05;

  private static final double LOST = 0.05;
  private static final double DRIFT = 0.1;

  /** Congestion travels upstream at about 15 km/h everywhere. */
  private static final double WAVE = 15 / 3.6;

  /** Deviations of the roughness beyond which a change in speed counts as a front. */
  private static final double SHOCK = 0.5;

  private static final double SLOWEST = 0.5;

  public final Parameter speed;
  final List<Expr> residuals = new ArrayList<>();
  private final Grid grid;
  private final List<DetectorReading> readings;
  private final double interval;

  /** Makes the terms of the speed alone. The roughness is in space, in time and along waves. */
  public StateModel(
      Grid grid,
      List<DetectorReading> readings,
      double interval,
      Probes probes,
      double[] roughness,
      double[] start) {
    this.grid = grid;
    this.readings = readings;
    this.interval = interval;
    speed = Parameter.of("speed", start).atLeast(SLOWEST);
    residuals.add(Expr.product(probes.on(grid), speed).minus(probes.speed()).times(1 / PROBE));
    List<DetectorReading> timed = having(DetectorReading::speed);
    Expr seen = Expr.product(means(timed), speed);
    if (probes.size() > 0 && !timed.isEmpty()) {
      // A loop's mean is over passing vehicles, and so is too high; the probes show by how much.
      List<String> loops = timed.stream().map(DetectorReading::detector).distinct().toList();
      var bias = Parameter.of("bias", new double[loops.size()]);
      residuals.add(bias.times(1 / BIAS));

      seen =
          seen.plus(
              bias.gather(
                  timed.stream().mapToInt(each -> loops.indexOf(each.detector())).toArray()));
    }
    residuals.add(
        seen.minus(timed.stream().mapToDouble(DetectorReading::speed).toArray()).times(1 / LOOP));
    residuals.add(allowingShocks(change(speed, grid.dx(), 0, roughness[0])));
    residuals.add(allowingShocks(change(speed, 0, grid.dt(), roughness[1])));
    residuals.add(allowingShocks(change(speed, -WAVE * grid.dt(), grid.dt(), roughness[2])));
  }

  /**
   * A residual whose square grows only linearly beyond SHOCK deviations, so that a front stays
   * sharp.
   */
  private Expr allowingShocks(Expr change) {
    return change.over(change.times(1 / (SHOCK * area())).square().plus(1).sqrt().sqrt());
  }

  /** A flat field at the mean of all speeds. */
  public static double[] flat(Grid grid, List<DetectorReading> readings, Probes probes) {
    double mean =
        DoubleStream.concat(
                Arrays.stream(probes.speed()),
                readings.stream().mapToDouble(DetectorReading::speed))
            .filter(Double::isFinite)
            .average()
            .orElseThrow(
                () ->
                    new InputException(
                        "No speed was observed on this road; add loops or probes, with positions in"
                            + " metres."));
    return Vectors.filled(grid.size(), Math.max(SLOWEST, mean));
  }

  List<DetectorReading> having(ToDoubleFunction<DetectorReading> value) {
    return readings.stream().filter(each -> !Double.isNaN(value.applyAsDouble(each))).toList();
  }

  SparseMatrix means(List<DetectorReading> some) {
    Grid.Sums sums = grid.sums();
    some.forEach(each -> sums.next().mean(each.position(), each.start(), interval));
    return sums.matrix();
  }

  /** The factor that makes a sum over cells the same on any grid as on one of 100 m by 30 s. */
  private double area() {
    return Math.sqrt(grid.dx() * grid.dt() / 3000);
  }

  /** A field's change over a small move, in deviations of that over 100 m or 30 s. */
  private Expr change(Expr field, double dx, double dt, double deviation) {
    double factor = area() * (dt > 0 ? 30 / dt : 100 / dx) / deviation;
    Grid.Sums sums = grid.sums();
    for (int i = 0; i < grid.positions(); i++) {
      double x = grid.from() + i * grid.dx() + dx;
      for (int j = 0;
          j < grid.times() - (dt > 0 ? 1 : 0) && x >= grid.from() && x <= grid.to() + 1e-6;
          j++) {
        sums.next().point(i, j, -factor).at(x, grid.start() + j * grid.dt() + dt, factor);
      }
    }
    return Expr.product(sums.matrix(), field);
  }

  /** The flow in vehicles a second, and the three numbers of the speed-density curve. */
  public record Flow(Expr flow, Expr curve) {}

  /** Adds the counts, conservation, and the speed-density curve. */
  public Flow addFlow(double[] ramps) {
    List<DetectorReading> counted = having(DetectorReading::count);
    double[] observed = counted.stream().mapToDouble(each -> each.count() / interval).toArray();
    double usual = StatUtils.mean(observed);
    // The unknown is in tenths of the mean flow, which weigh about as a metre a second does.
    Expr share = Parameter.of("flow", Vectors.filled(grid.size(), 10)).atLeast(0.01).times(0.1);
    Expr density = share.over(speed);
    residuals.add(
        Expr.product(means(counted), share)
            .minus(Vectors.scaled(observed, i -> 1 / usual))
            .times(1 / COUNT));
    residuals.add(change(share, 0, grid.dt(), DRIFT));
    Grid.Sums stored = grid.sums();
    Grid.Sums passed = grid.sums();
    for (int i = 0; i + 1 < grid.positions(); i++) {
      double x = grid.from() + i * grid.dx();
      boolean ramp = Arrays.stream(ramps).anyMatch(at -> at >= x && at < x + grid.dx());
      double a = area() * 50 / grid.dx() / (ramp ? 10 * LOST : LOST);
      double b = a * grid.dx() / grid.dt();
      for (int j = 0; j + 1 < grid.times(); j++) {
        passed.next().point(i + 1, j, a).point(i + 1, j + 1, a).point(i, j, -a).point(i, j + 1, -a);
        stored.next().point(i, j + 1, b).point(i + 1, j + 1, b).point(i, j, -b).point(i + 1, j, -b);
      }
    }
    residuals.add(
        Expr.product(stored.matrix(), density)
            .plus(Expr.product(passed.matrix(), share))
            .named("conservation"));
    double fast = Vectors.largest(speed.evaluate().value(speed));
    Expr logs = Parameter.of("curve", 0, 0, 0).between(-2, 2);
    residuals.add(logs);
    Expr curve = logs.exp().times(fast, 1.5 / fast, 4);
    residuals.add(
        speed
            .minus(
                SpeedDensityNode.of(
                    density, curve.slice(0, 1), curve.slice(1, 2), curve.slice(2, 3)))
            .times(area() / CURVE));
    return new Flow(share.times(usual), curve.times(1, usual, 1));
  }

  public Minimizer minimizer() {
    return Minimizer.of(
        residuals.stream().map(each -> each.square().sum()).reduce(Expr::plus).orElseThrow());
  }

  public Minimizer scaledMinimizer() {
    return Minimizer.leastSquares(Expr.concat(residuals.toArray(Expr[]::new)))
        .optimizer(Optimizer.lbfgsb());
  }
}
