/**
 * What the kernel and {@code ftt run} do with cells: split them, word their errors, look up their
 * names.
 */
@NullMarked
package org.flowtensor.notebook.internal;

import org.jspecify.annotations.NullMarked;
