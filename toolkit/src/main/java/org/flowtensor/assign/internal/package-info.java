/** The equilibrium solver as a step of other methods. Not part of the API. */
@NullMarked
package org.flowtensor.assign.internal;

import org.jspecify.annotations.NullMarked;
