/**
 * Roads and trips: links with their performance functions, zones, demand by class, and the
 * immutable {@link org.flowtensor.network.Scenario} that holds them. Times are minutes throughout.
 */
@NullMarked
package org.flowtensor.network;

import org.jspecify.annotations.NullMarked;
