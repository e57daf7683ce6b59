package org.flowtensor.chain;

/** The six layers of a flow chain, in the order in which they are computed (Eq. 11). */
public enum Layer {
  /** f_OD: each OD pair's trips, in vehicles. */
  OD_FLOW,
  /** f_P: each path's flow, in vehicles. */
  PATH_FLOW,
  /** f_L: each link's flow, in car units. */
  LINK_FLOW,
  /** t_L: each link's travel time, in minutes. */
  LINK_TIME,
  /** t_P: each path's travel time, in minutes. */
  PATH_TIME,
  /** t_OD: the mean time of each OD pair's trips, in minutes. */
  OD_TIME
}
