package org.flowtensor.network.internal;

import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegrator;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegratorFactory;

/** Integrates by Gauss–Legendre rules, halving an interval until its halves agree with it. */
public final class Quadrature {
  private static final GaussIntegrator RULE = new GaussIntegratorFactory().legendre(7);
  private static final int MIN_DEPTH = 3;
  private static final int MAX_DEPTH = 40;

  private Quadrature() {}

  public static double integral(DoubleUnaryOperator f, double from, double to) {
    double rough = rule(f, from, to);
    return refine(f, from, to, rough, 1e-14 * Math.abs(rough), 0);
  }

  private static double refine(
      DoubleUnaryOperator f, double from, double to, double whole, double tolerance, int depth) {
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
