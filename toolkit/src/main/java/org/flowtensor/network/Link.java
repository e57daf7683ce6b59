package org.flowtensor.network;

import java.util.List;
import java.util.function.BiFunction;
import org.flowtensor.InputException;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Ids;
import org.flowtensor.network.internal.Wkt;
import org.jspecify.annotations.Nullable;

/**
 * A one-way road. It is immutable: each method that takes a value returns a changed copy.
 *
 * <pre>{@code
 * Link.of(1, 2).freeFlowTime(6).capacity(1800)
 * }</pre>
 *
 * <p>The free-flow time must be given. Without a capacity the link never fills; without a function
 * it follows BPR with 0.15 and 4.
 */
public final class Link {
  private static final PerformanceFunction STANDARD = PerformanceFunction.bpr(0.15, 4);

  private final String from;
  private final String to;
  private final Labels labels;
  private final double freeFlowTime;
  private final double capacity;
  private final double length;
  private final double toll;
  private final double preload;
  private final PerformanceFunction function;

  private record Labels(String id, String name, String type, String geometry) {}

  private Link(
      String from,
      String to,
      Labels labels,
      double freeFlowTime,
      double capacity,
      double length,
      double toll,
      double preload,
      PerformanceFunction function) {
    this.from = from;
    this.to = to;
    this.labels = labels;
    this.freeFlowTime = freeFlowTime;
    this.capacity = capacity;
    this.length = length;
    this.toll = toll;
    this.preload = preload;
    this.function = function;
  }

  /**
   * A link from one node to another, by their ids. It has no length, toll or preload, and an
   * infinite capacity.
   */
  public static Link of(String from, String to) {
    return new Link(
        Ids.of(from),
        Ids.of(to),
        new Labels("", "", "", ""),
        Double.NaN,
        Double.POSITIVE_INFINITY,
        0,
        0,
        0,
        STANDARD);
  }

  /** A link between two numbered nodes. */
  public static Link of(long from, long to) {
    return of(Long.toString(from), Long.toString(to));
  }

  /** The id of the node where it starts. */
  public String from() {
    return from;
  }

  /** The id of the node where it ends. */
  public String to() {
    return to;
  }

  /** The id. A network numbers the links that come without one. Ids may repeat. */
  public String id() {
    return labels.id;
  }

  /** A copy with this id. */
  public Link id(String id) {
    return with(new Labels(Ids.of(id), name(), type(), geometry()));
  }

  /** The name, such as a street's; may be empty. */
  public String name() {
    return labels.name;
  }

  /** A copy with this name. */
  public Link name(String name) {
    return with(new Labels(id(), name, type(), geometry()));
  }

  /** The kind of road; may be empty. */
  public String type() {
    return labels.type;
  }

  /** A copy of this kind of road. */
  public Link type(String type) {
    return with(new Labels(id(), name(), type, geometry()));
  }

  /** The shape as a WKT {@code LINESTRING}; empty for a straight line. */
  public String geometry() {
    return labels.geometry;
  }

  /** A copy with this shape. */
  public Link geometry(String wkt) {
    return with(new Labels(id(), name(), type(), wkt));
  }

  /** The time on the empty link, in minutes; NaN until it is set. */
  public double freeFlowTime() {
    return freeFlowTime;
  }

  /**
   * A copy with this free-flow time, in minutes. Zero is allowed.
   *
   * @throws InputException if it is negative or not finite
   */
  public Link freeFlowTime(double minutes) {
    return with(
        checked("free-flow time", minutes, Checks::nonNegative), capacity, length, toll, preload);
  }

  /** The capacity of the whole link for the period, in car units, or infinity if none was set. */
  public double capacity() {
    return capacity;
  }

  /**
   * A copy with this capacity, in car units for the period. It may be infinite.
   *
   * @throws InputException unless it is positive
   */
  public Link capacity(double carUnits) {
    double value =
        carUnits == Double.POSITIVE_INFINITY
            ? carUnits
            : checked("capacity", carUnits, Checks::positive);
    return with(freeFlowTime, value, length, toll, preload);
  }

  /** The length: kilometres when read from GMNS, and as written when read from TNTP. */
  public double length() {
    return length;
  }

