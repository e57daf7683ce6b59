package org.flowtensor.chain;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.chain.internal.DemandAxes;
import org.flowtensor.chain.internal.LinkTable;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Memory;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.Workers;
import org.flowtensor.internal.display.Card;
import org.flowtensor.internal.display.Summarised;
import org.flowtensor.internal.display.Text;
import org.flowtensor.linalg.internal.Dense;
import org.flowtensor.linalg.internal.Matrix;
import org.flowtensor.network.Link;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.CpTensor;
import org.flowtensor.tensor.Tensor;
import org.flowtensor.tensor.internal.KhatriRao;
import org.flowtensor.tensor.internal.Shape;

/**
 * The layers of a chain for many loadings at once, such as every period of every day. Immutable.
 *
 * <p>Shares stay as in the chain: nobody re-routes. Each layer is a tensor whose last axes are
 * those of the loadings. The layers of paths and OD pairs are large, so they are computed when
 * asked for.
 */
public final class TensorFlows extends Summarised {
  /**
   * Loadings go through the matrices in blocks of at most this many, which keeps the links' rows in
   * cache.
   */
  private static final int WIDEST_BLOCK = 64;

  private final FlowChain chain;
  private final DemandAxes axes;
  private final int loadings;
  private final Rows pairTrips;
  private final double unassigned;
  private final double[] linkFlow;
  private final double[] linkTime;

  /** Some columns of a matrix that has a column for each loading. */
  private interface Rows {
    double[][] columns(int from, int to);
  }

  private TensorFlows(
      FlowChain chain,
      DemandAxes axes,
      Rows pairTrips,
      double unassigned,
      Optional<Tensor> knownLinkFlow) {
    this.chain = chain;
    this.axes = axes;
    this.pairTrips = pairTrips;
    this.unassigned = unassigned;
    loadings = axes.batch.denseCells();
    List<Link> links = chain.scenario().network().links();
    linkFlow =
        knownLinkFlow
            .map(Tensor::values)
            .orElseGet(
                () ->
                    inBlocks(
                        links.size(),
                        loadings,
                        (from, to) -> toLinks(chain, pairTrips.columns(from, to))));
    linkTime = new double[linkFlow.length];
    Workers.forEach(
        Workers.available(),
        links.size(),
        (worker, a) -> {
          for (int cell = a * loadings; cell < (a + 1) * loadings; cell++) {
            linkTime[cell] = links.get(a).time(linkFlow[cell]);
            if (!(linkTime[cell] >= 0 && Double.isFinite(linkTime[cell]))) {
              Checks.nonNegative(
                  "The time on "
                      + links.get(a)
                      + " at "
                      + axes.batch.cell(axes.batch.indexAt(cell % loadings)),
                  linkTime[cell]);
            }
          }
        });
  }

  static TensorFlows of(FlowChain chain, Tensor demand) {
    var axes = new DemandAxes(chain.scenario(), demand.axes());
    var whole =
        new Shape(Stream.concat(axes.spatial.axes().stream(), axes.batch.axes().stream()).toList());
    double[] trips =
        (whole.axes().equals(demand.axes())
                ? demand
                : demand.reorder(whole.names().toArray(String[]::new)))
            .values();
    int loadings = axes.batch.denseCells();
    double unassigned = 0;
    for (int cell = 0; cell < trips.length; cell++) {
      if (!(trips[cell] >= 0)) {
        throw new InputException(
            "The demand at "
                + whole.cell(whole.indexAt(cell))
                + " is "
                + (Double.isNaN(trips[cell]) ? "missing" : Text.exact(trips[cell]))
                + "; trips must be known and not negative. Correct it, or use fillMissing.");
      }
      unassigned += trips[cell] > 0 && axes.pair[cell / loadings] < 0 ? trips[cell] : 0;
    }
    return new TensorFlows(chain, axes, byPair(chain, axes, trips), unassigned, Optional.empty());
  }

