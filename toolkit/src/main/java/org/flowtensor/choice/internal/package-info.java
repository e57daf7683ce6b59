/** Formulas over the columns of a table. Not part of the public API. */
@NullMarked
package org.flowtensor.choice.internal;

import org.jspecify.annotations.NullMarked;
