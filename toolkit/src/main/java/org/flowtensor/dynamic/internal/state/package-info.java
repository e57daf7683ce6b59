/** Records of detectors and probes, and the model of the traffic state that is fitted to them. */
@NullMarked
package org.flowtensor.dynamic.internal.state;

import org.jspecify.annotations.NullMarked;
