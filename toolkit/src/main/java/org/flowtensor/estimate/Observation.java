package org.flowtensor.estimate;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Ids;
import org.flowtensor.internal.display.Text;
import org.flowtensor.network.Links;
import org.flowtensor.tensor.Tensor;
import org.flowtensor.tensor.internal.Shape;

/**
 * One measured number that an estimate should match. Immutable: each setting returns a copy.
 *
 * <p>A value that is negative or not finite throws {@link InputException}. Links and zones are
 * looked up when an estimation is solved.
 */
public final class Observation {
  final Kind kind;
  final Links links;
  final List<String> zones;
  final double value;
  final double deviation;
  final boolean ceiling;
  final Origin origin;

  /**
   * Where and when it was measured; each is empty if unknown. A label of a tensor's axis {@code
   * link} tells apart links that share an id. The place is in words, for a choice of links that was
   * stored.
   */
  record Origin(String source, String detector, String period, String linkLabel, String place) {}

  enum Kind {
    COUNT,
    LINK_TIME,
    OD_TIME,
    PRODUCTION,
    ATTRACTION,
    SHARE
  }

  Observation(
      Kind kind,
      Links links,
      List<String> zones,
      double value,
      double deviation,
      boolean ceiling,
      Origin origin) {
    this.kind = kind;
    this.links = links;
    this.zones = zones;
    this.value = value;
    this.deviation = deviation;
    this.ceiling = ceiling;
    this.origin = origin;
  }

  private static Observation of(Kind kind, Links links, double value, String... zones) {
    Checks.nonNegative("The observed value", value);
    double deviation =
        kind == Kind.LINK_TIME || kind == Kind.OD_TIME
            ? Math.max(0.05, 0.05 * value)
            : kind == Kind.SHARE ? 0.02 : Math.sqrt(Math.max(25, value));
    return new Observation(
        kind,
        links,
        Stream.of(zones).map(Ids::of).toList(),
        value,
        deviation,
        false,
        new Origin("", "", "", "", ""));
  }

  /** The vehicles on the chosen links together: one link, parallel ones, or a screen line. */
  public static Observation count(Links links, double vehicles) {
    return of(Kind.COUNT, links, vehicles);
  }

  /**
   * A count for each cell of a tensor that is not missing. It has the axis {@code link}, with link
   * ids for labels, and may have {@code period}.
   *
   * @throws InputException if it has any other axis, or all counts of a period are missing
   */
  public static List<Observation> counts(Tensor vehicles) {
    var shape = new Shape(vehicles.axes());
    String[] known = shape.has("period") ? new String[] {"period", "link"} : new String[] {"link"};
    if (shape.others(known).length > 0) {
      throw new InputException(
          "The counts are "
              + shape
              + ", but only 'link' and 'period' can be honoured. Select one label of any other"
              + " axis, take the mean over it, or merge it into 'period'.");
    }
    double[] values = vehicles.reorder(known).values();
    List<String> periods = shape.has("period") ? vehicles.axis("period").labels() : List.of("");
    int links = vehicles.axis("link").size();
    for (int p = 0; p < periods.size(); p++) {
      if (Arrays.stream(values, p * links, (p + 1) * links).allMatch(Double::isNaN)) {
        throw new InputException(
            "Every count"
                + (shape.has("period") ? " of period '" + periods.get(p) + "'" : "")
                + " is missing. Select the periods that have some.");
      }
    }
    return IntStream.range(0, values.length)
        .filter(cell -> !Double.isNaN(values[cell]))
        .mapToObj(
            cell -> {
              String link = vehicles.axis("link").label(cell % links);
              return count(Links.id(link), values[cell])
                  .with(
                      new Origin("The tensor of counts", "", periods.get(cell / links), link, ""));
            })
        .toList();
  }

  /** The travel time on one link, in minutes. */
  public static Observation linkTime(Links link, double minutes) {
    return of(Kind.LINK_TIME, link, minutes);
  }

  /** The mean travel time from one zone to another, in minutes. */
  public static Observation odTime(String origin, String destination, double minutes) {
    return of(Kind.OD_TIME, Links.all(), minutes, origin, destination);
  }

  /** The trips that leave a zone for other zones. */
  public static Observation production(String zone, double trips) {
    return of(Kind.PRODUCTION, Links.all(), trips, zone);
  }

  /**
   * The share of a zone's trips that go to another, as phone records show it.
   *
   * @throws InputException if the share is not between 0 and 1
   */
  public static Observation share(String origin, String destination, double share) {
    return of(
        Kind.SHARE, Links.all(), Checks.share("The observed share", share), origin, destination);
  }

  /** The trips that reach a zone from other zones. */
  public static Observation attraction(String zone, double trips) {
    return of(Kind.ATTRACTION, Links.all(), trips, zone);
  }

  /**
   * The standard deviation of its error, in its own unit. By default the square root of a count or
   * total, at least 5; 5% of a time, at least 0.05 minutes; or 0.02 for a share.
   *
   * @throws InputException if it is not positive and finite
   */
  public Observation deviation(double standardDeviation) {
    return new Observation(
        kind,
        links,
        zones,
        value,
        Checks.positive("The deviation", standardDeviation),
        ceiling,
        origin);
  }

  /** Makes the value a ceiling: anything under it fits. */
  public Observation asCeiling() {
    return new Observation(kind, links, zones, value, deviation, true, origin);
  }

  /** Where it came from, such as a file and line, for errors. */
  public Observation source(String place) {
    return with(new Origin(place, origin.detector, origin.period, origin.linkLabel, origin.place));
  }

  /** The device that measured it. Cross-validation keeps one detector's observations together. */
  public Observation detector(String id) {
    return with(new Origin(origin.source, id, origin.period, origin.linkLabel, origin.place));
  }

  /**
   * The period that it was measured in, such as "am". {@link OdEstimation} finds a demand for each.
   */
  public Observation period(String label) {
    return with(new Origin(origin.source, origin.detector, label, origin.linkLabel, origin.place));
  }

  private Observation with(Origin changed) {
    return new Observation(kind, links, zones, value, deviation, ceiling, changed);
  }

  /** The error of a modelled value. One under a ceiling has none. */
  double error(double modelled) {
    return ceiling ? Math.max(0, modelled - value) : modelled - value;
  }

  String kindName() {
    return kind.name().toLowerCase(Locale.ROOT);
  }

  String place() {
    return !origin.place.isEmpty()
        ? origin.place
        : zones.isEmpty() ? "link " + links : "zone " + String.join(" to ", zones);
  }

  @Override
  public String toString() {
    return kindName()
        + " "
        + (ceiling ? "≤ " : "")
        + Text.number(value)
        + " at "
        + place()
        + (origin.period.isEmpty() ? "" : " in period " + origin.period);
  }
}
