package org.flowtensor.dynamic;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import org.flowtensor.InputException;
import org.flowtensor.dynamic.internal.state.DetectorReading;
import org.flowtensor.dynamic.internal.state.Grid;
import org.flowtensor.dynamic.internal.state.Probes;
import org.flowtensor.dynamic.internal.state.RoughnessSearch;
import org.flowtensor.dynamic.internal.state.StateModel;
import org.flowtensor.graph.Minimizer;
import org.flowtensor.graph.Minimum;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.display.Text;
import org.flowtensor.optimize.ProgressListener;
import org.flowtensor.optimize.internal.StopRule;
import org.jspecify.annotations.Nullable;
import tech.tablesaw.api.Table;

/**
 * Estimates speed, flow and density along one road through time, from loops and probes. It is
 * immutable: each setting returns a new one. Positions are metres in the direction of travel, times
 * seconds, and speeds metres a second.
 *
 * <p>Speed and flow are unknown at each point of a grid, and density is their quotient. The loss
 * sums the squares of the errors at loops and probes, of the vehicles that are not conserved, of
 * the distance from a {@link SpeedDensity} curve that is learned along with them, and of the
 * speed's roughness. L-BFGS-B minimises it.
 */
public final class StateEstimation {
  private static final int FOLDS = 3;

  private final double from;
  private final double to;
  private final Data data;
  private final Model model;
  private final StopRule stop;

  private record Data(@Nullable DetectorData loops, Probes probes, double[] ramps) {}

  private record Model(double metres, double seconds, double[] roughness) {}

  private StateEstimation(double from, double to, Data data, Model model, StopRule stop) {
    this.from = from;
    this.to = to;
    this.data = data;
    this.model = model;
    this.stop = stop;
  }

  /**
   * An estimation on the road between two positions in metres, over the period of the data.
   *
   * @throws InputException if {@code to} is not beyond {@code from}
   */
  public static StateEstimation of(double from, double to) {
    Checks.positive("The road's length", to - from);
    return new StateEstimation(
        from,
        to,
        new Data(null, Probes.NONE, new double[0]),
        new Model(100, 30, new double[] {3, 3, 3}),
        StopRule.of(1e-4, 2000));
  }

  /**
   * The fixed detectors. They need a {@code position}, and their counts are of all lanes.
   *
   * @throws InputException if a position is lacking, or a speed is too high to be metres a second
   */
  public StateEstimation loops(DetectorData loops) {
    if (loops.all().anyMatch(each -> Double.isNaN(each.position()))) {
      throw new InputException("The detectors have no position; add that column, in metres.");
    }
    loops
        .all()
        .filter(each -> each.speed() > Probes.TOO_FAST)
        .findFirst()
        .ifPresent(
            each -> {
              throw new InputException(
                  "Detector "
                      + each.detector()
                      + " has a speed of "
                      + Text.number(each.speed())
                      + "; give speeds in metres a second.");
            });
    return with(new Data(loops, data.probes, data.ramps), model);
  }

  /**
   * Points that vehicles reported: {@code vehicle}, {@code time}, {@code position} and {@code
   * speed}.
   */
  public StateEstimation probes(Table points) {
    return with(new Data(data.loops, onTheRoad(points), data.ramps), model);
  }

  private Probes onTheRoad(Table points) {
    Probes all = Probes.of(points);
    return all.keeping(
        at -> all.position()[at] >= from && all.position()[at] <= to, "off the road");
  }

  /**
   * The positions, in metres, where vehicles join or leave uncounted, so that conservation is not
   * asked for there; none by default.
   */
  public StateEstimation ramps(double... positions) {
    return with(
        new Data(
            data.loops,
            data.probes,
            Arrays.stream(positions).map(x -> Checks.finite("A ramp's position", x)).toArray()),
        model);
  }

  /** The grid's spacing; 100 m and 30 s by default. */
  public StateEstimation cells(double metres, double seconds) {
    return with(
        data,
        new Model(
            Checks.positive("A cell's length", metres),
            Checks.positive("A cell's duration", seconds),
            model.roughness));
  }

  /**
   * The scale of the smoothness penalty: the typical change in speed over 100 m, over 30 s, and
   * over 30 s along a wave that travels upstream at 15 km/h; 3 m/s each by default.
   */
  public StateEstimation roughness(double inSpace, double inTime, double alongWaves) {
    return with(
        data,
        new Model(
            model.metres,
            model.seconds,
            DoubleStream.of(inSpace, inTime, alongWaves)
                .map(each -> Checks.positive("The roughness", each))
                .toArray()));
  }

