package org.flowtensor.decompose.internal.cp;

/**
 * A tensor, unfolded along one mode, times the Khatri–Rao product of the other modes' factors. It
 * is nearly all the cost of CP.
 */
public interface Mttkrp {
  /**
   * A row of {@code rank} numbers for each position of the mode. Modes are asked for in order from
   * 0, and between two calls only the factor of the mode just asked for may change.
   */
  double[] product(double[][] factors, int rank, int mode);
}
