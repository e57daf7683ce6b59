package org.flowtensor.chain;

import java.util.function.Supplier;
import org.flowtensor.chain.internal.DemandAxes;
import org.flowtensor.chain.internal.LinearLayers;
import org.flowtensor.chain.internal.LinkFunction;
import org.flowtensor.chain.internal.Slices;
import org.flowtensor.graph.Expr;
import org.flowtensor.graph.FactorParameter;
import org.flowtensor.graph.TensorExpr;
import org.flowtensor.internal.Lazy;
import org.flowtensor.network.LinkAttribute;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;
import org.flowtensor.tensor.internal.Shape;

/**
 * A flow chain's six layers as tensors on the graph, at the chain's shares: nobody re-routes. Each
 * cell of the inputs' further axes, such as period × day, is a loading of its own, and those axes
 * come last in every layer. Immutable.
 *
 * <p>A demand in CP or Tucker form reaches the links without being expanded: only its factors of
 * places and classes pass through the paths. The layers of paths and OD pairs do expand it.
 */
public final class TensorChainGraph {
  private final FlowChain chain;
  private final Slices slices;
  private final LinearLayers layers;
  private final TensorExpr linkFlow;
  private final TensorExpr linkVehicles;
  private final TensorExpr linkTime;
  private final Expr flatTime;
  private final Supplier<Expr> pathFlow;
  private final Supplier<Expr> pathTime;

  TensorChainGraph(FlowChain chain, Slices slices) {
    this.chain = chain;
    this.slices = slices;
    layers = chain.layers();
    pathFlow = Lazy.of(() -> layers.into(Layer.PATH_FLOW).node(slices.trips(), slices.count()));
    linkFlow = onLinks(layers.into(Layer.LINK_FLOW)).named("f_L");
    linkVehicles =
        layers.areAllCars() ? linkFlow : onLinks(layers.intoLinkVehicles()).named("vehicles");
    flatTime = LinkFunction.TIME.node(chain.scenario(), slices.flat(linkFlow), slices.attributes());
    linkTime = slices.byLink(flatTime).named("t_L");
    pathTime = Lazy.of(() -> layers.pathTime(flatTime, slices.count()));
  }

  private TensorExpr onLinks(LinearLayers.Step step) {
    if (!(slices.givenDemand() instanceof FactorParameter<?> model)) {
      return slices.byLink(step.node(pathFlow.get(), slices.count()));
    }
    String[] places =
        new DemandAxes(chain.scenario(), model.axes()).spatial.names().toArray(String[]::new);
    TensorExpr flow =
        model.applyLinear(
            patterns -> {
              Shape components = new Shape(patterns.axes()).without(places);
              int count = components.denseCells();
              Expr paths =
                  layers.into(Layer.PATH_FLOW).node(slices.trips(patterns, components), count);
              return Slices.along(slices.linkAxis(), components, step.node(paths, count));
            },
            places);
    return slices.byLink(slices.flat(flow));
  }

  /**
   * A graph with this demand. A tensor has the axes that {@link FlowChain#load(Tensor)} takes;
   * trips between two zones for which the chain has no path are an error.
   */
  public TensorChainGraph withDemand(Expr trips) {
    return new TensorChainGraph(chain, slices.withDemand(trips));
  }

  /** The same for a fixed demand. */
  public TensorChainGraph withDemand(Tensor trips) {
    return withDemand(TensorExpr.of(trips));
  }

  /**
   * A graph with this attribute of the links. A tensor's axis {@code link} has link ids for labels,
   * and the links that it leaves out keep their own value; with no such axis, it holds for all
   * links. A plain vector has an entry for each link, or one for all.
   */
  public TensorChainGraph with(LinkAttribute attribute, Expr values) {
    return new TensorChainGraph(chain, slices.with(attribute, values));
  }

  /** The same for fixed values. */
  public TensorChainGraph with(LinkAttribute attribute, Tensor values) {
    return with(attribute, TensorExpr.of(values));
  }

  /** f_OD in vehicles, along the demand's axes of places and classes: the trips that are loaded. */
  public TensorExpr odFlow() {
    return slices.byPair(slices.trips()).named("f_OD");
  }

  /** f_P in vehicles, along {@code path} in the order of {@link FlowChain#paths()}. */
  public TensorExpr pathFlow() {
    return byPath(pathFlow.get()).named("f_P");
  }

  /** f_L in car units, along {@code link}. */
  public TensorExpr linkFlow() {
    return linkFlow;
  }

  /** Each link's vehicles, as a count would see them. */
  public TensorExpr linkVehicles() {
    return linkVehicles;
  }

  /** t_L in minutes, along {@code link}. */
  public TensorExpr linkTime() {
    return linkTime;
  }

  /** t_P in minutes, along {@code path}. */
  public TensorExpr pathTime() {
    return byPath(pathTime.get()).named("t_P");
  }

  /**
   * t_OD in minutes, along the demand's axes of places and classes. It is 0 where the chain has no
   * path.
   */
  public TensorExpr odTime() {
    return slices
        .byPair(layers.into(Layer.OD_TIME).node(pathTime.get(), slices.count()))
        .named("t_OD");
  }

  /** The minutes that all vehicles travel in each loading. */
  public TensorExpr totalTime() {
    return (layers.hasTurnTime()
            ? pathFlow().times(pathTime()).sum("path")
            : linkVehicles.times(linkTime).sum("link"))
        .named("total time");
  }

  /** In each loading, the demand's trips that stay in their zone, and so use no link. */
  public TensorExpr unassignedTrips() {
    return slices.intrazonalTrips();
  }

  private TensorExpr byPath(Expr flat) {
    return Slices.along(Axis.of("path", chain.pathCount()), slices.batch, flat);
  }

  @Override
  public String toString() {
    return "The six layers of " + chain.scenario().name() + " as a graph, for " + slices.batch;
  }
}
