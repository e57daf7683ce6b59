/** The dynamic equilibrium of routes and departure times, and its slopes. */
@NullMarked
package org.flowtensor.dynamic.internal.equilibrium;

import org.jspecify.annotations.NullMarked;
