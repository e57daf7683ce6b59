/** Forecasts of many seasonal series at once. */
@NullMarked
package org.flowtensor.decompose.internal.forecast;

import org.jspecify.annotations.NullMarked;
