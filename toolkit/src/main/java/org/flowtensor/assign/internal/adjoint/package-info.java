/** Derivatives of an equilibrium, with travellers re-routing. */
@NullMarked
package org.flowtensor.assign.internal.adjoint;

import org.jspecify.annotations.NullMarked;
