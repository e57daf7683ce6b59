package org.flowtensor.assign.internal.shift;

import java.util.Arrays;
import java.util.Map;
import java.util.stream.IntStream;
import org.flowtensor.assign.Solver;
import org.flowtensor.assign.internal.PathFlows;
import org.flowtensor.assign.internal.PathSearch;
import org.flowtensor.chain.ChainGraph;
import org.flowtensor.chain.FlowChain;
import org.flowtensor.chain.internal.LinkFunction;
import org.flowtensor.graph.Expr;
import org.flowtensor.graph.Minimizer;
import org.flowtensor.graph.Minimum;
import org.flowtensor.graph.Parameter;
import org.flowtensor.internal.Vectors;
import org.flowtensor.optimize.Optimizer;
import org.flowtensor.optimize.ProgressListener;

/**
 * Moves flow among the known paths by minimising a loss on the chain's graph, as section 2.7
 * proposes.
 *
 * <p>Each path has a weight that may not be negative, and its share is its part of its pair's
 * weights. An iteration makes a fixed number of optimizer steps. Adam's rate is halved whenever the
 * gap has risen, or has barely fallen while the loss went up and down.
 */
final class GraphDescent implements Step {
  private static final int STEPS = 25;

  /** Added to each weight, so that a pair whose weights are all 0 still has shares. */
  private static final double TRACE = 1e-100;

  private final PathFlows state;
  private final Solver solver;
  private final boolean systemOptimum;
  private double rate = 0.05;
  private boolean wavered;
  private double lastGap = Double.POSITIVE_INFINITY;

  GraphDescent(PathFlows state, Solver solver, boolean systemOptimum) {
    this.state = state;
    this.solver = solver;
    this.systemOptimum = systemOptimum;
  }

  @Override
  public boolean improve(double[] loading, PathSearch.Gap gap) {
    rate *= gap.relative() < (wavered ? 0.9 : 1) * lastGap ? 1 : 0.5;
    lastGap = gap.relative();
    FlowChain chain = state.chain();
    int[] pair = chain.pairOfPath();
    boolean adam = solver == Solver.BECKMANN_ADAM || solver == Solver.GAP_FUNCTION_ADAM;
    // Adam moves every weight alike, so its weights are shares; L-BFGS-B does better on flows.
    var weight = Parameter.of("weights", adam ? chain.shares() : chain.pathFlow()).atLeast(0);
    Expr positive = weight.plus(TRACE);
    Expr shares = positive.over(positive.sumByGroup(pair, state.flow.length).gather(pair));
    Minimum found =
        Minimizer.of(loss(chain, chain.graph().withShares(shares)))
            .optimizer(adam ? Optimizer.adam(rate) : Optimizer.lbfgsb())
            .tolerance(0)
            .maxIterations(STEPS)
            .progress(ProgressListener.SILENT)
            .solve();
    wavered = found.trace().doubleColumn("loss").min() < found.value();
    state.setShares(
        Arrays.stream(found.value(shares))
            .map(share -> share < Math.sqrt(TRACE) ? 0 : share)
            .toArray());
    IntStream.range(0, state.flow.length).forEach(state::rescale);
    return found.iterations() > 0;
  }

  private Expr loss(FlowChain chain, ChainGraph graph) {
    int[] pair = chain.pairOfPath();
    Expr cars =
        graph
            .pathFlow()
            .times(
                Vectors.of(
                    pair.length, p -> state.problem.carUnits[state.problem.userClass[pair[p]]]));
    Expr cost = graph.pathCost();
    if (solver == Solver.BECKMANN_ADAM || solver == Solver.BECKMANN_LBFGS) {
      return systemOptimum ? cars.dot(cost) : graph.beckmann();
    }
    if (systemOptimum) {
      cost =
          cost.plus(
              Expr.product(
                  chain.matrixA(),
                  LinkFunction.MARGINAL_COST
                      .node(chain.scenario(), graph.linkFlow(), Map.of())
                      .minus(graph.linkTime())));
    }
    // The plain gap function has a kink at every solution, which stops L-BFGS-B early. Squaring
    // removes those.
    return cars.dot(cost.minus(cost.minByGroup(pair, state.flow.length).gather(pair)).square());
  }
}
