/**
 * The glue between the jar and a Jupyter kernel, and the checks that notebooks make on the paper.
 */
@NullMarked
package org.flowtensor.notebook;

import org.jspecify.annotations.NullMarked;
