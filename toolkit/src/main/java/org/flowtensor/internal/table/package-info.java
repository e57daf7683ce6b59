/** Reads values and times from a user's table. */
@NullMarked
package org.flowtensor.internal.table;

import org.jspecify.annotations.NullMarked;
