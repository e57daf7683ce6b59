/** Keeps results as named arrays, apart from any file format. */
@NullMarked
package org.flowtensor.internal.store;

import org.jspecify.annotations.NullMarked;
