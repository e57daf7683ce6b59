/** Dense and sparse tensors with named axes and labels, and tensors in CP form. */
@NullMarked
package org.flowtensor.tensor;

import org.jspecify.annotations.NullMarked;
