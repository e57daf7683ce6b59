package org.flowtensor.chain.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.graph.Expr;
import org.flowtensor.graph.TensorExpr;
import org.flowtensor.graph.internal.TangentStep;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Lazy;
import org.flowtensor.internal.Memory;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Text;
import org.flowtensor.linalg.internal.LinearMap;
import org.flowtensor.network.LinkAttribute;
import org.flowtensor.network.Scenario;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;
import org.flowtensor.tensor.internal.Shape;
import org.jspecify.annotations.Nullable;

/**
 * A scenario's demand and link attributes as tensors, cut into slices. Each cell of the axes that
 * name no place, class or link, such as period × day, is one slice: a loading of its own. The flat
 * nodes here hold the slices one after another, each in the scenario's order of pairs or links.
 */
public final class Slices {
  private static final String LINK = "link";

  public final Scenario scenario;

  /** The axes whose cells are the slices. */
  public final Shape batch;

  private final int count;
  private final @Nullable Expr demand;
  private final @Nullable DemandAxes places;
  private final Map<LinkAttribute, Expr> attributes;
  private final @Nullable Expr theta;
  private final Supplier<Axis> links;

  /** An input that is no tensor is the same in all slices, and goes by position. */
  public Slices(
      Scenario scenario,
      @Nullable Expr demand,
      Map<LinkAttribute, Expr> attributes,
      @Nullable Expr theta) {
    this.scenario = scenario;
    this.demand = demand;
    this.attributes = attributes;
    this.theta = theta;
    links = Lazy.of(() -> LinkTable.axis(scenario.network()));
    places = demand instanceof TensorExpr tensor ? new DemandAxes(scenario, tensor.axes()) : null;
    if (demand != null && places == null) {
      Checks.size("The demand " + demand, demand.size(), scenario.pairs().size(), "OD pairs");
    }
    Shape all = places == null ? new Shape(List.of()) : places.batch;
    for (Expr input :
        Stream.concat(attributes.values().stream(), Stream.ofNullable(theta)).toList()) {
      if (input instanceof TensorExpr tensor) {
        var own = new Shape(tensor.axes());
        all = all.union(own.has(LINK) && !input.equals(theta) ? own.without(LINK) : own);
      }
    }
    batch = all;
    count = batch.denseCells();
    for (String name : List.of(LINK, "path", "od", "origin", "destination", "class")) {
      if (batch.has(name + "_id") || batch.has(name + "s")) {
        throw new InputException(
            "An input is "
                + batch
                + ", which would make a loading for each "
                + name
                + ". If you mean the axis '"
                + name
                + "', rename it with withNames.");
      }
      if (batch.has(name)) {
        throw new InputException(
            "The axis '"
                + name
                + "' cannot be honoured here: a demand varies by place and class, an attribute by"
                + " link, and each cell of any other axis is a loading of its own. Select or sum"
                + " over it.");
      }
    }
  }

  public Slices withDemand(Expr trips) {
    return new Slices(scenario, trips, attributes, theta);
  }

  public Slices withTheta(Expr perMinute) {
    return new Slices(scenario, demand, attributes, perMinute);
  }

  public Slices with(LinkAttribute attribute, Expr values) {
    return new Slices(
        scenario, demand, LinkFunction.with(attributes, attribute, values, scenario), theta);
  }

  /** The same inputs on a scenario of the same links, with more pairs. */
  public Slices on(Scenario wider) {
    return new Slices(wider, demand, attributes, theta);
  }

  /** This, once it is sure to be one slice, for a method that gives plain vectors. */
  public Slices single() {
    if (batch.order() > 0) {
      throw new InputException(
          "An input varies along "
              + batch
              + ", but it was passed as a plain Expr, where there is room for one"
              + " loading only. Select one, or keep its type TensorExpr, as var does.");
    }
    return this;
  }

  public int count() {
    return count;
  }

  /** For messages: " at [period am]", or nothing if there is one slice. */
  public String at(int slice) {
    return batch.order() == 0 ? "" : " at " + batch.cell(batch.indexAt(slice));
  }

  /** The demand as it was given; null for the scenario's own. */
  public @Nullable Expr givenDemand() {
    return demand;
  }

  /** The trips of each slice and pair. */
  public Expr trips() {
    Expr given = demand == null ? Expr.constant(scenario.pairs().trips()) : demand;
    return given instanceof TensorExpr tensor ? trips(tensor, batch) : repeated(given);
  }

