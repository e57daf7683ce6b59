/**
 * The paper's Fig. 5: generation, distribution, mode choice and assignment with feedback, on the
 * graph. Start from {@link org.flowtensor.pipeline.Pipeline}.
 */
@NullMarked
package org.flowtensor.pipeline;

import org.jspecify.annotations.NullMarked;
