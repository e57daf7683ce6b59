/**
 * Deterministic equilibria: one loop of column generation, and the steps that shift flow between
 * paths.
 */
@NullMarked
package org.flowtensor.assign.internal.shift;

import org.jspecify.annotations.NullMarked;
