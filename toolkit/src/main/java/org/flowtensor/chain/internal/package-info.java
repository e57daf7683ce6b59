/** What the chain shares with the solvers. Not part of the public API. */
@NullMarked
package org.flowtensor.chain.internal;

import org.jspecify.annotations.NullMarked;
