package org.flowtensor.plot;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.internal.display.Text;

/**
 * One axis of a chart: its range, and ticks at round values. A logarithmic axis works in powers of
 * ten.
 */
record Scale(double low, double high, boolean log, double leastStep) {
  Scale(double low, double high, boolean log) {
    this(low, high, log, 0);
  }

  record Tick(double position, String label) {}

  /** A range that holds the values with a little room around them. */
  static Scale around(DoubleStream values, boolean log) {
    double[] all = values.filter(Double::isFinite).toArray();
    var range =
        Arrays.stream(all).map(value -> log ? Math.log10(value) : value).summaryStatistics();
    double spread = range.getMax() - range.getMin();
    double size = Math.max(Math.abs(range.getMax()), Math.abs(range.getMin()));
    double margin = spread > 1e-9 * size ? 0.04 * spread : log || size == 0 ? 0.5 : 0.1 * size;
    boolean counts = spread > 2 && Arrays.stream(all).allMatch(value -> value == Math.rint(value));
    return new Scale(range.getMin() - margin, range.getMax() + margin, log, counts ? 1 : 0);
  }

  /** Where a value lies in the axis's own units. */
  double position(double value) {
    return log ? Math.log10(value) : value;
  }

  /** How far along the axis a position is, from 0 to 1. */
  double share(double position) {
    return (position - low) / (high - low);
  }

  /** At most about {@code room} ticks. */
  List<Tick> ticks(double wanted) {
    double room = Math.max(2, wanted);
    List<Tick> ticks = new ArrayList<>();
    if (log && high - low < 2.2) {
      List<Tick> plain =
          high - low < 0.8
              ? new Scale(Math.pow(10, low), Math.pow(10, high), false).ticks(room)
              : oneTwoFive();
      return plain.stream()
          .map(tick -> new Tick(Math.log10(tick.position), tick.label))
          .filter(tick -> tick.position >= low && tick.position <= high)
          .toList();
    }
    double step = Theme.roundDown(2.2 * (high - low) / room);
    step = Math.max(log ? 1 : leastStep, step);
    for (long k = (long) Math.ceil(low / step - 1e-9); k * step <= high + 1e-9 * step; k++) {
      ticks.add(new Tick(k * step, log ? powerOfTen(Math.round(k * step)) : label(k * step, step)));
    }
    return ticks;
  }

  /** Ticks that are close for their size get every digit that parts them, and years no comma. */
  private String label(double value, double step) {
    if (step >= 1 && low > 1800 && high < 2200) {
      return Long.toString(Math.round(value));
    }
    return step < 1e-3 * Math.abs(value)
        ? String.format(
            Locale.ROOT,
            "%,." + Math.max(0, (int) -Math.floor(Math.log10(step) + 1e-9)) + "f",
            value)
        : Text.number(value);
  }

  private List<Tick> oneTwoFive() {
    return IntStream.rangeClosed((int) Math.floor(low), (int) Math.ceil(high))
        .boxed()
        .flatMap(decade -> Stream.of(1, 2, 5).map(digit -> digit * Math.pow(10, decade)))
        .map(value -> new Tick(value, Text.number(value)))
        .toList();
  }

  private static String powerOfTen(long exponent) {
    return exponent == 0
        ? "1"
        : exponent == 1
            ? "10"
            : Long.toString(exponent)
                .chars()
                .mapToObj(c -> c == '-' ? "⁻" : "⁰¹²³⁴⁵⁶⁷⁸⁹".substring(c - '0', c - '0' + 1))
                .collect(Collectors.joining("", "10", ""));
  }

  /** Evenly spaced labels from the first, as many as fit side by side in a width. */
  static List<Tick> spaced(List<String> labels, double width) {
    IntFunction<String> shown =
        k ->
            Lettering.shortened(
                labels.get(k), Lettering.SMALL, Math.max(70, width / labels.size() - 12));
    double widest =
        IntStream.range(0, 100)
            .mapToDouble(
                k ->
                    Lettering.width(
                        shown.apply((int) ((labels.size() - 1L) * k / 99)), Lettering.SMALL))
            .max()
            .orElse(0);
    int every = (int) Math.ceil(labels.size() * (widest + 8) / Math.max(1, width));
    return IntStream.range(0, (labels.size() + every - 1) / every)
        .mapToObj(k -> new Tick((double) k * every, shown.apply(k * every)))
        .toList();
  }

  static List<String> labels(List<Tick> ticks) {
    return ticks.stream().map(Tick::label).toList();
  }
}
