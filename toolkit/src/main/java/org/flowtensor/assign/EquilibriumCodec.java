package org.flowtensor.assign;

import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.flowtensor.assign.internal.Logit;
import org.flowtensor.assign.internal.PathFlows;
import org.flowtensor.assign.internal.Problem;
import org.flowtensor.assign.internal.SolverState;
import org.flowtensor.chain.FlowChain;
import org.flowtensor.chain.internal.PathSet;
import org.flowtensor.chain.internal.StoredPaths;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.store.Archive;
import org.flowtensor.internal.store.Codec;
import org.flowtensor.network.Scenario;
import org.flowtensor.optimize.internal.Run;

/** Stores an equilibrium with its scenario, its settings and the solver's path flows. */
final class EquilibriumCodec implements Codec<Equilibrium> {
  @Override
  public void write(Equilibrium result, Archive out) {
    Assignment.Settings settings = result.settings();
    SolverState state = result.state();
    Logit logit = settings.logit;
    out.put("scenario", Scenario.class, settings.scenario)
        .put("run", Run.class, result.run())
        .put("link_flow", result.linkFlow())
        .put("link_time", result.linkTime())
        .put("od_cost", state.odCost())
        .put("solver_flow", state.linkFlow())
        .put("gap", state.gap())
        .put("objective", state.objective());
    StoredPaths.write(state.flows().paths, settings.scenario, out.in("paths"));
    out.in("paths")
        .put("share", state.flows().flatShares())
        .put("flow", Vectors.joined(List.of(state.flows().flow)));
    out.in("settings")
        .put("gap", settings.stop.target())
        .putWhole("max_iterations", settings.stop.maxIterations())
        .put("max_seconds", settings.stop.maxSeconds())
        .put("solver", settings.solver)
        .putFlag("system_optimum", settings.systemOptimum)
        .putFlag("solver_paths", settings.solverPaths)
        .put("marginal_cost_for", settings.guided)
        .put("theta", logit.theta())
        .put("path_size", logit.pathSize())
        .putWhole("paths_per_pair", logit.pathsPerPair());
    FlowChain given = logit.paths();
    if (given != null) {
      StoredPaths.write(
          PathSet.of(given),
          given.scenario(),
          out.in("settings.paths").put("scenario", Scenario.class, given.scenario()));
    }
  }

  @Override
  public Equilibrium read(Archive in) {
    Scenario scenario = in.get("scenario", Scenario.class);
    var problem = new Problem(scenario);
    PathSet paths = StoredPaths.read(scenario, in.in("paths"));
    var flows = new PathFlows(problem);
    IntStream.range(0, problem.demand.length)
        .forEach(pair -> flows.paths.set(pair, paths.paths().of(pair)));
    flows.setShares(in.numbers("paths.share"));
    double[] flow = in.amounts("paths.flow", flows.paths.total());
    for (int pair = 0, at = 0; pair < problem.demand.length; at += flows.paths.count(pair++)) {
      flows.flow[pair] = Arrays.copyOfRange(flow, at, at + flows.paths.count(pair));
    }
    return new Equilibrium(
        assignment(scenario, in.in("settings")),
        in.get("run", Run.class),
        new SolverState(
            flows,
            in.amounts("solver_flow", problem.links.size()),
            in.numbers("od_cost", problem.demand.length),
            in.number("gap"),
            in.number("objective"),
            new int[problem.pairs.blocks()][],
            null));
  }

  private static Assignment assignment(Scenario scenario, Archive in) {
    Assignment read =
        Assignment.of(scenario)
            .gap(in.number("gap"))
            .maxIterations(in.count("max_iterations"))
            .solver(in.constant("solver", Solver.class))
            .marginalCostFor(in.text("marginal_cost_for").toArray(String[]::new))
            .pathSize(in.number("path_size"))
            .pathsPerPair(in.count("paths_per_pair"));
    double seconds = in.number("max_seconds");
    read =
        Double.isInfinite(seconds)
            ? read
            : read.timeLimit(Duration.ofNanos(Math.round(1e9 * seconds)));
    read = in.flag("system_optimum") ? read.systemOptimum() : read;
    read = in.flag("solver_paths") ? read.solverPaths() : read;
    read = in.number("theta") == Double.POSITIVE_INFINITY ? read : read.logit(in.number("theta"));
    if (!in.has("paths.share")) {
      return read;
    }
    Scenario own = in.get("paths.scenario", Scenario.class);
    return read.paths(StoredPaths.read(own, in.in("paths")).chain(own));
  }
}
