package org.flowtensor.network;

import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.display.Text;
import org.flowtensor.internal.formula.ScalarFunction;
import org.flowtensor.network.internal.Quadrature;
import org.jspecify.annotations.Nullable;

/**
 * How a link's travel time grows with its flow: the paper's φ.
 *
 * <p>It is a formula in the flow {@code x}, the link's free-flow time {@code t0} and capacity
 * {@code c}, and two parameters {@code alpha} and {@code beta}. Slopes are exact, by symbolic
 * differentiation. Integrals are closed forms for BPR, powers and polynomials, and adaptive
 * quadrature otherwise. A {@link Link} evaluates its function.
 */
public final class PerformanceFunction {
  private static final List<String> VARIABLES = List.of("x", "t0", "c", "alpha", "beta");
  private static final Form BPR =
      new Form(
          "t0 * (1 + alpha * (x / c)^beta)", "t0 * x * (1 + alpha / (beta + 1) * (x / c)^beta)");
  private static final Form POWER =
      new Form("t0 + alpha * x^beta", "t0 * x + alpha * x^(beta + 1) / (beta + 1)");
  private static final Form CONICAL =
      new Form(
          "t0 * (2 + sqrt((alpha * (1 - x / c))^2 + ((2 * alpha - 1) / (2 * alpha - 2))^2) - alpha"
              + " * (1 - x / c) - (2 * alpha - 1) / (2 * alpha - 2))",
          null);
  private static final Form AKCELIK =
      new Form(
          "t0 + 15 * beta * (x / c - 1 + sqrt((x / c - 1)^2 + 8 * alpha * x / c / c / beta))",
          null);

  private final Form form;
  private final double alpha;
  private final double beta;

  /** A formula with its derivatives, shared by all functions that differ only in parameters. */
  private static final class Form {
    final String text;
    final ScalarFunction time;
    final ScalarFunction slope;
    final @Nullable ScalarFunction integral;
    final String integralText;

    Form(String text, @Nullable String integral) {
      this.text = text;
      this.integralText = integral == null ? "" : integral;
      this.time = ScalarFunction.parse(text, VARIABLES);
      this.slope = time.derivative("x");
      this.integral = integral == null ? null : ScalarFunction.parse(integral, VARIABLES);
    }
  }

  private PerformanceFunction(Form form, double alpha, double beta) {
    this.form = form;
    this.alpha = alpha;
    this.beta = beta;
  }

  /**
   * The Bureau of Public Roads function, {@code t0 (1 + alpha (x/c)^beta)} (Eq. 5).
   *
   * @throws InputException if alpha or beta is negative or not finite
   */
  public static PerformanceFunction bpr(double alpha, double beta) {
    return new PerformanceFunction(BPR, 0, 0).withParameters(alpha, beta);
  }

  /**
   * Spiess's conical function (1990, doi:10.1287/trsc.24.2.153). It doubles the time at capacity,
   * where its slope is {@code alpha t0 / c}; {@code alpha} exceeds 1.
   *
   * @throws InputException unless alpha is finite and above 1
   */
  public static PerformanceFunction conical(double alpha) {
    return new PerformanceFunction(CONICAL, 0, 0).withParameters(alpha, 0);
  }

  /**
   * Akçelik's function (1991), for flows and capacities per hour. The delay parameter J is its
   * {@code alpha}, and the length of the period in hours its {@code beta}.
   *
   * @throws InputException if either is not positive and finite
   */
  public static PerformanceFunction akcelik(double delayParameter, double periodHours) {
    return new PerformanceFunction(AKCELIK, 0, 0).withParameters(delayParameter, periodHours);
  }

  /**
   * {@code t0 + alpha x^beta}, whatever the capacity. Pigou's road is {@code power(1, beta)}.
   *
   * @throws InputException if alpha or beta is negative or not finite
   */
  public static PerformanceFunction power(double alpha, double beta) {
    return new PerformanceFunction(POWER, 0, 0).withParameters(alpha, beta);
  }

  /**
   * {@code t0 + a1 x + a2 x² + …}, from the coefficients {@code a1, a2, …}.
   *
   * @throws InputException if a coefficient is negative or not finite
   */
  public static PerformanceFunction polynomial(double... coefficients) {
    var time = new StringBuilder("t0");
    var integral = new StringBuilder("t0 * x");
    for (int k = 1; k <= coefficients.length; k++) {
      String a = Text.exact(Checks.nonNegative("Coefficient " + k, coefficients[k - 1]));
      time.append(" + " + a + " * x" + (k == 1 ? "" : "^" + k));
      integral.append("+" + a + "*x^" + (k + 1) + "/" + (k + 1));
    }
    return new PerformanceFunction(new Form(time.toString(), integral.toString()), 0, 0);
  }

