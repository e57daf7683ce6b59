/** What the library's own nodes are made of. Not part of the API. */
@NullMarked
package org.flowtensor.graph.internal;

import org.jspecify.annotations.NullMarked;
