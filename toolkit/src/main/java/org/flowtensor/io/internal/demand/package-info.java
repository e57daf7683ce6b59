/** Reads trips from lists and square tables, for a network of any format. */
@NullMarked
package org.flowtensor.io.internal.demand;

import org.jspecify.annotations.NullMarked;
