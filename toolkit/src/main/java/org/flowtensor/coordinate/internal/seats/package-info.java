/** Passengers and vehicles as flows: the blocks of ADMM, circulations and rounding. */
@NullMarked
package org.flowtensor.coordinate.internal.seats;

import org.jspecify.annotations.NullMarked;
