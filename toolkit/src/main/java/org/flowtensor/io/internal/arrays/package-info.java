/**
 * Formats of arrays (NumPy, MATLAB, OMX, FROSTT and long CSV), and how tensors and models are
 * stored in them.
 */
@NullMarked
package org.flowtensor.io.internal.arrays;

import org.jspecify.annotations.NullMarked;
