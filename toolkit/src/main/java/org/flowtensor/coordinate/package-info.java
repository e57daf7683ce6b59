/**
 * ADMM applied (section 4): passengers with vehicles, requests with a fleet, demand with supply,
 * and learning with flow.
 */
@NullMarked
package org.flowtensor.coordinate;

import org.jspecify.annotations.NullMarked;
