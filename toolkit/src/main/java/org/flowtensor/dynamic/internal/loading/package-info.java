/** The dynamic network loading, and the swapping of routes over it. */
@NullMarked
package org.flowtensor.dynamic.internal.loading;

import org.jspecify.annotations.NullMarked;
