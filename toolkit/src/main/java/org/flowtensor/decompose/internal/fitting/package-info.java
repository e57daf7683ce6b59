/** What all decompositions share: settings, checks of the tensor, and runs from several starts. */
@NullMarked
package org.flowtensor.decompose.internal.fitting;

import org.jspecify.annotations.NullMarked;
