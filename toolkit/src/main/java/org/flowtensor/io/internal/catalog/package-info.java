/** The catalog of public data sets, their cache, and the recipes that load them. */
@NullMarked
package org.flowtensor.io.internal.catalog;

import org.jspecify.annotations.NullMarked;
