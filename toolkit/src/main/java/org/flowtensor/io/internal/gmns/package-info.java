/** Reads and writes GMNS folders and their route files. */
@NullMarked
package org.flowtensor.io.internal.gmns;

import org.jspecify.annotations.NullMarked;
