package org.flowtensor.plot;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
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
import org.flowtensor.network.LinkAttribute;
import org.flowtensor.network.Links;
import org.flowtensor.network.Network;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.ZoneOutlines;
import org.flowtensor.optimize.Solution;
import org.flowtensor.tensor.CpTensor;
import org.flowtensor.tensor.Tensor;
import tech.tablesaw.api.Table;
import tech.tablesaw.columns.Column;

/**
 * Makes figures. As a cell's value a figure shows inline; {@link Figure#save} writes it for a
 * paper.
 */
public final class Plots {
  private static final Figure.Frame CHART = new Figure.Frame("", 640, 400);

  /** Where a measure of exactly 0 is drawn on a log axis. */
  private static final double ROUNDING_FLOOR = 1e-16;

  /** The congestion shown for a link that takes time though its free-flow time is next to none. */
  private static final double OFF_THE_SCALE = 1000;

  private Plots() {}

  /** Flows by width, and congestion by colour. */
  public static NetworkMap map(Equilibrium result) {
    return flows(result.scenario(), result.linkFlow(), result.linkTime());
  }

  /** A chain's link flows by width, and congestion by colour. */
  public static NetworkMap map(FlowChain chain) {
    return flows(chain.scenario(), chain.linkFlow(), chain.linkTime());
  }

  /** The roads alone, with capacity by width. */
  public static NetworkMap map(Scenario scenario) {
    double[] capacity =
        Arrays.stream(scenario.network().values(LinkAttribute.CAPACITY))
            .map(c -> Double.isFinite(c) ? c : 0)
            .toArray();
    double largest =
        IntStream.range(0, capacity.length)
            .filter(a -> !MapPainter.isConnector(scenario.network(), a))
            .mapToDouble(a -> capacity[a])
            .filter(each -> each > 0)
            .max()
            .orElse(1);
    return new NetworkMap(
        scenario.name(),
        scenario.network(),
        new NetworkMap.Bands(
            capacity,
            "capacity",
            capacity,
            ColourScale.rising("capacity (car units)", 0, largest, largest)));
  }

  /** Where flow rose and where it fell. */
  public static NetworkMap map(Difference change) {
    double[] flow = change.linkFlow();

    return new NetworkMap(
        "Change in flow",
        change.network(),
        new NetworkMap.Bands(
            sizes(flow),
            "size of change",
            flow,
            ColourScale.signed("change in flow (car units)", flow)));
  }

  /** Where the selected trips travel. */
  public static NetworkMap map(SelectLink selected) {
    return new NetworkMap(
        "Selected trips",
        selected.scenario().network(),
        new NetworkMap.Bands(selected.linkFlow(), "flow (cars)", selected.linkFlow(), null));
  }

  /**
   * Any one number for each link, by colour, and its size by width. The label should name the unit.
   */
  public static NetworkMap map(Network network, double[] values, String label) {
    Checks.size("values", values.length, network.links().size(), "links");
    IntStream.range(0, values.length)
        .forEach(a -> Checks.finite("The value for " + network.links().get(a), values[a]));
    return new NetworkMap(
        "",
        network,
        new NetworkMap.Bands(sizes(values), "size", values.clone(), ColourScale.of(label, values)));
  }

  private static double[] sizes(double[] values) {
    return Arrays.stream(values).map(Math::abs).toArray();
  }

  /**
   * Some networks fold capacity into the function's parameters; their congestion is read from the
   * times.
   */
  private static NetworkMap flows(Scenario scenario, double[] flow, double[] time) {
    double[] capacity = scenario.network().values(LinkAttribute.CAPACITY);
    double[] freeFlow = scenario.network().values(LinkAttribute.FREE_FLOW_TIME);
    boolean byCapacity = Arrays.stream(capacity).anyMatch(c -> c > 1 && Double.isFinite(c));
    double[] level =
        Vectors.of(
            flow.length,
            a ->
                byCapacity
                    ? (flow[a] + scenario.network().links().get(a).preload()) / capacity[a]
                    : time[a] > freeFlow[a] ? Math.min(OFF_THE_SCALE, time[a] / freeFlow[a]) : 1);
    Checks.atLeast("The number of links on a map", level.length, 1);
    double[] sorted = Arrays.stream(level).sorted().toArray();
    double usual =
        Arrays.stream(sorted)
            .limit((long) (0.995 * sorted.length) + 1)
            .filter(value -> value < OFF_THE_SCALE)
            .max()
            .orElse(0);
    double high = Math.max(byCapacity ? 1 : 1.5, Math.ceil(2 * usual) / 2);
    var scale =
        ColourScale.rising(
            byCapacity ? "flow / capacity" : "time / free-flow time",
            byCapacity ? 0 : 1,
            high,
            sorted[sorted.length - 1]);
    return new NetworkMap(
        scenario.name(),
        scenario.network(),
        new NetworkMap.Bands(flow, "flow (cars)", level, scale));
  }

