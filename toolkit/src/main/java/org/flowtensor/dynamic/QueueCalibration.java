package org.flowtensor.dynamic;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.stat.descriptive.rank.Percentile;
import org.flowtensor.InputException;
import org.flowtensor.dynamic.internal.state.DetectorReading;
import org.flowtensor.dynamic.internal.state.SpeedDensityNode;
import org.flowtensor.graph.Expr;
import org.flowtensor.graph.Minimizer;
import org.flowtensor.graph.Minimum;
import org.flowtensor.graph.Parameter;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Text;
import org.flowtensor.internal.table.Timestamps;
import org.flowtensor.optimize.ProgressListener;
import org.flowtensor.optimize.internal.StopRule;

/**
 * Fits a {@link QueueVdf} to each detector's days, as Zhou et al. (2022,
 * doi:10.1016/j.multra.2022.100017) do. It is immutable: each setting returns a new one.
 *
 * <p>A speed-density curve fitted to the highest tenth of the densities at each whole speed gives
 * the capacity and the cut-off speed. A day's queue is the unbroken run of smoothed speeds under
 * the cut-off, around the lowest. Days that last over a standard deviation more than the mean are
 * dropped, and the two power laws are fitted to the mean of the days of each duration.
 */
public final class QueueCalibration {
  private final DetectorData data;
  private final double highestSpeed;
  private final int smoothing;
  private final StopRule stop;

  private QueueCalibration(DetectorData data, double highestSpeed, int smoothing, StopRule stop) {
    this.stop = stop;
    this.data = data;
    this.highestSpeed = highestSpeed;
    this.smoothing = smoothing;
  }

  /** A calibration on speeds in miles or kilometres an hour. */
  public static QueueCalibration of(DetectorData data) {
    return new QueueCalibration(
        data,
        Double.POSITIVE_INFINITY,
        (int) Math.max(1, Math.round(75 * 60 / data.interval())),
        StopRule.of(1e-9, 1000));
  }

  /**
   * Only slower readings shape the speed-density curve. The free speed is then at most this. It is
   * in the unit of the data; by default there is no limit.
   */
  public QueueCalibration speedLimit(double speed) {
    return new QueueCalibration(data, Checks.positive("The speed limit", speed), smoothing, stop);
  }

  /**
   * A speed is replaced by the mean of so many readings, up to its own; 75 minutes' worth by
   * default.
   */
  public QueueCalibration smoothing(int readings) {
    return new QueueCalibration(
        data, highestSpeed, Checks.atLeast("The smoothing", readings, 1), stop);
  }

  /** Who hears of the progress, in place of the default listener. */
  public QueueCalibration progress(ProgressListener listener) {
    return new QueueCalibration(data, highestSpeed, smoothing, stop.withListener(listener));
  }

  /** Ends the run with the first iteration that finishes after this time. */
  public QueueCalibration timeLimit(Duration limit) {
    return new QueueCalibration(data, highestSpeed, smoothing, stop.withTimeLimit(limit));
  }

  /** The most threads to use; all cores by default. It changes no bit of the result. */
  public QueueCalibration threads(int count) {
    return new QueueCalibration(data, highestSpeed, smoothing, stop.withThreads(count));
  }

  /**
   * Fits a speed-density curve and the two power laws for each detector, by least squares.
   *
   * @throws InputException if a detector has fewer than five different whole speeds, or its queues
   *     fewer than three different durations
   */
  public QueueFit fit() {
    return stop.within(this::run);
  }

  private QueueFit run() {
    Map<String, QueueFit.Site> sites = new LinkedHashMap<>();
    data.readings.forEach(
        (id, all) -> {
          try {
            sites.put(
                id,
                site(
                    all.stream()
                        .filter(each -> !Double.isNaN(each.count() + each.speed()))
                        .toList()));
          } catch (InputException e) {
            throw new InputException("Detector " + id + ": " + e.getMessage(), e);
          }
        });
    return new QueueFit(sites, data.notes());
  }