  /**
   * A copy with this length; 0 by default. {@link Scenario#distanceWeight()} turns it into minutes.
   *
   * @throws InputException if it is negative or not finite
   */
  public Link length(double length) {
    return with(
        freeFlowTime, capacity, checked("length", length, Checks::nonNegative), toll, preload);
  }

  /**
   * The toll, in any unit of money; 0 by default. {@link Scenario#tollWeight()} turns it into
   * minutes.
   */
  public double toll() {
    return toll;
  }

  /**
   * A copy with this toll. A negative toll is a subsidy; it may not make the link's cost negative.
   *
   * @throws InputException if it is not finite
   */
  public Link toll(double toll) {
    return with(freeFlowTime, capacity, length, checked("toll", toll, Checks::finite), preload);
  }

  /**
   * The car units that use the link whatever is assigned, such as buses. They are no part of its
   * flow.
   */
  public double preload() {
    return preload;
  }

  /**
   * A copy with this preload, in car units; 0 by default. The link's time is then that of the flow
   * and the preload together.
   *
   * @throws InputException if it is negative or not finite
   */
  public Link preload(double carUnits) {
    return with(
        freeFlowTime, capacity, length, toll, checked("preload", carUnits, Checks::nonNegative));
  }

  /** How its time grows with its flow; BPR with 0.15 and 4 by default. */
  public PerformanceFunction function() {
    return function;
  }

  /** A copy with this performance function. */
  public Link function(PerformanceFunction function) {
    return new Link(from, to, labels, freeFlowTime, capacity, length, toll, preload, function);
  }

  /** The same road in the opposite direction, with the same id and attributes. */
  public Link reversed() {
    return new Link(
        to,
        from,
        new Labels(id(), name(), type(), Wkt.reversed(geometry())),
        freeFlowTime,
        capacity,
        length,
        toll,
        preload,
        function);
  }

  /** The travel time φ(x) in minutes, at a flow in car units. The preload is added to that flow. */
  public double time(double flow) {
    return function.time(this, flow + preload);
  }

  /** The slope φ′(x) (Eq. 20), in minutes per car unit. */
  public double slope(double flow) {
    return function.slope(this, flow + preload);
  }

  /** The second derivative φ″(x), in minutes per car unit squared. */
  public double curvature(double flow) {
    return function.curvature(this, flow + preload);
  }

  /**
   * The integral of the time from 0 to a flow, in car units × minutes: the link's term of Eq. 8.
   */
  public double integral(double flow) {
    return function.integral(this, flow + preload)
        - (preload == 0 ? 0 : function.integral(this, preload));
  }

  /** What one more car adds to everyone's time, φ(x) + x φ′(x), in minutes. */
  public double marginalCost(double flow) {
    return time(flow) + (flow == 0 ? 0 : flow * slope(flow));
  }

  /** The derivative of {@link #time} by an attribute, at a fixed flow. */
  public double timeDerivative(LinkAttribute attribute, double flow) {
    return attribute == LinkAttribute.PRELOAD
        ? slope(flow)
        : function.timeDerivative(this, flow + preload, attribute.variable());
  }

  /** The derivative of {@link #slope} by an attribute, at a fixed flow. */
  public double slopeDerivative(LinkAttribute attribute, double flow) {
    return attribute == LinkAttribute.PRELOAD
        ? curvature(flow)
        : function.slopeDerivative(this, flow + preload, attribute.variable());
  }

  private Link with(
      double minutes, double carUnits, double distance, double charge, double background) {
    return new Link(from, to, labels, minutes, carUnits, distance, charge, background, function);
  }

  private Link with(Labels changed) {
    return new Link(from, to, changed, freeFlowTime, capacity, length, toll, preload, function);
  }

  private double checked(String what, double value, BiFunction<String, Double, Double> check) {
    try {
      return check.apply(what, value);
    } catch (InputException e) {
      throw new InputException("On " + this + ", " + e.getMessage(), e);
    }
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Link link && fields().equals(link.fields());
  }

  @Override
  public int hashCode() {
    return fields().hashCode();
  }

  private List<Object> fields() {
    return List.of(from, to, labels, freeFlowTime, capacity, length, toll, preload, function);
  }

  @Override
  public String toString() {
    return "link " + (id().isEmpty() ? "" : id() + " ") + "(" + from + "→" + to + ")";
  }
}