  /**
   * Zones coloured by a tensor of one axis whose labels name them. With a second axis, such as the
   * components of a model, there is a map for each of its labels, all on one scale.
   */
  public static Figure map(ZoneOutlines zones, Tensor values, String label) {
    var maps = new ZoneMaps(zones, values, label);
    return new Drawing(maps.frame(), maps);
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

  /** The measure that each run's stop rule watched, by iteration, on a log axis. */
  public static Chart convergence(Solution... runs) {
    Checks.atLeast("The number of runs", runs.length, 1);
    List<Chart.Series> series = new ArrayList<>();
    for (Solution run : runs) {
      Table trace = run.trace();
      double[] measure =
          Arrays.stream(trace.doubleColumn(2).asDoubleArray())
              .map(value -> Double.isFinite(value) ? Math.max(ROUNDING_FLOOR, value) : Double.NaN)
              .toArray();
      series.add(new Chart.Series(run.method(), Checks.numbers(trace, "iteration"), measure));
    }
    return new Chart(
            CHART.titled("Convergence"),
            Chart.Kind.LINES,
            series,
            Chart.Axis.of("iteration"),
            Chart.Axis.of(Theme.label(runs[0].trace().column(2).name())))
        .logY();
  }

  /**
   * A line for each of the columns {@code y}, in the table's order of rows. A missing cell leaves a
   * gap.
   */
  public static Chart lines(Table table, String x, String... y) {
    return chart(
        Chart.Kind.LINES, table, Checks.numbers(table, x), Chart.Axis.of(Theme.label(x)), y);
  }

  /** One line; {@link Chart#add} adds more. */
  public static Chart lines(String name, double[] x, double[] y) {
    return chart(Chart.Kind.LINES, name, x, y);
  }

  /**
   * A tensor along its first axis: one line, or one for each label of a second axis. Missing cells
   * leave gaps.
   */
  public static Chart lines(Tensor tensor) {
    return TensorCharts.lines(CHART, tensor);
  }

  /** Points for each of the columns {@code y}. */
  public static Chart scatter(Table table, String x, String... y) {
    return chart(
        Chart.Kind.POINTS, table, Checks.numbers(table, x), Chart.Axis.of(Theme.label(x)), y);
  }

  /** One set of points; {@link Chart#add} adds more. */
  public static Chart scatter(String name, double[] x, double[] y) {
    return chart(Chart.Kind.POINTS, name, x, y);
  }

  /** For each row, a bar for each of the columns {@code values}. */
  public static Chart bars(Table table, String category, String... values) {
    Column<?> names = Checks.column(table, category);
    List<String> labels =
        IntStream.range(0, names.size()).mapToObj(row -> Tables.shown(names, row)).toList();
    return chart(
        Chart.Kind.BARS,
        table,
        Vectors.of(labels.size(), row -> row),
        new Chart.Axis(Theme.label(category), false, labels),
        values);
  }

  /** A heat map of a long table, which has one row for each cell. */
  public static Figure heatMap(Table table, String rows, String columns, String values) {
    return new Drawing(CHART.sized(620, 500), HeatMap.of(table, rows, columns, values));
  }

  /**
   * A heat map of a tensor of two axes. The label should name the unit. Missing cells stay white.
   */
  public static Figure heatMap(Tensor tensor, String label) {
    return new Drawing(CHART.sized(620, 500), TensorCharts.heatMap(tensor, label));
  }

  /**
   * A tensor of position × time in minutes, as the dynamic results give: time runs right, and
   * traffic up. The labels should name the units. If the label says "speed", low values are the
   * dark ones.
   */
  public static Figure spaceTime(Tensor field, String positionLabel, String label) {
    return new Drawing(CHART.sized(700, 400), SpaceTime.of(field, positionLabel, label));
  }

  /** A row of maps at these minutes, on one scale: inflow by width, and queues by colour. */
  public static Figure maps(DynamicFlows flows, double... minutes) {
    MapRow row = MapRow.of(flows, minutes);
    return new Drawing(row.frame(), row);
  }

  /**
   * One link's cumulative curves. The queue is the height between the last two, and the delay the
   * width.
   */
  public static Chart curves(DynamicFlows flows, Links link) {
    return lines(flows.curves(link), "time", "entered", "due", "exited")
        .legend("entered", "due at the exit", "exited")
        .xLabel("time (min)")
        .yLabel("cars so far");
  }

  /** A fluid queue's cumulative curves. */
  public static Chart curves(FluidQueue queue) {
    return lines(queue.table(), "time", "arrivals", "departures").yLabel("vehicles so far");
  }

  /** The counts against the model's flows, before and after the estimate. */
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
    var diagram = new GraphDiagram(root);
    return new Drawing(diagram.frame(), diagram);
  }

  /** An XChart chart of your own, as a figure. */
  public static Figure of(org.knowm.xchart.internal.chartpart.Chart<?, ?> chart) {
    return new Drawing(new Figure.Frame("", chart.getWidth(), chart.getHeight()), chart::paint);
  }

  private static Chart chart(Chart.Kind kind, String name, double[] x, double[] y) {
    return new Chart(
        CHART,
        kind,
        List.of(new Chart.Series(name, x.clone(), y.clone())),
        Chart.Axis.of(""),
        Chart.Axis.of(name));
  }

  private static Chart chart(
      Chart.Kind kind, Table table, double[] x, Chart.Axis axis, String... columns) {
    Checks.atLeast("The number of columns to plot", columns.length, 1);
    List<Chart.Series> series =
        Stream.of(columns)
            .map(name -> new Chart.Series(Theme.label(name), x, Checks.numbers(table, name)))
            .toList();
    return new Chart(
        CHART, kind, series, axis, Chart.Axis.of(columns.length == 1 ? series.get(0).name() : ""));
  }
}