  /** The same for any tensor of our places, and slices of any axes that take in its others. */
  public Expr trips(TensorExpr tensor, Shape slices) {
    DemandAxes axes = Objects.requireNonNull(places);
    int pairs = scenario.pairs().size();
    var own = new Shape(tensor.axes());
    Shape whole = slices.union(axes.spatial);
    Supplier<int[]> source = Lazy.of(() -> whole.positionsIn(own));
    int cells = axes.pair.length;
    int size =
        Memory.doubles(
            "The demand of " + slices,
            slices.cells() * pairs,
            "Take fewer periods or days at once.");
    var map =
        new LinearMap(
            x -> {
              double[] trips = new double[size];
              int[] from = source.get();
              for (int first = 0, offset = 0;
                  first < from.length;
                  first += cells, offset += pairs) {
                for (int cell = 0; cell < cells; cell++) {
                  if (axes.pair[cell] >= 0) {
                    trips[offset + axes.pair[cell]] += x[from[first + cell]];
                  }
                }
              }
              return trips;
            },
            y -> {
              double[] adjoint = new double[tensor.size()];
              int[] from = source.get();
              for (int first = 0, offset = 0;
                  first < from.length;
                  first += cells, offset += pairs) {
                for (int cell = 0; cell < cells; cell++) {
                  if (axes.pair[cell] >= 0) {
                    adjoint[from[first + cell]] += y[offset + axes.pair[cell]];
                  }
                }
              }
              return adjoint;
            });
    int[] unserved =
        IntStream.range(0, cells)
            .filter(cell -> axes.pair[cell] < 0 && !axes.isIntrazonal(cell))
            .toArray();
    return Expr.of(
        "by pair",
        size,
        (inputs, earlier) -> {
          for (int first = 0; first < source.get().length; first += cells) {
            for (int cell : unserved) {
              requireNoTrips(inputs[0][source.get()[first + cell]], axes, cell);
            }
          }
          return TangentStep.of(map.times(inputs[0]), List.of(map));
        },
        tensor);
  }

  private void requireNoTrips(double trips, DemandAxes axes, int cell) {
    if (trips != 0) {
      throw new InputException(
          "The demand has trips at "
              + axes.spatial.cell(axes.spatial.indexAt(cell))
              + ", for which there is no path here in "
              + scenario.name()
              + ". Give that pair a path, or multiply the demand by a tensor that is 0 there.");
    }
  }

  /** The same values for each slice. */
  public Expr repeated(Expr one) {
    int size = one.size();
    return batch.order() == 0
        ? one
        : one.gather(
            IntStream.range(0, Math.multiplyExact(count(), size)).map(at -> at % size).toArray());
  }

  /**
   * Each attribute that varies, for each slice and link. Links that a tensor does not name keep
   * their own.
   */
  public Map<LinkAttribute, Expr> attributes() {
    Map<LinkAttribute, Expr> flat = new TreeMap<>();
    attributes.forEach(
        (attribute, values) ->
            flat.put(
                attribute,
                values instanceof TensorExpr tensor
                    ? byLink(attribute, tensor)
                    : repeated(values)));
    return flat;
  }

  private Expr byLink(LinkAttribute attribute, TensorExpr tensor) {
    var own = new Shape(tensor.axes());
    Axis all = links.get();
    Axis named = own.has(LINK) ? tensor.axis(LINK) : all;
    int[] link = named.labels().stream().mapToInt(all::indexOf).toArray();
    int[] source = batch.union(new Shape(List.of(named))).positionsIn(own);
    int[] target =
        IntStream.range(0, source.length)
            .map(at -> at / link.length * all.size() + link[at % link.length])
            .toArray();
    Expr given = tensor.flatten().gather(source).sumByGroup(target, count() * all.size());
    double[] rest = scenario.network().values(attribute);
    Arrays.stream(link).forEach(a -> rest[a] = 0);
    if (Vectors.firstNotFinite(rest) >= 0) {
      throw new InputException(
          "The tensor of "
              + attribute
              + " leaves out link "
              + all.label(Vectors.firstNotFinite(rest))
              + ", which has none of its own. Give that link a finite one, in the tensor or in the"
              + " scenario.");
    }
    return link.length == all.size() ? given : given.plus(repeated(Expr.constant(rest)));
  }

