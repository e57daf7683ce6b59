/** Tours for requests with time windows, and the linear program over them. */
@NullMarked
package org.flowtensor.coordinate.internal.tours;

import org.jspecify.annotations.NullMarked;
