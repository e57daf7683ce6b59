package org.flowtensor.optimize.internal;

import java.util.function.BiFunction;

/** The working side of an optimizer, kept out of its public face. */
public abstract class DescentMethod {
  private final String name;
  final BiFunction<BoundedProblem, double[], Descent> factory;

  protected DescentMethod(String name, BiFunction<BoundedProblem, double[], Descent> factory) {
    this.name = name;
    this.factory = factory;
  }

  @Override
  public final String toString() {
    return name;
  }
}