  /**
   * A function of your own, such as {@code "t0 * exp(x / c)"}. It may use {@code x}, {@code t0},
   * {@code c}, numbers, {@code + - * / ^}, {@code exp}, {@code log}, {@code sqrt}, {@code abs},
   * {@code min}, {@code max}, and comparisons, which are 0 or 1. It must be finite, not negative,
   * and never fall as flow grows.
   *
   * @throws InputException if the formula cannot be parsed, or uses alpha or beta
   */
  public static PerformanceFunction of(String formula) {
    var form = new Form(formula, null);
    if (form.time.uses("alpha") || form.time.uses("beta")) {
      throw new InputException(
          "Formula \""
              + formula
              + "\" uses alpha or beta; give their values with of(formula, alpha, beta).");
    }
    return new PerformanceFunction(form, 0, 0);
  }

  /**
   * A function of your own that also uses {@code alpha} and {@code beta}, so that they can be
   * fitted.
   */
  public static PerformanceFunction of(String formula, double alpha, double beta) {
    return of(formula, "", alpha, beta);
  }

  /** The integral is empty where no closed form is known. */
  static PerformanceFunction of(String formula, String integral, double alpha, double beta) {
    Form form =
        Stream.of(BPR, POWER, CONICAL, AKCELIK)
            .filter(known -> known.text.equals(formula))
            .findFirst()
            .orElseGet(() -> new Form(formula, integral.isEmpty() ? null : integral));
    return new PerformanceFunction(form, 0, 0).withParameters(alpha, beta);
  }

  /**
   * The same formula with other parameters.
   *
   * @throws InputException if one is negative or not finite, or is out of the range of the conical
   *     or Akçelik function
   */
  public PerformanceFunction withParameters(double alpha, double beta) {
    Checks.nonNegative("alpha", alpha);
    Checks.nonNegative("beta", beta);
    if (form == CONICAL && alpha <= 1) {
      throw new InputException(
          "The conical function's alpha is " + Text.exact(alpha) + "; it must exceed 1.");
    }
    if (form == AKCELIK) {
      Checks.positive("Akçelik's delay parameter", alpha);
      Checks.positive("Akçelik's period", beta);
    }
    return new PerformanceFunction(form, alpha, beta);
  }

  /** The formula, in the syntax of {@link #of(String)}. */
  public String formula() {
    return form.text;
  }

  String integralFormula() {
    return form.integralText;
  }

  /** The first parameter; 0 if the formula has none. */
  public double alpha() {
    return alpha;
  }

  /** The second parameter; 0 if the formula has none. */
  public double beta() {
    return beta;
  }

  /** Whether this is the BPR function, the only one that TNTP files can hold. */
  public boolean isBpr() {
    return form == BPR;
  }

  double time(Link link, double flow) {
    return at(form.time, link, flow);
  }

  double slope(Link link, double flow) {
    return at(form.slope, link, flow);
  }

  double curvature(Link link, double flow) {
    return at(form.slope.derivative("x"), link, flow);
  }

  double integral(Link link, double flow) {
    return form.integral != null
        ? at(form.integral, link, flow)
        : Quadrature.integral(x -> time(link, x), 0, flow);
  }

  double timeDerivative(Link link, double flow, String variable) {
    return at(form.time.derivative(variable), link, flow);
  }

  double slopeDerivative(Link link, double flow, String variable) {
    return at(form.slope.derivative(variable), link, flow);
  }

  private double at(ScalarFunction formula, Link link, double flow) {
    return formula.at(flow, link.freeFlowTime(), link.capacity(), alpha, beta);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof PerformanceFunction f
        && form.text.equals(f.form.text)
        && Double.compare(alpha, f.alpha) == 0
        && Double.compare(beta, f.beta) == 0;
  }

  @Override
  public int hashCode() {
    return Objects.hash(form.text, alpha, beta);
  }

  @Override
  public String toString() {
    return form.text
        .replaceAll("\\balpha\\b", Text.exact(alpha))
        .replaceAll("\\bbeta\\b", Text.exact(beta));
  }
}
