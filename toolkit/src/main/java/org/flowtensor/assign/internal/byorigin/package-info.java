/** The equilibrium of a region, with flows kept by origin and not by path. */
@NullMarked
package org.flowtensor.assign.internal.byorigin;

import org.jspecify.annotations.NullMarked;
