/** Reads the flat columns of Parquet files, with Apache's decoders and without Hadoop. */
@NullMarked
package org.flowtensor.io.internal.parquet;

import org.jspecify.annotations.NullMarked;
