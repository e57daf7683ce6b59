package org.flowtensor.assign;

import java.util.function.Supplier;
import org.flowtensor.assign.SliceEquilibria.Output;
import org.flowtensor.graph.Evaluation;
import org.flowtensor.graph.Expr;
import org.flowtensor.graph.TensorExpr;
import org.flowtensor.internal.Lazy;
import org.flowtensor.network.LinkAttribute;
import org.flowtensor.tensor.Tensor;

/**
 * An equilibrium as a node of the graph. Going forward it solves, warm-started; going back, one
 * adjoint solve gives the gradient by all its inputs, with travellers re-routing. Its inputs are
 * the scenario's values until a {@code with} method puts an expression in their place. Immutable.
 *
 * <pre>{@code
 * var toll = Parameter.of("toll", new double[links]).between(0, 5);
 * var loss = ue.node().with(LinkAttribute.TOLL, toll).totalTime();
 * }</pre>
 *
 * <p>Where a path is about to come into use or fall out of it, the equilibrium has a kink. The
 * gradient there is that of one of the smooth pieces that meet: the one in which the paths in use,
 * and equally cheap ones over links in use, stay equally cheap. It is as exact as the gap is small.
 *
 * <p>Vectors over links are in the order of {@link org.flowtensor.network.Network#links()}, and
 * those over OD pairs in the order of {@link org.flowtensor.network.Scenario#pairs()}.
 */
public final class EquilibriumNode {
  private final SliceEquilibria solver;
  private final Expr linkFlow;
  private final Expr linkVehicles;
  private final Expr linkTime;
  private final Supplier<Expr> odTime;
  private final Supplier<Expr> odCost;

  EquilibriumNode(SliceEquilibria solver) {
    this.solver = solver;
    solver.slices.single();
    linkFlow = solver.output(Output.LINK_FLOW).named("f_L");
    linkVehicles = solver.output(Output.LINK_VEHICLES).named("vehicles");
    linkTime = solver.output(Output.LINK_TIME).named("t_L");
    odTime = Lazy.of(() -> solver.output(Output.OD_TIME).named("t_OD"));
    odCost = Lazy.of(() -> solver.output(Output.OD_COST).named("OD cost"));
  }

  /**
   * A node with these trips, in the order of the scenario's pairs: class by class, which is not the
   * order of the cells of {@code chain().demand()}. A tensor is paired by its axes.
   */
  public EquilibriumNode withDemand(Expr trips) {
    return new EquilibriumNode(solver.with(solver.slices.withDemand(trips)));
  }

  /**
   * A node of tensors, with an equilibrium for each cell of the demand's further axes, such as
   * period × day. See {@link TensorEquilibriumNode#withDemand}.
   */
  public TensorEquilibriumNode withDemand(TensorExpr trips) {
    return new TensorEquilibriumNode(solver.withDemand(trips));
  }

  /** The same for a fixed demand. */
  public TensorEquilibriumNode withDemand(Tensor trips) {
    return withDemand(TensorExpr.of(trips));
  }

  /**
   * For a logit equilibrium: a node with this θ, one positive number per minute.
   *
   * @throws org.flowtensor.InputException if the equilibrium is not a logit one, or a plain vector
   *     has other than one entry
   */
  public EquilibriumNode withTheta(Expr perMinute) {
    return new EquilibriumNode(solver.withTheta(perMinute));
  }

  /**
   * A node with these minutes in the place of {@link
   * org.flowtensor.network.Network#turnPenalties()}.
   *
   * @throws org.flowtensor.InputException unless there is one entry for each turn with a penalty
   */
  public EquilibriumNode withTurnPenalties(Expr minutes) {
    return new EquilibriumNode(solver.withPenalties(minutes));
  }

  /** A node with this attribute of the links: one for each link, or one number for all. */
  public EquilibriumNode with(LinkAttribute attribute, Expr values) {
    return new EquilibriumNode(solver.with(solver.slices.with(attribute, values)));
  }

  /**
   * A node of tensors, for an attribute along {@code link} and any other axes. See {@link
   * TensorEquilibriumNode#with}.
   */
  public TensorEquilibriumNode with(LinkAttribute attribute, TensorExpr values) {
    return new TensorEquilibriumNode(solver.with(solver.slices.with(attribute, values)));
  }

  /** The same for fixed values. */
  public TensorEquilibriumNode with(LinkAttribute attribute, Tensor values) {
    return with(attribute, TensorExpr.of(values));
  }

  /** Each link's flow, in car units. */
  public Expr linkFlow() {
    return linkFlow;
  }

  /** Each link's vehicles, as a count would see them. */
  public Expr linkVehicles() {
    return linkVehicles;
  }

  /** Each link's travel time, in minutes. */
  public Expr linkTime() {
    return linkTime;
  }

  /**
   * Each OD pair's mean travel time, in minutes. Where a pair's paths differ in time, as under
   * tolls, it depends on path flows, which may not be unique.
   */
  public Expr odTime() {
    return odTime.get();
  }

  /** Each OD pair's {@link Equilibrium#odCost() cost} in minutes, which is always unique. */
  public Expr odCost() {
    return odCost.get();
  }

  /** The minutes that all vehicles travel. */
  public Expr totalTime() {
    Expr turns = solver.turnTime();
    return (turns == null ? linkVehicles.dot(linkTime) : linkVehicles.dot(linkTime).plus(turns))
        .named("total time");
  }

  /** The equilibrium at an evaluation's parameters, with its scenario, tables and maps. */
  public Equilibrium equilibrium(Evaluation at) {
    return solver.equilibrium(at, 0);
  }

  @Override
  public String toString() {
    return "The equilibrium of " + solver.base.scenario().name() + " as a node of the graph";
  }
}
