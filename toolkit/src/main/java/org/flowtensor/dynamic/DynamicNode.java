package org.flowtensor.dynamic;

import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.flowtensor.InputException;
import org.flowtensor.chain.internal.LinkTable;
import org.flowtensor.chain.internal.Slices;
import org.flowtensor.dynamic.internal.equilibrium.Plan;
import org.flowtensor.dynamic.internal.loading.Departures;
import org.flowtensor.dynamic.internal.loading.Timetable;
import org.flowtensor.graph.Evaluation;
import org.flowtensor.graph.Expr;
import org.flowtensor.graph.TensorExpr;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Text;
import org.flowtensor.network.LinkAttribute;
import org.flowtensor.network.Network;
import org.flowtensor.network.Scenario;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.internal.Shape;

/**
 * A dynamic loading as a node of the graph. One backward pass gives the exact gradient of its steps
 * by all its inputs, through queues and spillback. The inputs are the loading's own until a {@code
 * with} method puts an expression in their place. Immutable.
 *
 * <pre>{@code
 * var capacity = Parameter.of("capacity", 1500);
 * flows.node().with(LinkAttribute.CAPACITY, capacity).totalTime().evaluate().gradient(capacity)
 * }</pre>
 *
 * <p>Where two limits tie, there is a kink. The gradient is then that of the side on which
 * capacities are a little lower, and of two equal ones the one downstream is the lower. Gridlock
 * has no gradient, and is refused.
 *
 * <p>The tensors by link and time are those of {@link DynamicFlows}, and cover the minutes of the
 * loading that gave the node. The total covers every trip to its end, or to the horizon if one is
 * set.
 */
public final class DynamicNode {
  private final LoadingOperation operation;
  private final Expr node;
  private final double step;

  private DynamicNode(LoadingOperation operation) {
    this.operation = operation;
    node =
        Expr.of(
            operation.theta() > 0 ? "dynamic equilibrium" : "loading",
            operation.size(),
            operation,
            operation.inputs().values().toArray(Expr[]::new));
    step = operation.plan().departures().step();
  }

  static DynamicNode of(DynamicFlows flows, double theta) {
    return new DynamicNode(
        new LoadingOperation(
            flows.settings,
            new Plan(flows.departures, flows.routes),
            flows.outcome.curves().steps(),
            theta,
            Map.of(),
            new int[0],
            Timetable.NONE));
  }

  private Scenario scenario() {
    return operation.settings().scenario;
  }

  private DynamicNode with(LoadingOperation.Input input, Expr values) {
    return new DynamicNode(operation.with(input, values, operation.links(), operation.exits()));
  }

  /**
   * A node with these vehicles by OD pair and interval, as in {@link DynamicFlows#departures()}.
   * The axis of time must have the loading's intervals.
   *
   * @throws InputException if it has not exactly one such axis, of that size
   */
  public DynamicNode withDepartures(TensorExpr trips) {
    var slices = new Slices(scenario(), trips, Map.of(), null);
    int intervals = operation.plan().departures().trips().length;
    if (slices.batch.order() != 1 || slices.count() != intervals) {
      throw new InputException(
          "Beside places and classes, the departures must have one axis, with the loading's "
              + Text.count(intervals, "interval")
              + "; they have "
              + slices.batch
              + ". Start from flows.departures().");
    }
    return with(LoadingOperation.Input.TRIPS, slices.trips());
  }

  /**
   * A node with these shares of each pair's trips, as in {@link DynamicFlows#shares()}. Without the
   * axis {@code time} they hold throughout.
   *
   * @throws InputException if this is the node of an equilibrium, which chooses its own
   */
  public DynamicNode withShares(TensorExpr shares) {
    if (operation.theta() > 0) {
      throw new InputException(
          "An equilibrium chooses its own shares. To set them, take the node of flows().");
    }
    Departures departures = operation.plan().departures();
    var wanted =
        new Shape(
            List.of(
                Axis.of("path", operation.plan().routes().paths().total()),
                Departures.axis(departures.slots(), departures.slotMinutes())));
    shares.axis("path");
    shares.axes().forEach(wanted::match);
    return with(
        LoadingOperation.Input.SHARES,
        shares.flatten().gather(wanted.positionsIn(new Shape(shares.axes()))));
  }

