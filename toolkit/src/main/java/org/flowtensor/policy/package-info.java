/**
 * Decisions made through the equilibrium: hard capacities, tolls, added capacity, and links that do
 * harm.
 */
@NullMarked
package org.flowtensor.policy;

import org.jspecify.annotations.NullMarked;
