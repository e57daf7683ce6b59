/**
 * Equilibria: {@link org.flowtensor.assign.Assignment} finds one, and {@link
 * org.flowtensor.assign.Equilibrium} holds it.
 */
@NullMarked
package org.flowtensor.assign;

import org.jspecify.annotations.NullMarked;
