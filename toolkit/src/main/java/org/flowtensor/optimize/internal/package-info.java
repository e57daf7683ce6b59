/** Machinery for writing iterative methods. Not part of the public API. */
@NullMarked
package org.flowtensor.optimize.internal;

import org.jspecify.annotations.NullMarked;
