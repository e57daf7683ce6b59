package org.flowtensor.dynamic.internal.loading;

import java.util.List;
import org.flowtensor.chain.FlowChain;
import org.flowtensor.internal.Workers;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.internal.Scenery;
import org.flowtensor.optimize.internal.StopRule;
import org.flowtensor.tensor.Tensor;
import org.jspecify.annotations.Nullable;

/**
 * The settings of a dynamic assignment. Changed only between being copied and being handed to a new
 * one.
 */
public final class DynamicSettings {
  public final Scenario scenario;
  public double interval;
  public double[] profile = {1};
  public @Nullable Tensor demand;
  public @Nullable FlowChain start;
  public double capacityPeriod;
  public double step = 0.25;
  public boolean stepIsSet;

  /** Per minute; infinite unless routes are chosen by a logit among fixed paths. */
  public double theta = Double.POSITIVE_INFINITY;

  public double routeInterval = 1;
  public double horizon = Double.POSITIVE_INFINITY;
  public boolean spillback = true;
  public double waveSpeed = 0.25;
  public List<Roads.Incident> incidents = List.of();
  public Timetable exits = Timetable.NONE;
  public Timetable tolls = Timetable.NONE;
  public Schedule schedule = Schedule.NONE;
  public int threads = Workers.available();
  public StopRule stop = StopRule.of(0.01, 200);

  public DynamicSettings(Scenario scenario) {
    this.scenario = scenario;
    interval = 60 * Scenery.stated(scenario.network()).hours();
    capacityPeriod = interval;
  }

  public DynamicSettings copy() {
    return on(scenario);
  }

  /** A copy for another scenario of the same links and pairs. */
  public DynamicSettings on(Scenario other) {
    var copy = new DynamicSettings(other);
    copy.exits = exits;
    copy.tolls = tolls;
    copy.schedule = schedule;
    copy.interval = interval;
    copy.profile = profile;
    copy.demand = demand;
    copy.start = start;
    copy.capacityPeriod = capacityPeriod;
    copy.step = step;
    copy.theta = theta;
    copy.stepIsSet = stepIsSet;
    copy.routeInterval = routeInterval;
    copy.horizon = horizon;
    copy.spillback = spillback;
    copy.waveSpeed = waveSpeed;
    copy.incidents = incidents;
    copy.threads = threads;
    copy.stop = stop;
    return copy;
  }
}
