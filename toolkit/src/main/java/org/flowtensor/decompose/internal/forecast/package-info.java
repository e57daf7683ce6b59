/** Forecasts of many seasonal series at once, and models that follow a stream. */
@NullMarked
package org.flowtensor.decompose.internal.forecast;

import org.jspecify.annotations.NullMarked;
