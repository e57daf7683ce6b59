/**
 * Figures fit for a paper: maps, charts and heat maps in one colour-blind-safe theme. Start from
 * {@link org.flowtensor.plot.Plots}.
 */
@NullMarked
package org.flowtensor.plot;

import org.jspecify.annotations.NullMarked;