  /**
   * A node with this capacity: one number for all links, one for each, or a tensor along {@code
   * link}, which may name only some. With an axis {@code time} too, it is the capacity of those
   * links' exits, as in {@link DynamicAssignment#exitCapacity}. A node may have one of each kind.
   *
   * @throws InputException for any other attribute
   */
  public DynamicNode with(LinkAttribute attribute, Expr values) {
    if (attribute != LinkAttribute.CAPACITY) {
      throw new InputException(
          "A loading has slopes by CAPACITY, and none by "
              + attribute
              + ". Set that on the scenario.");
    }
    Network network = scenario().network();
    if (values instanceof TensorExpr tensor && tensor.order() > 0) {
      if (tensor.order() == 1 && tensor.axes().get(0).name().equals("link")) {
        int[] links =
            tensor.axis("link").labels().stream()
                .mapToInt(LinkTable.axis(network)::indexOf)
                .toArray();
        Timetable.requireKept(network, operation.links(), links, "This capacity");
        return new DynamicNode(
            operation.with(
                LoadingOperation.Input.CAPACITY, tensor.flatten(), links, operation.exits()));
      }
      Timetable exits = Timetable.of(network, tensor.axes(), "A capacity that varies");
      Timetable.requireKept(network, operation.exits().links(), exits.links(), "This capacity");
      if (operation.settings().exits.intervals() > 0) {
        throw new InputException(
            "The loading has an exitCapacity, which this capacity would replace. Put both into one"
                + " tensor, and leave exitCapacity out.");
      }
      return new DynamicNode(
          operation.with(
              LoadingOperation.Input.EXITS,
              tensor.reorder("link", "time").flatten(),
              operation.links(),
              exits));
    }
    int count = network.links().size();
    Expr each = values.size() == 1 ? values.gather(new int[count]) : values;
    Checks.size("The capacity " + values, each.size(), count, "links");
    return new DynamicNode(
        operation.with(
            LoadingOperation.Input.CAPACITY,
            each,
            IntStream.range(0, count).toArray(),
            operation.exits()));
  }

  /** The minutes that all car units spend, on links and at their origins. */
  public Expr totalTime() {
    return node.slice(0, 1).named("total time");
  }

  /** Link × time: the car units that enter each link in each interval of so many minutes. */
  public TensorExpr linkInflow(double minutes) {
    return at(LoadingOperation.Output.ENTERED, minutes, minutes)
        .minus(at(LoadingOperation.Output.ENTERED, minutes, 0))
        .named("inflow");
  }

  /** Link × time: the car units that leave each link in each interval of so many minutes. */
  public TensorExpr linkOutflow(double minutes) {
    return at(LoadingOperation.Output.EXITED, minutes, minutes)
        .minus(at(LoadingOperation.Output.EXITED, minutes, 0))
        .named("outflow");
  }

  /** Link × time: the car units on each link as each interval starts. */
  public TensorExpr linkOccupancy(double minutes) {
    return at(LoadingOperation.Output.ENTERED, minutes, 0)
        .minus(at(LoadingOperation.Output.EXITED, minutes, 0))
        .named("occupancy");
  }

  /**
   * Link × time: the car units that would have left each link at free flow, and have not, as each
   * interval starts.
   */
  public TensorExpr linkQueue(double minutes) {
    return at(LoadingOperation.Output.QUEUE, minutes, 0).named("queue");
  }

  /**
   * Link × time: the minutes on each link for whoever enters it as each interval starts.
   *
   * @throws InputException if a horizon is set, since some of those trips then never end
   */
  public TensorExpr linkTime(double minutes) {
    if (Double.isFinite(operation.settings().horizon)) {
      throw new InputException(
          "Link times need every trip followed to its end. Leave the horizon out, and slice the"
              + " tensor instead.");
    }
    return at(LoadingOperation.Output.TIME, minutes, 0).named("link time");
  }

  /** An output so many minutes after the start of each interval. */
  private TensorExpr at(LoadingOperation.Output output, double minutes, double later) {
    Axis links = LinkTable.axis(scenario().network());
    int count = DynamicFlows.intervals(operation.steps() * step, minutes, links.size());
    IntToDoubleFunction position =
        cell -> Math.min(operation.steps(), (cell % count * minutes + later) / step);
    IntFunction<Expr> sample =
        next ->
            node.gather(
                IntStream.range(0, count * links.size())
                    .map(
                        cell ->
                            operation.position(
                                output,
                                cell / count,
                                Math.min(
                                    operation.steps(), (int) position.applyAsDouble(cell) + next)))
                    .toArray());
    double[] part = Vectors.of(count * links.size(), cell -> position.applyAsDouble(cell) % 1);
    return TensorExpr.of(
        sample
            .apply(0)
            .times(Vectors.of(part.length, cell -> 1 - part[cell]))
            .plus(sample.apply(1).times(part)),
        links,
        Departures.axis(count, minutes));
  }

  /** The loading at an evaluation's parameters, with its tables and figures. */
  public DynamicFlows flows(Evaluation at) {
    return ((LoadingOperation.Loaded) at.step(node)).flows;
  }

  @Override
  public String toString() {
    return "The "
        + (operation.theta() > 0 ? "dynamic equilibrium" : "loading")
        + " of "
        + scenario().name()
        + " as a node of the graph";
  }
}
