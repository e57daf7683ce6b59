package org.flowtensor.choice.internal.model;

import org.flowtensor.InputException;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.display.Text;

/** A parameter of a choice model. It is fixed if its bounds meet. */
public record Coefficient(String name, double start, double lower, double upper) {
  public Coefficient {
    if (name.isBlank()) {
      throw new InputException("A parameter's name is blank; give it one.");
    }
    Checks.finite("The value of " + name, start);
    if (!(lower <= start && start <= upper)) {
      throw new InputException(
          "The bounds of "
              + name
              + ", "
              + Text.exact(lower)
              + " and "
              + Text.exact(upper)
              + ", hold no value; give the lower one first.");
    }
  }

  public static Coefficient of(String name, double start) {
    return new Coefficient(name, start, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
  }

  /** With the start moved inside the bounds. */
  public Coefficient between(double least, double most) {
    double inside = start < least ? least : start > most ? most : start;
    return new Coefficient(name, inside, least, most);
  }

  public Coefficient fixedAt(double value) {
    return new Coefficient(name, value, value, value);
  }

  public boolean isFixed() {
    return lower == upper;
  }
}
