package org.flowtensor.coordinate.internal.seats;

import org.flowtensor.admm.Block;
import org.flowtensor.assign.internal.Loading;

/** The answer of an assignment as a block of ADMM. */
public record LoadedAssignment(double[] shared, double objective, boolean solved, Loading loading)
    implements Block.Answer {}
