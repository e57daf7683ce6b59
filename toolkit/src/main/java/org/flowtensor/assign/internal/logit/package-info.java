/** The logit equilibrium on a fixed set of paths. */
@NullMarked
package org.flowtensor.assign.internal.logit;

import org.jspecify.annotations.NullMarked;
