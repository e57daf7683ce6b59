/** A choice model's specification, its sample, and its formulas on that sample. */
@NullMarked
package org.flowtensor.choice.internal.model;

import org.jspecify.annotations.NullMarked;
