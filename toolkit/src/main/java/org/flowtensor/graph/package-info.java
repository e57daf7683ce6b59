/**
 * Reverse-mode differentiation over vectors. Write a loss as an {@link org.flowtensor.graph.Expr}
 * of {@link org.flowtensor.graph.Parameter}s, then evaluate, check or minimise it.
 */
@NullMarked
package org.flowtensor.graph;

import org.jspecify.annotations.NullMarked;
