/** Ids, integrals, and shortest paths over primitive arrays. Not part of the public API. */
@NullMarked
package org.flowtensor.network.internal;

import org.jspecify.annotations.NullMarked;