  /** θ for each slice; null if it does not vary. */
  public @Nullable Expr theta() {
    if (theta instanceof TensorExpr tensor) {
      return tensor.flatten().gather(batch.positionsIn(new Shape(tensor.axes())));
    }
    return theta == null ? null : repeated(theta);
  }

  /**
   * A flat node with a value for each slice and each position of an axis, as that axis × the
   * slices' axes.
   */
  public static TensorExpr along(Axis axis, Shape slices, Expr flat) {
    var own = new Shape(List.of(axis));
    return TensorExpr.of(flat, slices.union(own).axes().toArray(Axis[]::new))
        .reorder(own.union(slices).names().toArray(String[]::new));
  }

  public TensorExpr byLink(Expr flat) {
    return along(links.get(), batch, flat);
  }

  public Axis linkAxis() {
    return links.get();
  }

  /** The inverse of {@link #byLink}, for a tensor that may lack some of the slices' axes. */
  public Expr flat(TensorExpr byLink) {
    return byLink
        .flatten()
        .gather(batch.union(new Shape(List.of(links.get()))).positionsIn(new Shape(byLink.axes())));
  }

  /**
   * A flat node over pairs, on the demand's axes of places and classes. It is 0 where no pair is.
   */
  public TensorExpr byPair(Expr flat) {
    DemandAxes axes =
        places == null ? new DemandAxes(scenario, DemandAxes.tensorOf(scenario).axes()) : places;
    int pairs = scenario.pairs().size();
    Shape whole = axes.spatial.union(batch);

    LinearMap pick =
        LinearMap.gather(
            () ->
                IntStream.range(0, whole.denseCells())
                    .map(at -> at % count * pairs + Math.max(0, axes.pair[at / count]))
                    .toArray(),
            flat.size());
    LinearMap map = pick.then(LinearMap.diagonal(at -> axes.pair[at / count] < 0 ? 0 : 1));
    return TensorExpr.of(
        Expr.of("by place", whole.denseCells(), TangentStep.linear(map), flat),
        whole.axes().toArray(Axis[]::new));
  }

  /** In each slice, the demand's trips that stay in their zone, and so use no link. */
  public TensorExpr intrazonalTrips() {
    Tensor none = Tensor.of(new double[count()], batch.axes());
    DemandAxes axes = places;
    if (axes == null || !(demand instanceof TensorExpr tensor)) {
      return TensorExpr.of(none);
    }
    Tensor mask =
        Tensor.of(
            Vectors.of(axes.pair.length, cell -> axes.pair[cell] < 0 ? 1 : 0), axes.spatial.axes());
    return TensorExpr.of(none)
        .plus(tensor.contract(mask, axes.spatial.names().toArray(String[]::new)));
  }

  /** The slice with these labels, one for each of the slices' axes. */
  public int indexOf(Object... labels) {
    return (int) Tensor.of(Vectors.of(count(), slice -> slice), batch.axes()).at(labels);
  }

  /** One slice's part of a flat node's values. */
  public double[] part(double[] all, int slice) {
    int length = all.length / count();
    return Arrays.copyOfRange(all, slice * length, (slice + 1) * length);
  }

  /** Each slice's scenario, at the inputs' starting values. */
  public List<Scenario> scenarios() {
    Function<Expr, double[]> values = node -> node.evaluate().value(node);
    double[] trips = demand == null ? null : values.apply(trips());
    Map<LinkAttribute, double[]> links = new TreeMap<>();
    attributes().forEach((attribute, node) -> links.put(attribute, values.apply(node)));
    List<Scenario> all = new ArrayList<>();
    for (int slice = 0; slice < count; slice++) {
      try {
        Scenario own = trips == null ? scenario : scenario.withTrips(part(trips, slice));
        for (var each : links.entrySet()) {
          own = own.withValues(each.getKey(), part(each.getValue(), slice));
        }
        all.add(own);
      } catch (InputException e) {
        throw count == 1
            ? e
            : new InputException("In the slice" + at(slice) + ": " + e.getMessage(), e);
      }
    }
    return all;
  }

  /** What the user should hear of a fixed demand. */
  public List<String> warnings() {
    double intrazonal = intrazonalTrips().value().total();
    return intrazonal > 0
        ? List.of(
            Text.number(intrazonal)
                + " trips of the demand tensor stay in their zone, use no link, and are in no"
                + " result.")
        : List.of();
  }
}
