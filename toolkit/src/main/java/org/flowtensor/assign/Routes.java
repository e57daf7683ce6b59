package org.flowtensor.assign;

import org.jspecify.annotations.Nullable;

/**
 * What a finished solver leaves behind. Nothing changes it afterwards.
 *
 * @param odCost each pair's least cost
 * @param searchOrder see {@link PathSearch#order}
 */
record Routes(PathFlows state, double[] odCost, int[] @Nullable [] searchOrder) {}
