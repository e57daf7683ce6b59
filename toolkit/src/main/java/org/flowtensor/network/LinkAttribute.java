package org.flowtensor.network;

import java.util.Locale;

/** A number that every link has, and that an equilibrium can be differentiated by. */
public enum LinkAttribute {
  /** The capacity, in car units. */
  CAPACITY,
  /** The time on the empty link, in minutes. */
  FREE_FLOW_TIME,
  /** The performance function's {@code alpha}. */
  ALPHA,
  /** The performance function's {@code beta}. */
  BETA,
  /** The toll. It enters travellers' cost, but not the travel time. */
  TOLL,
  /** The car units that use the link whatever is assigned. */
  PRELOAD;

  double of(Link link) {
    return switch (this) {
      case CAPACITY -> link.capacity();
      case FREE_FLOW_TIME -> link.freeFlowTime();
      case ALPHA -> link.function().alpha();
      case BETA -> link.function().beta();
      case TOLL -> link.toll();
      case PRELOAD -> link.preload();
    };
  }

  Link set(Link link, double value) {
    PerformanceFunction function = link.function();
    return switch (this) {
      case CAPACITY -> link.capacity(value);
      case FREE_FLOW_TIME -> link.freeFlowTime(value);
      case ALPHA -> link.function(function.withParameters(value, function.beta()));
      case BETA -> link.function(function.withParameters(function.alpha(), value));
      case TOLL -> link.toll(value);
      case PRELOAD -> link.preload(value);
    };
  }

  /** Its name in a formula. No formula knows the toll, so derivatives by it are zero. */
  String variable() {
    return switch (this) {
      case CAPACITY -> "c";
      case FREE_FLOW_TIME -> "t0";
      default -> name().toLowerCase(Locale.ROOT);
    };
  }
}
