/** The two types that every other package shares: the error for bad input, and rich display. */
@NullMarked
package org.flowtensor;

import org.jspecify.annotations.NullMarked;
