package org.flowtensor.assign.internal.shift;

import org.flowtensor.assign.internal.PathSearch;

/** One way of moving flow among the paths known so far. */
interface Step {
  /**
   * Improves the path flows after a search.
   *
   * @param loading the link flows that the search saw, as {@link PathFlows#load} gives them
   * @return false if no move is possible
   */
  boolean improve(double[] loading, PathSearch.Gap gap);
}
