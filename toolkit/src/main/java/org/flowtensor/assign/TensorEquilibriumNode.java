package org.flowtensor.assign;

import java.util.function.Supplier;
import org.flowtensor.assign.SliceEquilibria.Output;
import org.flowtensor.chain.internal.Slices;
import org.flowtensor.graph.Evaluation;
import org.flowtensor.graph.Expr;
import org.flowtensor.graph.TensorExpr;
import org.flowtensor.internal.Lazy;
import org.flowtensor.network.LinkAttribute;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;

/**
 * Equilibria as a node of the graph whose inputs and outputs are tensors. Each cell of the inputs'
 * further axes, such as period × day, is an equilibrium of its own; those axes come last in every
 * output. They are solved side by side, each from where it last stood. Immutable.
 *
 * <pre>{@code
 * var day = ue.node().withDemand(demand).with(LinkAttribute.TOLL, peakToll);
 * day.totalTime().total().evaluate().gradient(peakToll)
 * }</pre>
 *
 * <p>See {@link EquilibriumNode} on kinks.
 */
public final class TensorEquilibriumNode {
  private final SliceEquilibria solver;
  private final TensorExpr linkFlow;
  private final TensorExpr linkVehicles;
  private final TensorExpr linkTime;
  private final Supplier<TensorExpr> odTime;
  private final Supplier<TensorExpr> odCost;

  TensorEquilibriumNode(SliceEquilibria solver) {
    this.solver = solver;
    Slices slices = solver.slices;
    linkFlow = slices.byLink(solver.output(Output.LINK_FLOW)).named("f_L");
    linkVehicles = slices.byLink(solver.output(Output.LINK_VEHICLES)).named("vehicles");
    linkTime = slices.byLink(solver.output(Output.LINK_TIME)).named("t_L");
    odTime = Lazy.of(() -> slices.byPair(solver.output(Output.OD_TIME)).named("t_OD"));
    odCost = Lazy.of(() -> slices.byPair(solver.output(Output.OD_COST)).named("OD cost"));
  }

  /**
   * A node with this demand. A tensor has the axis {@code od}, or {@code origin} and {@code
   * destination}, and {@code class} if the scenario has several. Pairs that it does not name have
   * no trips, and it may name pairs that the scenario does not. Trips between two zones that no
   * path joins are an error.
   */
  public TensorEquilibriumNode withDemand(Expr trips) {
    return new TensorEquilibriumNode(
        trips instanceof TensorExpr tensor
            ? solver.withDemand(tensor)
            : solver.with(solver.slices.withDemand(trips)));
  }

  /** The same for a fixed demand. */
  public TensorEquilibriumNode withDemand(Tensor trips) {
    return withDemand(TensorExpr.of(trips));
  }

  /**
   * A node with this attribute of the links. A tensor's axis {@code link} has link ids for labels,
   * and the links that it leaves out keep their own value; with no such axis, it holds for all
   * links. A plain vector has an entry for each link, or one for all.
   */
  public TensorEquilibriumNode with(LinkAttribute attribute, Expr values) {
    return new TensorEquilibriumNode(solver.with(solver.slices.with(attribute, values)));
  }

  /** The same for fixed values. */
  public TensorEquilibriumNode with(LinkAttribute attribute, Tensor values) {
    return with(attribute, TensorExpr.of(values));
  }

  /**
   * For logit equilibria: a node with this θ per minute, which may vary along axes such as the
   * period.
   *
   * @throws org.flowtensor.InputException if the equilibrium is not a logit one
   */
  public TensorEquilibriumNode withTheta(Expr perMinute) {
    return new TensorEquilibriumNode(solver.withTheta(perMinute));
  }

  /** The flow in car units, along {@code link}. */
  public TensorExpr linkFlow() {
    return linkFlow;
  }

  /** The vehicles along {@code link}, as a count would see them. */
  public TensorExpr linkVehicles() {
    return linkVehicles;
  }

  /** The travel time in minutes, along {@code link}. */
  public TensorExpr linkTime() {
    return linkTime;
  }

  /**
   * The mean travel time in minutes, along the demand's axes of places and classes; 0 where no path
   * is.
   */
  public TensorExpr odTime() {
    return odTime.get();
  }

  /** The {@link Equilibrium#odCost() cost} in minutes, on the same axes; 0 where no path is. */
  public TensorExpr odCost() {
    return odCost.get();
  }

  /** The minutes that all vehicles travel in each equilibrium. */
  public TensorExpr totalTime() {
    TensorExpr onLinks = linkVehicles.times(linkTime).sum("link");
    Expr turns = solver.turnTime();
    return (turns == null
            ? onLinks
            : onLinks.plus(TensorExpr.of(turns, solver.slices.batch.axes().toArray(Axis[]::new))))
        .named("total time");
  }

  /** In each equilibrium, the demand's trips that stay in their zone, and so use no link. */
  public TensorExpr unassignedTrips() {
    return solver.slices.intrazonalTrips();
  }

  /**
   * One equilibrium at an evaluation's parameters, with its scenario, tables and maps.
   *
   * @param labels one for each axis of {@link #totalTime}, in order
   */
  public Equilibrium equilibrium(Evaluation at, Object... labels) {
    return solver.equilibrium(at, solver.slices.indexOf(labels));
  }

  @Override
  public String toString() {
    return "The equilibria of "
        + solver.base.scenario().name()
        + " for "
        + solver.slices.batch
        + ", as a node of the graph";
  }
}