  /** The most iterations to make; 2,000 by default. */
  public StateEstimation maxIterations(int iterations) {
    return new StateEstimation(from, to, data, model, stop.withMaxIterations(iterations));
  }

  /** Who hears of the progress, in place of the default listener. */
  public StateEstimation progress(ProgressListener listener) {
    return new StateEstimation(from, to, data, model, stop.withListener(listener));
  }

  /** Ends the run with the first iteration that finishes after this time. */
  public StateEstimation timeLimit(Duration limit) {
    return new StateEstimation(from, to, data, model, stop.withTimeLimit(limit));
  }

  /** The most threads to use; all cores by default. It changes no bit of the result. */
  public StateEstimation threads(int count) {
    return new StateEstimation(from, to, data, model, stop.withThreads(count));
  }

  /**
   * A copy with the {@link #roughness} that best predicts the data given so far when parts are held
   * out: whole trips, or inner loops if there are no probes. It fits the speed alone a few dozen
   * times.
   */
  public StateEstimation tuned() {
    double[] best =
        new RoughnessSearch(grid(), readings(), interval(), data.probes, FOLDS)
            .from(model.roughness, stop.listener());
    return with(data, new Model(model.metres, model.seconds, best));
  }

  /**
   * Fits the speed alone, and then speed and flow together if there are counts. A run that falls
   * short still returns; check {@link TrafficState#converged()}.
   *
   * @throws InputException if nothing was observed on the road
   */
  public TrafficState solve() {
    return stop.within(this::run);
  }

  private TrafficState run() {
    Grid grid = grid();
    List<DetectorReading> readings = readings();
    Function<double[], StateModel> startingAt =
        start -> new StateModel(grid, readings, interval(), data.probes, model.roughness, start);
    StateModel speeds = startingAt.apply(StateModel.flat(grid, readings, data.probes));
    Minimum first = solve(speeds.minimizer());
    List<String> report = new ArrayList<>(data.probes.report());
    if (data.loops != null) {
      report.addAll(data.loops.notes());
      long outside = data.loops.all().count() - readings.size();
      report.addAll(
          outside == 0
              ? List.of()
              : List.of(
                  "Left out: "
                      + Text.count((double) outside, "reading")
                      + " of loops off the road."));
    }
    if (readings.stream().noneMatch(each -> each.count() > 0)) {
      return new TrafficState(
          List.of(first),
          grid,
          first.value(speeds.speed),
          new double[0],
          new double[0],
          model.roughness,
          report);
    }
    StateModel whole = startingAt.apply(first.value(speeds.speed));
    StateModel.Flow flow = whole.addFlow(data.ramps);
    Minimum found = solve(whole.scaledMinimizer());
    return new TrafficState(
        List.of(first, found),
        grid,
        found.value(whole.speed),
        found.value(flow.flow()),
        found.value(flow.curve()),
        model.roughness,
        report);
  }

  private Minimum solve(Minimizer minimizer) {
    return minimizer
        .minImprovement(stop.target())
        .maxIterations(stop.maxIterations())
        .timeLimit(StopRule.timeLeft())
        .progress(stop.listener())
        .solve();
  }

  private List<DetectorReading> readings() {
    return data.loops == null
        ? List.of()
        : data.loops
            .all()
            .filter(each -> each.position() >= from && each.position() <= to)
            .toList();
  }

  private double interval() {
    return data.loops == null ? 1 : data.loops.interval();
  }

  private Grid grid() {
    DoubleSummaryStatistics times =
        DoubleStream.concat(
                Arrays.stream(data.probes.time()),
                readings().stream()
                    .flatMapToDouble(
                        each -> DoubleStream.of(each.start(), each.start() + interval())))
            .summaryStatistics();
    if (times.getCount() == 0) {
      throw new InputException(
          "Nothing was observed on this road; add loops or probes, with positions in metres.");
    }
    return Grid.of(from, to, model.metres, times.getMin(), times.getMax(), model.seconds);
  }

  private StateEstimation with(Data otherData, Model otherModel) {
    return new StateEstimation(from, to, otherData, otherModel, stop);
  }
}
