package org.flowtensor.coordinate.internal.seats;

import org.flowtensor.assign.internal.Loading;

/** The riders, the vehicles on each link, and whether those can carry them. */
public record SeatFlows(Loading riders, double[] vehicles, boolean feasible) {}
