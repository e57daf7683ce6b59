/** Text files and CSV tables, with errors that name the file, the line and the column. */
@NullMarked
package org.flowtensor.io.internal.text;

import org.jspecify.annotations.NullMarked;
