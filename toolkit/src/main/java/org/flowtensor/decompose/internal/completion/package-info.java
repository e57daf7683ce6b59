/** The methods that fill in a tensor's missing cells, and the trial that chooses among them. */
@NullMarked
package org.flowtensor.decompose.internal.completion;

import org.jspecify.annotations.NullMarked;
