/**
 * Low-rank models of tensors: CP, Tucker, tensor train and tensor ring; and filling in missing
 * cells.
 */
@NullMarked
package org.flowtensor.decompose;

import org.jspecify.annotations.NullMarked;
