package org.flowtensor.estimate;

import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Ids;
import org.flowtensor.internal.display.Text;
import org.flowtensor.network.Links;

/** One measured number that an estimate should match. Immutable: each setting returns a copy. */
public final class Observation {
  final Kind kind;
  final Links links;
  final List<String> zones;
  final double value;
  final double deviation;
  final boolean ceiling;
  final String source;
  final String detector;

  enum Kind {
    COUNT,
    LINK_TIME,
    OD_TIME,
    PRODUCTION,
    ATTRACTION,
    SHARE
  }

  private Observation(
      Kind kind,
      Links links,
      List<String> zones,
      double value,
      double deviation,
      boolean ceiling,
      String source,
      String detector) {
    this.detector = detector;
    this.kind = kind;
    this.links = links;
    this.zones = zones;
    this.value = value;
    this.deviation = deviation;
    this.ceiling = ceiling;
    this.source = source;
  }

  private static Observation of(Kind kind, Links links, double value, String... zones) {
    Checks.nonNegative("The observed value", value);
    double deviation =
        kind == Kind.LINK_TIME || kind == Kind.OD_TIME
            ? Math.max(0.05, 0.05 * value)
            : kind == Kind.SHARE ? 0.02 : Math.sqrt(Math.max(25, value));
    return new Observation(
        kind, links, Stream.of(zones).map(Ids::of).toList(), value, deviation, false, "", "");
  }

  /** The vehicles on the chosen links together: one link, parallel ones, or a screen line. */
  public static Observation count(Links links, double vehicles) {
    return of(Kind.COUNT, links, vehicles);
  }

  /** The travel time on one link. */
  public static Observation linkTime(Links link, double minutes) {
    return of(Kind.LINK_TIME, link, minutes);
  }

  /** The mean travel time from one zone to another. */
  public static Observation odTime(String origin, String destination, double minutes) {
    return of(Kind.OD_TIME, Links.all(), minutes, origin, destination);
  }

  /** The trips that leave a zone for other zones. */
  public static Observation production(String zone, double trips) {
    return of(Kind.PRODUCTION, Links.all(), trips, zone);
  }

  /** The share of a zone's trips that go to another, as phone records show it. */
  public static Observation share(String origin, String destination, double share) {
    return of(
        Kind.SHARE, Links.all(), Checks.share("The observed share", share), origin, destination);
  }

  /** The trips that reach a zone from other zones. */
  public static Observation attraction(String zone, double trips) {
    return of(Kind.ATTRACTION, Links.all(), trips, zone);
  }

  /**
   * How far off it may well be, in its own unit. By default the square root of a count or total, at
   * least 5; 5% of a time, at least 0.05 minutes; or 0.02 for a share.
   */
  public Observation deviation(double standardDeviation) {
    return new Observation(
        kind,
        links,
        zones,
        value,
        Checks.positive("The deviation", standardDeviation),
        ceiling,
        source,
        detector);
  }

  /** Makes the value a ceiling: anything under it fits. */
  public Observation asCeiling() {
    return new Observation(kind, links, zones, value, deviation, true, source, detector);
  }

  /** Where it came from, such as a file and line, for errors. */
  public Observation source(String place) {
    return new Observation(kind, links, zones, value, deviation, ceiling, place, detector);
  }

  /** The device that measured it. Cross-validation keeps one detector's observations together. */
  public Observation detector(String id) {
    return new Observation(kind, links, zones, value, deviation, ceiling, source, id);
  }

  /** The error of a modelled value. One under a ceiling has none. */
  double error(double modelled) {
    return ceiling ? Math.max(0, modelled - value) : modelled - value;
  }

  String kindName() {
    return kind.name().toLowerCase(Locale.ROOT);
  }

  String place() {
    return zones.isEmpty() ? "link " + links : "zone " + String.join(" to ", zones);
  }

  @Override
  public String toString() {
    return kindName() + " " + (ceiling ? "≤ " : "") + Text.number(value) + " at " + place();
  }
}
