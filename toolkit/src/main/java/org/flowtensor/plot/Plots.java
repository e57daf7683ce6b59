package org.flowtensor.plot;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.admm.Coupling;
import org.flowtensor.assign.Difference;
import org.flowtensor.assign.Equilibrium;
import org.flowtensor.chain.FlowChain;
import org.flowtensor.chain.SelectLink;
import org.flowtensor.decompose.CpModel;
import org.flowtensor.decompose.TuckerModel;
import org.flowtensor.dynamic.DynamicFlows;
import org.flowtensor.dynamic.FluidQueue;
import org.flowtensor.estimate.OdEstimate;
import org.flowtensor.graph.Expr;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.network.Links;
import org.flowtensor.network.Network;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.ZoneOutlines;
import org.flowtensor.optimize.Solution;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.CpTensor;
import org.flowtensor.tensor.Tensor;
import tech.tablesaw.api.Table;
import tech.tablesaw.columns.Column;

/**
 * Makes figures. As a cell's value a figure shows inline; {@link Figure#save} writes it for a
 * paper.
 */
public final class Plots {
  private static final int POINTS_ON_A_CURVE = 201;

  /** Where a measure of exactly 0 is drawn on a log axis. */
  private static final double ROUNDING_FLOOR = 1e-16;

  private Plots() {}

  /** Flows by width, and congestion by colour. */
  public static NetworkMap map(Equilibrium result) {
    return LinkMaps.flows(result.scenario(), result.linkFlow(), result.linkTime());
  }

  /** A chain's link flows by width, and congestion by colour. */
  public static NetworkMap map(FlowChain chain) {
    return LinkMaps.flows(chain.scenario(), chain.linkFlow(), chain.linkTime());
  }

  /** The roads alone, with capacity by width and colour. */
  public static NetworkMap map(Scenario scenario) {
    return LinkMaps.capacities(scenario);
  }

  /** The roads alone, all alike, to {@link NetworkMap#label} and {@link NetworkMap#highlight}. */
  public static NetworkMap map(Network network) {
    double[] none = new double[network.links().size()];
    return NetworkMap.of("", new MapPlane(network), none, "", none, null);
  }

  /** A map of the links on which flow rose and fell between two results. */
  public static NetworkMap map(Difference change) {
    return LinkMaps.change(change);
  }

  /** The flow of the selected trips on each link, by width. */
  public static NetworkMap map(SelectLink selected) {
    return NetworkMap.of(
        "Selected trips",
        new MapPlane(selected.scenario().network()),
        selected.linkFlow(),
        "flow (cars)",
        selected.linkFlow(),
        null);
  }

  /**
   * Any one number for each link, by colour, and its size by width. The label should name the unit.
   * The values are in the order of {@link Network#links()}.
   *
   * @throws org.flowtensor.InputException if there is not one finite value for each link
   */
  public static NetworkMap map(Network network, double[] values, String label) {
    Checks.size("values", values.length, network.links().size(), "links");
    IntStream.range(0, values.length)
        .forEach(a -> Checks.finite("The value for " + network.links().get(a), values[a]));
    return LinkMaps.values(new MapPlane(network), values, label);
  }

  /**
   * The same for a tensor with the axis {@code link}; links that it lacks, and its gaps, are grey.
   * Along a second axis there are {@link #slices}.
   */
  public static Figure map(Network network, Tensor values, String label) {
    return LinkMaps.tensor(network, values, label);
  }

  /**
   * Zones coloured by a tensor of one axis whose labels name them. With a second axis, such as the
   * components of a model, there is a map for each of its labels, all on one scale.
   */
  public static Figure map(ZoneOutlines zones, Tensor values, String label) {
    return ZoneMap.of(zones, values, label);
  }

  /**
   * Up to 24 figures side by side, each under its own title. Axes, colours and widths with the same
   * label get the same scale.
   *
   * @throws org.flowtensor.InputException if there are more than 24
   */
  public static Figure panels(Figure... figures) {
    return Panels.of(List.of(figures), "");
  }

  /**
   * A figure for each label of a tensor's axis, as {@link #panels}; of more than 24, six are drawn.
   * {@link Figure#interactive} shows one at a time, with a slider over all.
   */
  public static Figure slices(Tensor tensor, String axis, Function<Tensor, Figure> draw) {
    Axis along = tensor.axis(axis);
    return Panels.of(
        IntStream.range(0, along.size())
            .mapToObj(
                k ->
                    draw.apply(tensor.select(axis, along.label(k)))
                        .title(TensorCharts.title(along, k)))
            .toList(),
        axis);
  }

  /** A row of small charts for each component: how it spreads over each axis, in per cent. */
  public static Figure factors(CpModel model) {
    return factors(model.cpTensor()).title(model.method() + ", rank " + model.rank());
  }

  /** A row of small charts for each component: how it spreads over each axis, in per cent. */
  public static Figure factors(CpTensor components) {
    FactorGrid grid = FactorGrid.of(components);
    return new Drawing(grid.frame(), grid);
  }

