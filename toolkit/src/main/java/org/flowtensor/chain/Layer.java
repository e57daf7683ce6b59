package org.flowtensor.chain;

/** The six layers of a flow chain, in the order in which they are computed (Eq. 11). */
public enum Layer {
  /** f_OD. */
  OD_FLOW,
  /** f_P. */
  PATH_FLOW,
  /** f_L. */
  LINK_FLOW,
  /** t_L. */
  LINK_TIME,
  /** t_P. */
  PATH_TIME,
  /** t_OD. */
  OD_TIME
}
