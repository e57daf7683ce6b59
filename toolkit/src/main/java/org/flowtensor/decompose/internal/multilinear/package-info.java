/** Methods on unfoldings: Tucker, the tensor ring, and completion by shrinking singular values. */
@NullMarked
package org.flowtensor.decompose.internal.multilinear;

import org.jspecify.annotations.NullMarked;