  /** A column of small charts for each axis: its vectors, in order of importance. */
  public static Figure factors(TuckerModel model) {
    FactorGrid grid = FactorGrid.of(model);
    return new Drawing(grid.frame().titled(model.method()), grid);
  }

  /**
   * The measure that each run's stop rule watched, by iteration, on a log axis. Values under 1e-16
   * are drawn at 1e-16.
   *
   * @throws org.flowtensor.InputException if no run is given
   */
  public static Chart convergence(Solution... runs) {
    Checks.atLeast("The number of runs", runs.length, 1);
    List<ChartData.Series> series = new ArrayList<>();
    for (Solution run : runs) {
      Table trace = run.trace();
      double[] measure =
          Arrays.stream(trace.doubleColumn(2).asDoubleArray())
              .map(value -> Double.isFinite(value) ? Math.max(ROUNDING_FLOOR, value) : Double.NaN)
              .toArray();
      series.add(ChartData.Series.of(run.method(), Checks.numbers(trace, "iteration"), measure));
    }
    return Chart.of(
            ChartData.Kind.LINES,
            series,
            ChartData.Dimension.of("iteration"),
            Theme.label(runs[0].trace().column(2).name()))
        .title("Convergence")
        .logY();
  }

  /**
   * A line for each of the columns {@code y}, in the table's order of rows. A missing cell leaves a
   * gap.
   *
   * @throws org.flowtensor.InputException if a column is absent or holds text, or no {@code y} is
   *     named
   */
  public static Chart lines(Table table, String x, String... y) {
    return chart(
        ChartData.Kind.LINES,
        table,
        Checks.numbers(table, x),
        ChartData.Dimension.of(Theme.label(x)),
        y);
  }

  /** One line; {@link Chart#add} adds more. */
  public static Chart lines(String name, double[] x, double[] y) {
    return chart(ChartData.Kind.LINES, name, x, y);
  }

  /**
   * A tensor along its first axis: one line, or one for each label of a second axis. Missing cells
   * leave gaps.
   *
   * @throws org.flowtensor.InputException if it has not one axis or two, or the second has over 8
   *     labels
   */
  public static Chart lines(Tensor tensor) {
    return TensorCharts.chart(ChartData.Kind.LINES, tensor);
  }

  /** A function at these x values; {@link Chart#add} adds more. */
  public static Chart lines(String name, double[] x, DoubleUnaryOperator function) {
    return lines(name, x, Arrays.stream(x).map(function).toArray());
  }

  /**
   * A function between two x values, at 201 points.
   *
   * @throws org.flowtensor.InputException if {@code to} is not above {@code from}
   */
  public static Chart lines(String name, double from, double to, DoubleUnaryOperator function) {
    Checks.positive("to - from", to - from);
    return lines(
        name,
        Vectors.of(
            POINTS_ON_A_CURVE,
            k ->
                k + 1 == POINTS_ON_A_CURVE ? to : from + (to - from) * k / (POINTS_ON_A_CURVE - 1)),
        function);
  }

  /**
   * Points for each of the columns {@code y}.
   *
   * @throws org.flowtensor.InputException if a column is absent or holds text, or no {@code y} is
   *     named
   */
  public static Chart scatter(Table table, String x, String... y) {
    return chart(
        ChartData.Kind.POINTS,
        table,
        Checks.numbers(table, x),
        ChartData.Dimension.of(Theme.label(x)),
        y);
  }

  /** One set of points; {@link Chart#add} adds more. */
  public static Chart scatter(String name, double[] x, double[] y) {
    return chart(ChartData.Kind.POINTS, name, x, y);
  }

  /**
   * For each row, a bar for each of the columns {@code values}.
   *
   * @throws org.flowtensor.InputException if a column is absent, or one of the values holds text
   */
  public static Chart bars(Table table, String category, String... values) {
    Column<?> names = Checks.column(table, category);
    List<String> labels =
        IntStream.range(0, names.size()).mapToObj(row -> Tables.shown(names, row)).toList();
    return chart(
        ChartData.Kind.BARS,
        table,
        Vectors.of(labels.size(), row -> row),
        ChartData.Dimension.of(Theme.label(category), labels),
        values);
  }

  /**
   * A tensor along its first axis: one bar for each label, or one for each label of a second axis
   * too.
   *
   * @throws org.flowtensor.InputException if it has not one axis or two, or the second has over 8
   *     labels
   */
  public static Chart bars(Tensor tensor) {
    return TensorCharts.chart(ChartData.Kind.BARS, tensor);
  }

  /**
   * A heat map of a long table, which has one row for each cell. The arguments name its columns.
   *
   * @throws org.flowtensor.InputException if one is absent, the values are text, or a cell is given
   *     twice
   */
  public static Figure heatMap(Table table, String rows, String columns, String values) {
    return new Drawing(Frame.of("", 620, 500), HeatMap.of(table, rows, columns, values));
  }

