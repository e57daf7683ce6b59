/** Index arithmetic on tensors. Not part of the API. */
@NullMarked
package org.flowtensor.tensor.internal;

import org.jspecify.annotations.NullMarked;