  static TensorFlows of(FlowChain chain, CpTensor demand) {
    for (Axis axis : demand.axes()) {
      if (Arrays.stream(demand.factor(axis.name()).values()).anyMatch(value -> value < 0)) {
        throw new InputException(
            "The demand's factor for '"
                + axis.name()
                + "' has negative entries, so trips could be negative. Fit it with nonNegative().");
      }
    }
    var axes = new DemandAxes(chain.scenario(), demand.axes());
    int rank = demand.rank();
    double[] places = product(demand, axes.spatial);
    double[] times = product(demand, axes.batch).clone();
    KhatriRao.scaleColumns(times, demand.weights());
    double[] totals = KhatriRao.columnSums(times, rank, value -> value);
    double unassigned =
        IntStream.range(0, places.length)
            .filter(at -> axes.pair[at / rank] < 0)
            .mapToDouble(at -> places[at] * totals[at % rank])
            .sum();
    double[][] patterns = byPair(chain, axes, places).columns(0, rank);
    Rows trips =
        (from, to) ->
            Stream.of(patterns)
                .map(
                    pattern ->
                        Dense.loop(
                            Matrix.of(times, times.length / rank, rank).rows(from, to),
                            Matrix.of(pattern, rank, 1)))
                .toArray(double[][]::new);
    return new TensorFlows(
        chain,
        axes,
        trips,
        unassigned,
        Optional.of(linkFlow(chain, axes, demand, patterns).toTensor()));
  }

  static CpTensor linkFlow(FlowChain chain, CpTensor demand) {
    var shape = new Shape(demand.axes());
    if (shape.has("path") && DemandAxes.placeAxes(shape).isEmpty()) {
      new Shape(List.of(Axis.of("path", chain.pathCount()))).match(demand.axis("path"));
      Matrix paths = Matrix.of(demand.factor("path").values(), chain.pathCount(), demand.rank());
      double[][] rows =
          IntStream.range(0, paths.rows())
              .mapToObj(p -> paths.rows(p, p + 1).toArray())
              .toArray(double[][]::new);
      return withLinks(
          chain, demand, shape.without("path"), chain.layers().into(Layer.LINK_FLOW).times(rows));
    }
    var axes = new DemandAxes(chain.scenario(), demand.axes());
    return linkFlow(
        chain,
        axes,
        demand,
        byPair(chain, axes, product(demand, axes.spatial)).columns(0, demand.rank()));
  }

  private static CpTensor linkFlow(
      FlowChain chain, DemandAxes axes, CpTensor demand, double[][] patterns) {
    return withLinks(chain, demand, axes.batch, toLinks(chain, patterns));
  }

  /** A model with a factor of links in the place of all its axes but the others. */
  private static CpTensor withLinks(
      FlowChain chain, CpTensor demand, Shape others, double[][] byLink) {
    Tensor links =
        Tensor.of(
            Stream.of(byLink).flatMapToDouble(Arrays::stream).toArray(),
            LinkTable.axis(chain.scenario().network()),
            Axis.of("component", demand.rank()));
    return CpTensor.of(
        demand.weights(),
        Stream.concat(Stream.of(links), others.names().stream().map(demand::factor))
            .toArray(Tensor[]::new));
  }

  /** For each cell of some axes, each component's value there. */
  private static double[] product(CpTensor demand, Shape some) {
    return KhatriRao.of(
        some.names().stream().map(name -> demand.factor(name).values()).toArray(double[][]::new),
        0,
        some.order(),
        demand.rank());
  }

  /** The rows of a matrix over the spatial cells, gathered into the chain's pairs. */
  private static Rows byPair(FlowChain chain, DemandAxes axes, double[] matrix) {
    int width = matrix.length / axes.pair.length;
    return (from, to) -> {
      double[][] rows = new double[chain.matrixB().rows()][to - from];
      for (int cell = 0; cell < axes.pair.length; cell++) {
        for (int k = from; axes.pair[cell] >= 0 && k < to; k++) {
          rows[axes.pair[cell]][k - from] += matrix[cell * width + k];
        }
      }
      return rows;
    };
  }

  private static double[][] toLinks(FlowChain chain, double[][] pairTrips) {
    return chain
        .layers()
        .into(Layer.LINK_FLOW)
        .times(chain.layers().into(Layer.PATH_FLOW).times(pairTrips));
  }