  private QueueFit.Site site(List<DetectorReading> readings) {
    List<Minimum> fits = new ArrayList<>();
    SpeedDensity curve =
        curve(readings.stream().filter(each -> each.speed() <= highestSpeed).toList(), fits);
    List<QueueFit.Day> days =
        DetectorData.days(readings).stream().map(day -> day(day, curve)).toList();
    double[] hours =
        days.stream()
            .mapToDouble(QueueFit.Day::duration)
            .filter(duration -> duration > 0)
            .toArray();
    double longest = StatUtils.mean(hours) + Math.sqrt(StatUtils.variance(hours));
    Collection<List<QueueFit.Day>> groups =
        days.stream()
            .filter(day -> day.duration() > 0 && day.duration() <= longest)
            .collect(
                Collectors.groupingBy(QueueFit.Day::duration, TreeMap::new, Collectors.toList()))
            .values();
    if (groups.size() < 3) {
      throw new InputException(
          "its queues have only "
              + Text.count(groups.size(), "different duration")
              + ", and a fit needs three. Give more congested days, or leave it out with"
              + " without(id).");
    }
    Function<ToDoubleFunction<QueueFit.Day>, double[]> mean =
        value ->
            groups.stream()
                .mapToDouble(group -> group.stream().mapToDouble(value).average().orElseThrow())
                .toArray();
    double[] duration = mean.apply(QueueFit.Day::duration);
    double[] length = powerLaw(mean.apply(QueueFit.Day::demand), duration, fits);
    double[] depth =
        powerLaw(
            duration,
            mean.apply(day -> QueueVdf.CUT_OFF * curve.freeSpeed() / day.lowestSpeed() - 1),
            fits);
    return new QueueFit.Site(
        curve,
        new QueueVdf(length[0], length[1], depth[0], depth[1]),
        days,
        longest,
        fits.stream().allMatch(Minimum::converged));
  }

  private SpeedDensity curve(List<DetectorReading> readings, List<Minimum> fits) {
    Collection<List<DetectorReading>> bins =
        readings.stream()
            .filter(each -> each.speed() < highestSpeed)
            .collect(
                Collectors.groupingBy(
                    each -> Math.floor(each.speed()), TreeMap::new, Collectors.toList()))
            .values();
    if (bins.size() < 5) {
      throw new InputException(
          "its speeds take only "
              + Text.count(bins.size(), "whole value")
              + ". Give speeds per hour, from free flow to congestion.");
    }
    double[] speed =
        bins.stream()
            .mapToDouble(
                bin -> bin.stream().mapToDouble(DetectorReading::speed).average().orElseThrow())
            .toArray();
    double[] density =
        bins.stream()
            .map(
                bin ->
                    bin.stream()
                        .mapToDouble(
                            each ->
                                each.count() / each.lanes() * 3600 / data.interval() / each.speed())
                        .toArray())
            .mapToDouble(
                own -> {
                  double high = percentile(own, 90);
                  return Arrays.stream(own).filter(k -> k >= high).average().orElse(high);
                })
            .toArray();
    double[] all = readings.stream().mapToDouble(DetectorReading::speed).toArray();
    Parameter free =
        Parameter.of("vf", StatUtils.max(all)).between(percentile(all, 95), StatUtils.max(all));
    Parameter critical = Parameter.of("kc", percentile(density, 25)).atLeast(1e-6);
    Parameter shape = Parameter.of("m", 4).between(0.1, 100);
    Minimum found =
        minimum(
            SpeedDensityNode.of(Expr.constant(density), free, critical, shape).minus(speed), fits);
    return new SpeedDensity(found.value(free)[0], found.value(critical)[0], found.value(shape)[0]);
  }

  private static double percentile(double[] values, double percent) {
    return new Percentile()
        .withEstimationType(Percentile.EstimationType.R_7)
        .evaluate(values, percent);
  }

  private QueueFit.Day day(List<DetectorReading> day, SpeedDensity curve) {
    double[] speed =
        Vectors.of(
            day.size(),
            i ->
                day.subList(Math.max(0, i + 1 - smoothing), i + 1).stream()
                    .mapToDouble(DetectorReading::speed)
                    .average()
                    .orElseThrow());
    // A speed at the cut-off is no queue, whichever way its mean was rounded.
    double cutOff = QueueVdf.CUT_OFF * curve.freeSpeed() * (1 - 1e-12);
    double lowest = StatUtils.min(speed);
    int from =
        IntStream.range(0, speed.length).filter(i -> speed[i] == lowest).findFirst().orElseThrow();
    int to = from;
    while (to < speed.length && speed[to] < cutOff) {
      to++;
    }
    while (to > from && from > 0 && speed[from - 1] < cutOff) {
      from--;
    }
    double vehicles =
        day.subList(from, to).stream().mapToDouble(each -> each.count() / each.lanes()).sum();
    return new QueueFit.Day(
        (long) Math.floor(day.get(0).start() / Timestamps.DAY),
        (to - from) * data.interval() / 3600,
        vehicles / curve.capacity(),
        lowest);
  }

  /** The factor and the power. */
  private double[] powerLaw(double[] x, double[] y, List<Minimum> fits) {
    Parameter law = Parameter.of("law", 1, 1).between(1e-9, 1e3);
    return minimum(Expr.constant(x).pow(law.slice(1, 2)).times(law.slice(0, 1)).minus(y), fits)
        .value(law);
  }

  private Minimum minimum(Expr residuals, List<Minimum> fits) {
    fits.add(
        Minimizer.of(residuals.square().sum())
            .tolerance(stop.target())
            .timeLimit(StopRule.timeLeft())
            .progress(stop.listener())
            .solve());
    return fits.get(fits.size() - 1);
  }
}
