/** What the kernel and {@code ftt run} both do to keep JShell from losing values in silence. */
@NullMarked
package org.flowtensor.internal.shell;

import org.jspecify.annotations.NullMarked;
