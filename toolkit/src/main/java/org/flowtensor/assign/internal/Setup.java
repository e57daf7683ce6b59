package org.flowtensor.assign.internal;

import java.util.List;
import org.flowtensor.assign.Solver;
import org.flowtensor.optimize.internal.StopRule;

/**
 * Which equilibrium is sought, and how.
 *
 * @param guided the classes that follow the marginal cost while the others do not
 */
public record Setup(
    Solver solver,
    boolean systemOptimum,
    List<String> guided,
    Logit logit,
    StopRule stop,
    int threads) {}
