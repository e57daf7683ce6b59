/**
 * What the readers and writers of several formats share. Each format has a package under this one.
 * Not part of the API.
 */
@NullMarked
package org.flowtensor.io.internal;

import org.jspecify.annotations.NullMarked;
