/** Fitting demand to what was observed on the network. */
@NullMarked
package org.flowtensor.estimate;

import org.jspecify.annotations.NullMarked;
