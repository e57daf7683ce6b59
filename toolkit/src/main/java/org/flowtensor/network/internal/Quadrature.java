package org.flowtensor.network.internal;

import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegrator;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegratorFactory;
import org.flowtensor.internal.Workers;

/** Integrates by Gauss–Legendre rules, halving an interval until its halves agree with it. */
public final class Quadrature {
  private static final GaussIntegrator RULE = new GaussIntegratorFactory().legendre(7);
  private static final int MIN_DEPTH = 3;
  private static final int MAX_DEPTH = 40;

  private Quadrature() {}

  public static double integral(DoubleUnaryOperator f, double from, double to) {
    double rough = rule(f, from, to);
    // The rule may miss a rise at the very end, and then know nothing of the integral's size.
    double size = Math.max(Math.abs(rough), Math.abs(f.applyAsDouble(to) * (to - from)) / 16);
    return refine(f, from, to, rough, 1e-14 * (Double.isFinite(size) ? size : Math.abs(rough)), 0);
  }

  private static double refine(
      DoubleUnaryOperator f, double from, double to, double whole, double tolerance, int depth) {
    if (depth % 8 == 7) {
      Workers.checkInterrupt();
    }
    double middle = (from + to) / 2;
    double left = rule(f, from, middle);
    double right = rule(f, middle, to);
    boolean differs = Math.abs(left + right - whole) > Math.max(tolerance, 1e-14 * Math.abs(whole));
    if (depth == MAX_DEPTH || (depth >= MIN_DEPTH && !differs)) {
      return left + right;
    }
    return refine(f, from, middle, left, tolerance, depth + 1)
        + refine(f, middle, to, right, tolerance, depth + 1);
  }

  private static double rule(DoubleUnaryOperator f, double from, double to) {
    double half = (to - from) / 2;
    return half * RULE.integrate(u -> f.applyAsDouble(from + half * (u + 1)));
  }
}