  /** A matrix with a column for each loading, made block by block on all cores. */
  private static double[] inBlocks(int rows, int loadings, Rows source) {
    double[] matrix =
        new double
            [Memory.doubles(
                "A layer of " + Text.number(rows) + " × " + Text.number(loadings),
                (double) rows * loadings,
                "Load fewer days or periods at once.")];
    int blocks = (loadings + WIDEST_BLOCK - 1) / WIDEST_BLOCK;
    Workers.forEach(
        Workers.available(),
        blocks,
        (worker, block) -> {
          int from = (int) ((long) loadings * block / blocks);
          double[][] part = source.columns(from, (int) (loadings * (block + 1L) / blocks));
          for (int row = 0; row < rows; row++) {
            System.arraycopy(part[row], 0, matrix, row * loadings + from, part[row].length);
          }
        });
    return matrix;
  }

  private Tensor tensor(List<Axis> first, double[] values) {
    return Tensor.of(values, Stream.concat(first.stream(), axes.batch.axes().stream()).toList());
  }

  private Tensor byPath(Rows source) {
    return tensor(
        List.of(Axis.of("path", chain.pathCount())), inBlocks(chain.pathCount(), loadings, source));
  }

  private double[][] pathTimes(int from, int to) {
    double[][] times =
        chain
            .layers()
            .into(Layer.PATH_TIME)
            .times(
                IntStream.range(0, chain.matrixA().columns())
                    .mapToObj(
                        a -> Arrays.copyOfRange(linkTime, a * loadings + from, a * loadings + to))
                    .toArray(double[][]::new));
    double[] turns = chain.layers().turnTime();
    Arrays.setAll(
        times, p -> turns[p] == 0 ? times[p] : Vectors.of(to - from, k -> times[p][k] + turns[p]));
    return times;
  }

  /** f_P in vehicles, along {@code path} in the order of {@link FlowChain#paths()}. */
  public Tensor pathFlow() {
    return byPath(
        (from, to) -> chain.layers().into(Layer.PATH_FLOW).times(pairTrips.columns(from, to)));
  }

  /** f_L in car units, along {@code link}, with link ids for labels. */
  public Tensor linkFlow() {
    return tensor(List.of(LinkTable.axis(chain.scenario().network())), linkFlow);
  }

  /** t_L in minutes, along {@code link}. */
  public Tensor linkTime() {
    return tensor(List.of(LinkTable.axis(chain.scenario().network())), linkTime);
  }

  /** t_P in minutes, along {@code path}. */
  public Tensor pathTime() {
    return byPath(this::pathTimes);
  }

  /**
   * t_OD in minutes, along the demand's own axes of places and classes. It is missing where the
   * chain has no path.
   */
  public Tensor odTime() {
    return tensor(
        axes.spatial.axes(),
        inBlocks(
            axes.pair.length,
            loadings,
            (from, to) -> {
              double[][] times = chain.layers().into(Layer.OD_TIME).times(pathTimes(from, to));
              double[] none = Vectors.filled(to - from, Double.NaN);
              return Arrays.stream(axes.pair)
                  .mapToObj(pair -> pair < 0 ? none : times[pair])
                  .toArray(double[][]::new);
            }));
  }

  /** The minutes that all vehicles travel in each loading. */
  public Tensor totalTime() {
    if (chain.layers().areAllCars() && !chain.layers().hasTurnTime()) {
      return linkFlow().combine(linkTime(), (flow, time) -> flow * time).sum("link");
    }
    return tensor(
        List.of(),
        inBlocks(
            1,
            loadings,
            (from, to) -> {
              double[][] trips = pairTrips.columns(from, to);
              double[][] times = chain.layers().into(Layer.OD_TIME).times(pathTimes(from, to));
              double[] total = new double[to - from];
              IntStream.range(0, trips.length)
                  .forEach(
                      pair -> Vectors.add(total, 1, Vectors.product(trips[pair], times[pair])));
              return new double[][] {total};
            }));
  }

  /**
   * The trips, over all loadings, between places for which the chain has no path; those within a
   * zone too.
   */
  public double unassignedTrips() {
    return unassigned;
  }

  @Override
  protected Card card() {
    return new Card("Flows on " + chain.scenario().name() + " for " + axes.batch)
        .row("loadings", loadings)
        .row("total time, all loadings (min)", totalTime().total())
        .warnings(axes.warnings)
        .warnings(
            unassigned == 0
                ? List.of()
                : List.of(
                    Text.number(unassigned)
                        + " trips stay in their zone or have no path in this chain, and load no"
                        + " link. odTime() is missing there."));
  }
}
