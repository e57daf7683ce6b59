/** The path flows of greatest entropy among those that give an equilibrium's link flows. */
@NullMarked
package org.flowtensor.assign.internal.likely;

import org.jspecify.annotations.NullMarked;
