/**
 * The classes behind the model interfaces, which the file reader also makes. Not part of the API.
 */
@NullMarked
package org.flowtensor.decompose.internal;

import org.jspecify.annotations.NullMarked;
