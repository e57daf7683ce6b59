/** What iterative methods share: stop rules, progress, and the shape of a result. */
@NullMarked
package org.flowtensor.optimize;

import org.jspecify.annotations.NullMarked;
