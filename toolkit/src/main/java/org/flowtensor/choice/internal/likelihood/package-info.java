/** Sums a log-likelihood over rows and draws, and maximises it. */
@NullMarked
package org.flowtensor.choice.internal.likelihood;

import org.jspecify.annotations.NullMarked;
