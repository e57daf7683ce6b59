/** Sweeps on an Apache Spark cluster. */
@NullMarked
package org.flowtensor.spark;

import org.jspecify.annotations.NullMarked;
