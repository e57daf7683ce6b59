package org.flowtensor.chain;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.flowtensor.graph.Evaluation;
import org.flowtensor.graph.Expr;
import org.flowtensor.graph.Parameter;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Card;
import org.flowtensor.internal.display.Summarised;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.Table;

/**
 * The adjoints, multipliers and residuals of Appendix B, for an objective Z at a chain's path
 * flows.
 *
 * <p>The backward pass gives p1, p2 and p3, which meet Eq. B.7a–c. The multipliers are chosen to
 * meet Eq. B.7d with μ ≤ 0: λ is the least gradient among a pair's paths. What is left to fail is
 * complementarity, so the flows are optimal on these paths exactly when that residual is 0.
 *
 * <p>Arrays over links are in the order of {@link org.flowtensor.network.Network#links()}, those
 * over OD pairs in the order of {@link org.flowtensor.network.Scenario#pairs()}, and those over
 * paths in that of {@link FlowChain#paths()}.
 */
public final class KktReport extends Summarised {
  private final FlowChain chain;
  private final double objective;
  private final double[] p1;
  private final double[] p2;
  private final double[] p3;
  private final double[] gradient;
  private final double[] lambda;
  private final double[] mu;

  KktReport(FlowChain chain, Function<ChainGraph, Expr> objective) {
    this.chain = chain;
    ChainGraph graph = chain.graph().withPathFlow(Parameter.of("f_P", chain.pathFlow()));
    Expr z = objective.apply(graph);
    Evaluation at = z.evaluate();
    List<Expr> used = z.nodes();
    Function<Expr, double[]> adjoint =
        node -> used.contains(node) ? at.gradient(node) : new double[node.size()];
    this.objective = at.value();
    p1 = adjoint.apply(graph.linkFlow());
    p2 = adjoint.apply(graph.linkTime());
    p3 = adjoint.apply(graph.pathTime());
    gradient = at.gradient(graph.pathFlow());
    int[] pair = chain.pairOfPath();
    lambda = Vectors.filled(chain.matrixB().rows(), Double.POSITIVE_INFINITY);
    for (int p = 0; p < pair.length; p++) {
      lambda[pair[p]] = Math.min(lambda[pair[p]], gradient[p]);
    }
    mu = Vectors.difference(Vectors.gather(lambda, pair), gradient);
  }

  /** The adjoint of the link flows (Eq. B.9c). */
  public double[] p1() {
    return p1.clone();
  }

  /** The adjoint of the link times (Eq. B.9b). */
  public double[] p2() {
    return p2.clone();
  }

  /** The adjoint of the path times (Eq. B.9a). */
  public double[] p3() {
    return p3.clone();
  }

  /** The gradient of Z by the path flows (Eq. B.11). */
  public double[] gradient() {
    return gradient.clone();
  }

  /** Each OD pair's multiplier λ: what one more trip adds to Z. */
  public double[] lambda() {
    return lambda.clone();
  }

  /** Each path's multiplier μ, which is 0 or negative as in Eq. B.6. */
  public double[] mu() {
    return mu.clone();
  }

  /**
   * The sum of {@code |μ| f_P} over the sum of {@code |λ| f_OD}. For Beckmann's sum it is the
   * relative gap on these paths.
   */
  public double complementarityResidual() {
    double excess = Math.abs(Vectors.dot(mu, chain.pathFlow()));
    double scale = Vectors.dot(Arrays.stream(lambda).map(Math::abs).toArray(), chain.odFlow());
    return scale > 0 ? excess / scale : excess;
  }

  /** The largest {@code |μ|} on a path that carries flow: what moving one trip could still save. */
  public double stationarityResidual() {
    double[] flow = chain.pathFlow();
    return Vectors.largest(Vectors.of(flow.length, p -> flow[p] > 0 ? mu[p] : 0));
  }

  /** The largest difference between a pair's path flows and its trips (Eq. B.5b). */
  public double conservationResidual() {
    return Vectors.largest(
        Vectors.difference(
            Vectors.sumByGroup(chain.pathFlow(), chain.pairOfPath(), lambda.length),
            chain.odFlow()));
  }

  /** A row for each link: its ids, {@code p1} and {@code p2}. */
  public Table links() {
    return chain
        .scenario()
        .network()
        .keys()
        .addColumns(DoubleColumn.create("p1", p1), DoubleColumn.create("p2", p2));
  }

  /**
   * A row for each path: {@code volume}, {@code p3}, {@code gradient}, its pair's {@code lambda},
   * and {@code mu}.
   */
  public Table paths() {
    return chain
        .paths()
        .selectColumns("path_id", "o_zone_id", "d_zone_id", "volume")
        .addColumns(
            DoubleColumn.create("p3", p3),
            DoubleColumn.create("gradient", gradient),
            DoubleColumn.create("lambda", Vectors.gather(lambda, chain.pairOfPath())),
            DoubleColumn.create("mu", mu));
  }

  @Override
  protected Card card() {
    return new Card("KKT residuals")
        .row("objective", objective)
        .row("conservation (trips)", conservationResidual())
        .row("stationarity on paths in use", stationarityResidual())
        .row("complementarity (relative)", complementarityResidual());
  }
}
