/** Numerical kernels. Not part of the public API. */
@NullMarked
package org.flowtensor.linalg.internal;

import org.jspecify.annotations.NullMarked;
