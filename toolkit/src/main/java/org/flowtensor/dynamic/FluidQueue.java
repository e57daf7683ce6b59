package org.flowtensor.dynamic;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.apache.commons.math3.analysis.polynomials.PolynomialFunction;
import org.apache.commons.math3.analysis.solvers.LaguerreSolver;
import org.apache.commons.math3.complex.Complex;
import org.flowtensor.InputException;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Card;
import org.flowtensor.internal.display.Summarised;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.internal.display.Text;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.Table;

/**
 * A queue at a bottleneck that discharges at a constant rate, with arrivals that are a polynomial
 * in time (Newell 1982; Cheng et al. 2022). It starts at time 0. Any one unit of time may be used.
 * Immutable.
 */
public final class FluidQueue extends Summarised {
  private final PolynomialFunction queue;
  private final double duration;
  private final double discharge;

  private FluidQueue(PolynomialFunction excess, double duration, double discharge) {
    queue = integral(excess);
    this.duration = Checks.nonNegative("The duration", duration);
    this.discharge = Checks.positive("The discharge rate", discharge);
    double least = extremes(excess).map(excess::value).min().orElse(0) + discharge;
    if (least < -1e-9 * discharge) {
      throw new InputException(
          "The arrival rate falls to "
              + Text.number(least)
              + ", below 0. Lower gamma, or raise the discharge rate.");
    }
  }

  /**
   * Arrivals exceed the discharge by {@code γ t (2P/3 − t)}, for a duration P. The discharge is in
   * vehicles per unit of time.
   *
   * @throws InputException if gamma or the duration is negative, the discharge is not positive, or
   *     the arrival rate would fall below 0
   */
  public static FluidQueue quadratic(double gamma, double duration, double discharge) {
    Checks.nonNegative("gamma", gamma);
    return new FluidQueue(
        new PolynomialFunction(new double[] {0, gamma * 2 * duration / 3, -gamma}),
        duration,
        discharge);
  }

  /**
   * Arrivals exceed the discharge by {@code γ t (t − mP) (t − rP)}, with r such that the queue
   * clears at P.
   *
   * @param peak m, the share of the duration after which the queue is longest: from 1/2, under 2/3
   * @throws InputException if the peak is outside that range, and as for {@link #quadratic}
   */
  public static FluidQueue cubic(double gamma, double duration, double peak, double discharge) {
    Checks.nonNegative("gamma", gamma);
    if (!(peak >= 0.5 && peak < 2.0 / 3)) {
      throw new InputException(
          "The peak is at "
              + Text.exact(peak)
              + " of the duration; it must be at least 1/2 and under 2/3.");
    }
    double first = peak * duration;
    double second = (3 - 4 * peak) / (4 - 6 * peak) * duration;
    return new FluidQueue(
        new PolynomialFunction(
            new double[] {0, gamma * first * second, -gamma * (first + second), gamma}),
        duration,
        discharge);
  }

  /**
   * Arrivals of {@code a0 + a1 t + a2 t² + …}. It lasts until the queue first clears.
   *
   * @throws InputException if no queue starts at time 0, it never clears, or the arrival rate falls
   *     below 0 before it does
   */
  public static FluidQueue polynomial(double discharge, double... arrivals) {
    Checks.atLeast("The number of coefficients", arrivals.length, 1);
    Arrays.stream(arrivals).forEach(a -> Checks.finite("A coefficient", a));
    PolynomialFunction excess =
        new PolynomialFunction(arrivals).subtract(new PolynomialFunction(new double[] {discharge}));
    double[] terms =
        Arrays.stream(integral(excess).getCoefficients()).dropWhile(a -> a == 0).toArray();
    if (terms.length == 0 || terms[0] < 0) {
      throw new InputException(
          "No queue starts at time 0, since arrivals do not exceed the discharge there. Move the"
              + " origin of time.");
    }
    return new FluidQueue(
        excess,
        roots(new PolynomialFunction(terms))
            .filter(t -> t > 0)
            .min()
            .orElseThrow(
                () ->
                    new InputException(
                        "The queue never clears. Let the arrivals fall below the discharge rate.")),
        discharge);
  }

  private static PolynomialFunction integral(PolynomialFunction rate) {
    double[] a = rate.getCoefficients();
    return new PolynomialFunction(Vectors.of(a.length + 1, k -> k == 0 ? 0 : a[k - 1] / k));
  }

  /** The real ones. A double root has a small imaginary part from rounding. */
  private static DoubleStream roots(PolynomialFunction function) {
    return function.degree() == 0
        ? DoubleStream.empty()
        : Stream.of(
                new LaguerreSolver(1e-15, 1e-15)
                    .solveAllComplex(function.getCoefficients(), 0, 10_000))
            .filter(root -> Math.abs(root.getImaginary()) <= 1e-6 * root.abs())
            .mapToDouble(Complex::getReal);
  }

  private DoubleStream extremes(PolynomialFunction function) {
    return DoubleStream.concat(
        DoubleStream.of(0, duration),
        roots(function.polynomialDerivative()).filter(t -> t > 0 && t < duration));
  }

  /** The time from the queue's start until it clears, in the caller's unit of time. */
  public double duration() {
    return duration;
  }

  /** The vehicles that pass while the queue lasts: the discharge rate times the duration. */
  public double vehicles() {
    return discharge * duration;
  }

  /** The vehicles that have arrived by a time within the duration. */
  public double arrivals(double time) {
    return discharge * Math.max(0, Math.min(duration, time)) + length(time);
  }

  /** The vehicles in the queue at a time; 0 before it starts and after it clears. */
  public double length(double time) {
    return Checks.finite("The time", time) > 0 && time < duration
        ? Math.max(0, queue.value(time))
        : 0;
  }

  /** The wait of a vehicle that arrives at a time: the queue's length over the discharge rate. */
  public double delay(double time) {
    return length(time) / discharge;
  }

  /** The most vehicles in the queue. */
  public double longest() {
    return extremes(queue).map(this::length).max().orElse(0);
  }

  /** The integral of the queue's length, in vehicles times the unit of time. */
  public double totalDelay() {
    return integral(queue).value(duration);
  }

  /** The total delay over the vehicles that pass, in the unit of time; 0 if the duration is 0. */
  public double meanDelay() {
    return duration == 0 ? 0 : totalDelay() / vehicles();
  }

  /**
   * At 101 times: {@code time}, the cumulative {@code arrivals} and {@code departures}, {@code
   * queue} and {@code delay}.
   */
  public Table table() {
    double[] time = Vectors.of(101, i -> duration * i / 100);
    return Table.create(
        "queue",
        DoubleColumn.create("time", time),
        Tables.numbers("arrivals", time.length, i -> arrivals(time[i])),
        Tables.numbers("departures", time.length, i -> discharge * time[i]),
        Tables.numbers("queue", time.length, i -> length(time[i])),
        Tables.numbers("delay", time.length, i -> delay(time[i])));
  }

  @Override
  protected Card card() {
    return new Card("Fluid queue")
        .row("duration", duration)
        .row("vehicles", vehicles())
        .row("longest queue", longest())
        .row("total delay", totalDelay())
        .row("mean delay", meanDelay());
  }
}
