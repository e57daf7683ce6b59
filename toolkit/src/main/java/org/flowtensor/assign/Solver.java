package org.flowtensor.assign;

/** The method that moves flow between paths. All stop on the same true gap. */
public enum Solver {
  /** Newton shifts between each pair's paths. The default, and by far the fastest. */
  GRADIENT_PROJECTION("gradient projection"),
  /** Steps towards the all-or-nothing loading. Slow below a gap of about 1e-4. */
  FRANK_WOLFE("Frank–Wolfe"),
  /** Frank–Wolfe with each step conjugate to the last two. Slow below about 1e-7. */
  BICONJUGATE_FRANK_WOLFE("bi-conjugate Frank–Wolfe");

  final String label;

  Solver(String label) {
    this.label = label;
  }
}
