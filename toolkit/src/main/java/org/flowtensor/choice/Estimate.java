package org.flowtensor.choice;

import org.flowtensor.internal.display.Text;

/**
 * An estimated number.
 *
 * @param value the estimate
 * @param standardError the classical error, from the exact Hessian
 * @param robustError the sandwich error, which also holds if the model is wrong
 */
public record Estimate(double value, double standardError, double robustError) {
  @Override
  public String toString() {
    return Text.number(value)
        + " (s.e. "
        + Text.number(standardError)
        + ", robust "
        + Text.number(robustError)
        + ")";
  }
}
