package org.flowtensor.graph;

import java.util.List;
import org.flowtensor.InputException;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Text;

/**
 * An unknown vector, with a name, starting values and optional bounds. Immutable: set the bounds
 * before you build on it.
 */
public final class Parameter extends Expr {
  final double[] start;
  final double[] lower;
  final double[] upper;

  private Parameter(String name, double[] start, double[] lower, double[] upper) {
    super(
        name,
        "parameter",
        start.length,
        (inputs, earlier) -> Operation.step(start, List.of()),
        List.of());
    this.start = start;
    this.lower = lower;
    this.upper = upper;
    for (int i = 0; i < start.length; i++) {
      if (!(Double.isFinite(start[i]) && lower[i] <= start[i] && start[i] <= upper[i])) {
        throw new InputException(
            "Entry "
                + i
                + " of parameter '"
                + name
                + "' starts at "
                + Text.exact(start[i])
                + "; it must be finite and lie between its bounds, "
                + Text.exact(lower[i])
                + " and "
                + Text.exact(upper[i])
                + ".");
      }
    }
  }

  /** A parameter with no bounds. */
  public static Parameter of(String name, double... start) {
    if (name.isBlank()) {
      throw new InputException("A parameter's name is blank; give it one.");
    }
    return new Parameter(
        name,
        start.clone(),
        Vectors.filled(start.length, Double.NEGATIVE_INFINITY),
        Vectors.filled(start.length, Double.POSITIVE_INFINITY));
  }

  /** A new parameter with a lower bound: one for all entries, or one for each. */
  public Parameter atLeast(double... bound) {
    return new Parameter(name(), start, spread(bound), upper);
  }

  /** A new parameter with an upper bound: one for all entries, or one for each. */
  public Parameter atMost(double... bound) {
    return new Parameter(name(), start, lower, spread(bound));
  }

  /** A new parameter with both bounds. */
  public Parameter between(double least, double most) {
    return atLeast(least).atMost(most);
  }

  private double[] spread(double[] bound) {
    return Vectors.spread("The bound", bound, size(), "entries of " + this);
  }
}
