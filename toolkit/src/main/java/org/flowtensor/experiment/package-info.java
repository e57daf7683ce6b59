/** Sweeps: one run for each combination of some settings, on all cores, into one table. */
@NullMarked
package org.flowtensor.experiment;

import org.jspecify.annotations.NullMarked;
