package org.flowtensor.estimate;

import org.flowtensor.chain.FlowChain;
import org.flowtensor.graph.Minimum;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Card;
import org.flowtensor.internal.display.Text;
import org.flowtensor.optimize.internal.AbstractSolution;
import org.flowtensor.optimize.internal.Run;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.Table;

/** The layers that a {@link LayeredEstimation} found. Check {@link #converged()}. Immutable. */
public final class LayeredEstimate extends AbstractSolution {
  private final double loss;
  private final FlowChain chain;
  private final double[] prior;
  private final double[] theta;
  private final Residuals residuals;

  LayeredEstimate(
      Minimum found, FlowChain chain, double[] prior, double[] theta, Residuals residuals) {
    super(runOf(found));
    loss = found.value();
    this.chain = chain;
    this.prior = prior;
    this.theta = theta;
    this.residuals = residuals;
  }

  @Override
  public String method() {
    return "four layers";
  }

  /** The sum of squared errors, in deviations, with any distance from the prior. */
  public double loss() {
    return loss;
  }

  /** The paths with the estimated demand and shares. */
  public FlowChain chain() {
    return chain;
  }

  /**
   * Each OD pair's θ per minute, in the order of {@link org.flowtensor.network.Scenario#pairs()}. A
   * pair with one path keeps its start.
   */
  public double[] theta() {
    return theta.clone();
  }

  /** A row for each OD pair: the estimated {@code volume}, the {@code prior}, and {@code theta}. */
  public Table odPairs() {
    return chain
        .scenario()
        .pairs()
        .table()
        .addColumns(DoubleColumn.create("prior", prior), DoubleColumn.create("theta", theta));
  }

  /**
   * A row for each fitted observation: {@code kind}, {@code place}, {@code detector}, {@code
   * observed}, {@code modelled}.
   */
  public Table observations() {
    return residuals.table();
  }

  /**
   * A row for each {@code kind} of observation: {@code MAPE} and {@code MdAPE} in percent, and
   * {@code RMSE}.
   */
  public Table errors() {
    return residuals.errors();
  }

  @Override
  protected Card card(Run finished) {
    return finished
        .card("Layered demand for " + chain.scenario().name())
        .row(
            "trips",
            Text.number(Vectors.sum(prior)) + " → " + Text.number(Vectors.sum(chain.odFlow())))
        .row("loss", loss)
        .table(errors())
        .warnings(chain.scenario().warnings());
  }
}
