/** Plumbing shared by all packages. Not part of the public API. */
@NullMarked
package org.flowtensor.internal;

import org.jspecify.annotations.NullMarked;
