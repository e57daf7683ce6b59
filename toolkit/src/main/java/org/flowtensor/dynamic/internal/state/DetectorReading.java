package org.flowtensor.dynamic.internal.state;

/** One interval at one detector. A count or speed that is missing is NaN. */
public record DetectorReading(
    String detector, double start, double count, double speed, double lanes, double position) {}