  /**
   * A heat map of a tensor of two axes. The label should name the unit. Missing cells stay white.
   * The first axis runs down, and the second across.
   *
   * @throws org.flowtensor.InputException if the tensor has not two axes
   */
  public static Figure heatMap(Tensor tensor, String label) {
    return new Drawing(Frame.of("", 620, 500), HeatMap.of(tensor, label));
  }

  /**
   * A small tensor of two or three axes with its numbers, as sheets one behind another along its
   * first axis. The label should name the unit.
   */
  public static Figure tensor(Tensor tensor, String label) {
    TensorDiagram diagram = TensorDiagram.of(tensor, label);
    return Drawing.of(diagram.width(), diagram);
  }

  /**
   * A tensor of position × time in minutes, as the dynamic results give: time runs right, and
   * traffic up. The labels should name the units. If the label says "speed", low values are the
   * dark ones.
   *
   * @throws org.flowtensor.InputException if it has not two axes whose labels are rising numbers
   */
  public static Figure spaceTime(Tensor field, String positionLabel, String label) {
    return new Drawing(Frame.of("", 700, 400), HeatMap.spaceTime(field, positionLabel, label));
  }

  /** A row of maps at these minutes, on one scale: inflow by width, and queues by colour. */
  public static Figure maps(DynamicFlows flows, double... minutes) {
    return LinkMaps.queues(flows, minutes);
  }

  /**
   * One link's cumulative curves, in car units against minutes: entered, due at the exit, and
   * exited. Between the last two, the vertical distance is the queue and the horizontal one the
   * delay.
   *
   * @throws org.flowtensor.InputException if not exactly one link is chosen
   */
  public static Chart curves(DynamicFlows flows, Links link) {
    return lines(flows.curves(link), "time", "entered", "due", "exited")
        .legend("entered", "due at the exit", "exited")
        .xLabel("time (min)")
        .yLabel("cars so far");
  }

  /**
   * A fluid queue's cumulative arrivals and departures, in vehicles against its own unit of time.
   */
  public static Chart curves(FluidQueue queue) {
    return lines(queue.table(), "time", "arrivals", "departures").yLabel("vehicles so far");
  }

  /**
   * A scatter plot of the model's flows against the counts, for the prior and the estimate.
   * Held-out counts are a series of their own.
   */
  public static Chart fit(OdEstimate estimate) {
    Table all = estimate.observations();
    Table counts = all.where(all.stringColumn("kind").isEqualTo("count"));
    Table held = counts.where(counts.booleanColumn("held_out").isTrue());
    Table fitted = counts.where(counts.booleanColumn("held_out").isFalse());
    Chart chart =
        scatter(counts, "observed", "before")
            .legend("prior")
            .add("estimate", Checks.numbers(fitted, "observed"), Checks.numbers(fitted, "after"));
    chart =
        held.isEmpty()
            ? chart
            : chart.add(
                "estimate, held out",
                Checks.numbers(held, "observed"),
                Checks.numbers(held, "after"));
    return chart
        .diagonal()
        .size(520, 520)
        .xLabel("count (vehicles)")
        .yLabel("flow at equilibrium (vehicles)")
        .title("Fit to the counts");
  }

  /**
   * The graph that computes an expression. Each box shows a node's name, its operation and its
   * size; parameters are orange.
   */
  public static Figure graph(Expr root) {
    return GraphDiagram.figure(root);
  }

  /**
   * A chain with its numbers: flows forward, and times back. Each layer lists its first entries,
   * and those of links list the chosen ones.
   */
  public static Figure chain(FlowChain chain, Links listed) {
    return Drawing.of(560, new ChainDiagram(chain, listed));
  }

  /**
   * ADMM's couplings between their blocks, up to 8 of each. A block on the graph shows its named
   * nodes, with its parameters in orange.
   */
  public static Figure couplings(Coupling... couplings) {
    return Drawing.of(680, CouplingDiagram.of(List.of(couplings)));
  }

  /** Rising steps, one for each row of a table of text, headed by its first column. */
  public static Figure steps(Table stages) {
    return Drawing.of(Math.max(300, 70 + 140 * stages.rowCount()), new StepDiagram(stages.copy()));
  }

  /** An XChart chart of your own, as a figure. */
  public static Figure of(org.knowm.xchart.internal.chartpart.Chart<?, ?> chart) {
    return new Drawing(Frame.of("", chart.getWidth(), chart.getHeight()), new OwnChart(chart));
  }

  private static Chart chart(ChartData.Kind kind, String name, double[] x, double[] y) {
    return Chart.of(
        kind,
        List.of(ChartData.Series.of(name, x.clone(), y.clone())),
        ChartData.Dimension.of(""),
        name);
  }

  private static Chart chart(
      ChartData.Kind kind, Table table, double[] x, ChartData.Dimension axis, String... columns) {
    Checks.atLeast("The number of columns to plot", columns.length, 1);
    List<ChartData.Series> series =
        Stream.of(columns)
            .map(name -> ChartData.Series.of(Theme.label(name), x, Checks.numbers(table, name)))
            .toList();
    return Chart.of(kind, series, axis, columns.length == 1 ? series.get(0).name() : "");
  }
}
