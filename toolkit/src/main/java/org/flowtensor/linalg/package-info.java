/** Sparse matrices and their products. */
@NullMarked
package org.flowtensor.linalg;

import org.jspecify.annotations.NullMarked;
