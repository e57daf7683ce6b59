package org.flowtensor.pipeline;

import java.util.Map;
import org.flowtensor.InputException;
import org.flowtensor.assign.EquilibriumNode;
import org.flowtensor.graph.Expr;
import org.flowtensor.graph.internal.FlatInputs;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Lists;
import org.flowtensor.network.LinkAttribute;

/**
 * A pipeline at its fixed point as a node of the graph. Gradients go through destination, mode and
 * route choice and all feedback between them. Its inputs are the pipeline's own until a {@code
 * with} method puts an expression in their place. Immutable.
 *
 * <pre>{@code
 * var toll = Parameter.of("toll", new double[links]);
 * forecast.node().with(LinkAttribute.TOLL, toll).trips("transit").sum().evaluate().gradient(toll)
 * }</pre>
 */
public final class PipelineNode {
  private final Region region;
  private final Steps.Inputs inputs;
  private final double[] start;
  private final Expr carCost;
  private final Steps steps;

  PipelineNode(Region region, Steps.Inputs inputs, double[] start) {
    this.region = region;
    this.inputs = inputs;
    this.start = start;
    carCost = Steps.feedback(region, inputs, start, inner -> {}).node().named("car cost");
    steps = new Steps(region, inputs, carCost);
  }

  /** A node with this attribute of the links: one for each link, or one number for all. */
  public PipelineNode with(LinkAttribute attribute, Expr values) {
    return with(
        inputs.productions(),
        inputs.sizes(),
        inputs.columns(),
        inputs.roads().with(attribute, values));
  }

  /**
   * A node with this column of the pairs' table, such as a fare: one for each row, or one for all.
   *
   * @throws InputException if it is the column of the car's time, which the equilibrium gives
   */
  public PipelineNode withColumn(String column, Expr values) {
    if (column.equals(region.settings.costColumn)) {
      throw new InputException(
          column + " comes from the equilibrium; change a link attribute instead.");
    }
    FlatInputs.unlabelled("The column " + column, values);
    Expr each = values.size() == 1 ? values.gather(new int[start.length]) : values;
    return with(
        inputs.productions(),
        inputs.sizes(),
        Lists.plus(inputs.columns(), column, each),
        inputs.roads());
  }

  /**
   * A node with these trips made in each row of the zones' table.
   *
   * @throws InputException if there is not one entry for each zone
   */
  public PipelineNode withGeneration(Expr trips) {
    return with(byZone(trips), inputs.sizes(), inputs.columns(), inputs.roads());
  }

  /**
   * A node with these sizes, one for each row of the zones' table.
   *
   * @throws InputException if there is not one entry for each zone
   */
  public PipelineNode withSizes(Expr sizes) {
    return with(inputs.productions(), byZone(sizes), inputs.columns(), inputs.roads());
  }

  private Expr byZone(Expr values) {
    Checks.size(
        FlatInputs.unlabelled("A column of the zones' table", values).toString(),
        values.size(),
        region.sizes.length,
        "zones");
    return values;
  }

  private PipelineNode with(
      Expr productions, Expr sizes, Map<String, Expr> columns, EquilibriumNode roads) {
    return new PipelineNode(region, new Steps.Inputs(productions, sizes, columns, roads), start);
  }

  /** Each pair's person trips by all modes, in the order of the pairs' table. */
  public Expr trips() {
    return steps.trips;
  }

  /** Each pair's person trips by one mode, in the order of the pairs' table. */
  public Expr trips(String mode) {
    return steps.by(mode);
  }

  /** Each pair's minutes by car, with weighted tolls and distance. */
  public Expr carCost() {
    return carCost;
  }

  /** Each pair's expected greatest utility over the modes. */
  public Expr logSum() {
    return steps.modes.logSum();
  }

  /** The cars' equilibrium, for link flows and times. */
  public EquilibriumNode roads() {
    return steps.roads;
  }

  @Override
  public String toString() {
    return "The pipeline on " + region.roads.name() + " as a node of the graph";
  }
}
