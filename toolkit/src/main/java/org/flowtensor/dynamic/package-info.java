/**
 * Time as an axis: fluid queues, dynamic loading and equilibrium, and the traffic state from
 * detectors. Start from {@link org.flowtensor.dynamic.DynamicAssignment}.
 */
@NullMarked
package org.flowtensor.dynamic;

import org.jspecify.annotations.NullMarked;
