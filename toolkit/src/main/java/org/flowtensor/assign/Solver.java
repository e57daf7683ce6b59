package org.flowtensor.assign;

/** The method that moves flow between paths. All stop on the same true gap. */
public enum Solver {
  /** Newton shifts between each pair's paths. The default, and by far the fastest. */
  GRADIENT_PROJECTION("gradient projection"),
  /** Steps towards the all-or-nothing loading. Slow below a gap of about 1e-4. */
  FRANK_WOLFE("Frank–Wolfe"),
  /** Frank–Wolfe with each step conjugate to the last two. Slow below about 1e-5. */
  BICONJUGATE_FRANK_WOLFE("bi-conjugate Frank–Wolfe"),
  /** Beckmann's sum on the chain's graph, under L-BFGS-B. */
  BECKMANN_LBFGS("Beckmann, L-BFGS-B"),
  /** Beckmann's sum on the chain's graph, under Adam. */
  BECKMANN_ADAM("Beckmann, Adam"),
  /**
   * A gap function, flow × (cost − least cost)², on the chain's graph under L-BFGS-B. It is not
   * convex, and slow below a gap of about 1e-4.
   */
  GAP_FUNCTION_LBFGS("gap function, L-BFGS-B"),
  /** The same gap function under Adam. */
  GAP_FUNCTION_ADAM("gap function, Adam");

  final String label;

  Solver(String label) {
    this.label = label;
  }
}
