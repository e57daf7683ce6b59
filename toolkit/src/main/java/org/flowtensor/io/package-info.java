/** Reading and writing files, and the catalog of public data. */
@NullMarked
package org.flowtensor.io;

import org.jspecify.annotations.NullMarked;
