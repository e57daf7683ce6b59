package org.flowtensor.network;

import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.ToDoubleFunction;
import org.flowtensor.InputException;
import org.flowtensor.internal.Checks;
import org.jspecify.annotations.Nullable;

/**
 * Travellers who share a vehicle size, a view of cost and a set of roads. Immutable.
 *
 * <p>A class's cost on a link is {@code time + tollWeight × toll + distanceWeight × length}, in
 * minutes. The weights are the scenario's unless the class sets its own.
 */
public final class UserClass {
  private final String name;
  private final Demand demand;
  private final double carUnits;
  private final OptionalDouble tollWeight;
  private final OptionalDouble distanceWeight;
  private final @Nullable Links barred;
  private final ToDoubleFunction<Link> extraToll;

  private UserClass(
      String name,
      Demand demand,
      double carUnits,
      OptionalDouble tollWeight,
      OptionalDouble distanceWeight,
      @Nullable Links barred,
      ToDoubleFunction<Link> extraToll) {
    this.extraToll = extraToll;
    this.name = name;
    this.demand = demand;
    this.carUnits = carUnits;
    this.tollWeight = tollWeight;
    this.distanceWeight = distanceWeight;
    this.barred = barred;
  }

  /**
   * A class of cars that may use every link.
   *
   * @throws InputException if the name is blank
   */
  public static UserClass of(String name, Demand demand) {
    if (name.isBlank()) {
      throw new InputException("A class's name is blank; give it one, such as \"car\".");
    }
    return new UserClass(
        name, demand, 1, OptionalDouble.empty(), OptionalDouble.empty(), null, link -> 0);
  }

  /** The name, which labels the class in tables and on the axis {@code class}. */
  public String name() {
    return name;
  }

  /** A copy under another name. */
  public UserClass name(String other) {
    return new UserClass(
        of(other, demand).name, demand, carUnits, tollWeight, distanceWeight, barred, extraToll);
  }

  /** The trips, in vehicles. */
  public Demand demand() {
    return demand;
  }

  /** A copy with other trips. */
  public UserClass demand(Demand trips) {
    return new UserClass(name, trips, carUnits, tollWeight, distanceWeight, barred, extraToll);
  }

  /** How many cars one of its vehicles counts as; 1 by default. */
  public double carUnits() {
    return carUnits;
  }

  /**
   * A copy whose vehicles each count as this many cars.
   *
   * @throws InputException if the number is not positive and finite
   */
  public UserClass carUnits(double units) {
    return new UserClass(
        name,
        demand,
        Checks.positive("carUnits of class " + name, units),
        tollWeight,
        distanceWeight,
        barred,
        extraToll);
  }

  /**
   * A copy that values an hour at this much toll: its toll weight is 60 over that.
   *
   * @throws InputException if the number is not positive and finite
   */
  public UserClass valueOfTime(double tollPerHour) {
    return tollWeight(60 / Checks.positive("valueOfTime of class " + name, tollPerHour));
  }

  /**
   * A copy that feels a unit of toll as this many minutes.
   *
   * @throws InputException if the weight is negative or not finite
   */
  public UserClass tollWeight(double minutes) {
    return new UserClass(
        name,
        demand,
        carUnits,
        OptionalDouble.of(Checks.nonNegative("tollWeight of class " + name, minutes)),
        distanceWeight,
        barred,
        extraToll);
  }

  /**
   * A copy that feels a unit of length as this many minutes.
   *
   * @throws InputException if the weight is negative or not finite
   */
  public UserClass distanceWeight(double minutes) {
    return new UserClass(
        name,
        demand,
        carUnits,
        tollWeight,
        OptionalDouble.of(Checks.nonNegative("distanceWeight of class " + name, minutes)),
        barred,
        extraToll);
  }

  /** A copy that is also kept off these links. */
  public UserClass barredFrom(Links links) {
    return new UserClass(
        name,
        demand,
        carUnits,
        tollWeight,
        distanceWeight,
        barred == null ? links : barred.or(links),
        extraToll);
  }

  /**
   * A copy that pays this on top of each link's toll. A negative amount is a discount: {@code
   * extraToll(link -> -link.toll())} exempts the class. Slopes by the links' tolls hold the amount
   * fixed.
   */
  public UserClass extraToll(ToDoubleFunction<Link> amount) {
    return new UserClass(name, demand, carUnits, tollWeight, distanceWeight, barred, amount);
  }

  /**
   * What the class pays on a link: the link's toll plus its {@link #extraToll}, before any weight.
   */
  public double toll(Link link) {
    double extra = extraToll.applyAsDouble(link);
    return link.toll()
        + (extra == 0
            ? 0
            : Checks.finite("The extra toll of class " + name + " on " + link, extra));
  }

  /** Whether the class may use a link. */
  public boolean mayUse(Link link) {
    return barred == null || !barred.matches(link);
  }

  double extraTollOn(Link link) {
    return extraToll.applyAsDouble(link);
  }

  OptionalDouble ownTollWeight() {
    return tollWeight;
  }

  OptionalDouble ownDistanceWeight() {
    return distanceWeight;
  }

  Optional<Links> barred() {
    return Optional.ofNullable(barred);
  }

  @Override
  public String toString() {
    return name + ": " + demand;
  }
}
