/** Reads and writes TNTP files. */
@NullMarked
package org.flowtensor.io.internal.tntp;

import org.jspecify.annotations.NullMarked;
