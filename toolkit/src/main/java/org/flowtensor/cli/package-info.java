/**
 * The command {@code ftt}. Its flags, JSON keys and exit codes are the interface; its classes are
 * not.
 */
@NullMarked
package org.flowtensor.cli;

import org.jspecify.annotations.NullMarked;
