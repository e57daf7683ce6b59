/** CP by alternating least squares and by Poisson likelihood, with their kernels. */
@NullMarked
package org.flowtensor.decompose.internal.cp;

import org.jspecify.annotations.NullMarked;
