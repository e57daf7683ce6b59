package org.flowtensor.io.internal.text;

import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;

/** A stretch of a day, in minutes from midnight. One that runs past midnight ends after 1,440. */
public record Span(double start, double end) {
  public static final double DAY = 24 * 60;
  private static final String TIME = "(\\d\\d?):?(\\d\\d)(?::\\d\\d)?";
  private static final Pattern RANGE = Pattern.compile(TIME + " *(?:_|-|–|to) *" + TIME);
  private static final Pattern MOMENT = Pattern.compile("(?:.*[ T])?" + TIME);

  /** From text such as 0700_0800 or 7:00-7:15. */
  public static Optional<Span> parse(String text) {
    Matcher found = RANGE.matcher(text.strip());
    return found.matches()
        ? Optional.of(between(minutes(found, 1), minutes(found, 3)))
            .filter(span -> span.minutes() > 0 && span.start < 2 * DAY)
        : Optional.empty();
  }

  public static Span between(double start, double end) {
    return new Span(start, end < start ? end + DAY : end);
  }

  /** The minute of a time such as 7:15, which may follow a date; NaN if it is none. */
  public static double moment(String text) {
    Matcher found = MOMENT.matcher(text.strip());
    return found.matches() ? minutes(found, 1) : Double.NaN;
  }

  private static double minutes(Matcher found, int group) {
    return 60.0 * Integer.parseInt(found.group(group)) + Integer.parseInt(found.group(group + 1));
  }

  public double minutes() {
    return end - start;
  }

  /** The minutes that both have, on any day. */
  public double shared(Span other) {
    return DoubleStream.of(-DAY, 0, DAY)
        .map(
            shift ->
                Math.max(
                    0, Math.min(end, other.end + shift) - Math.max(start, other.start + shift)))
        .sum();
  }

  @Override
  public String toString() {
    return String.format(
        Locale.ROOT,
        "%02d%02d_%02d%02d",
        Math.round(start) / 60,
        Math.round(start) % 60,
        Math.round(end > DAY ? end - DAY : end) / 60,
        Math.round(end) % 60);
  }
}
