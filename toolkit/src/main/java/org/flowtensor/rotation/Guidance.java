package org.flowtensor.rotation;

/** What it means to be on duty. */
public enum Guidance {
  /**
   * The paper's Eq. 24: those on duty take the system optimum's paths, in its shares, and the rest
   * keep the user equilibrium's. Nobody responds, so it is no equilibrium.
   */
  BLEND,
  /**
   * Those on duty follow marginal cost, and the rest re-route. It can be worse than no guidance.
   */
  MARGINAL,
  /**
   * Their routes are chosen to lower the total time, by its gradient through the others'
   * equilibrium. It finds a local optimum, and is never worse than no guidance.
   */
  LEADER
}
