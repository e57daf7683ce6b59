package org.flowtensor.decompose.internal;

import java.util.List;
import org.flowtensor.optimize.internal.Run;

/** What a model says of the fit that made it. */
public record FitReport(String method, Run run, double relativeError, List<String> warnings) {}
