package org.flowtensor.graph;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.flowtensor.InputException;
import org.flowtensor.graph.internal.TangentStep;
import org.flowtensor.internal.Vectors;
import org.flowtensor.linalg.internal.LinearMap;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.CpTensor;
import org.flowtensor.tensor.Tensor;
import org.flowtensor.tensor.TuckerTensor;
import org.flowtensor.tensor.internal.Shape;

/**
 * A tensor in CP or Tucker form whose factors are the unknowns, made by {@link Parameter#of(String,
 * CpTensor)}. It stands in a graph like any tensor, and {@link Evaluation#value(FactorParameter)}
 * gives it back as a model. Immutable: call {@link #nonNegative} and {@link #fix} before you build
 * on it.
 *
 * @param <M> the model's form, {@link CpTensor} or {@link TuckerTensor}
 */
public final class FactorParameter<M> extends TensorExpr {
  private static final String CORE = "";

  /**
   * What it is made from.
   *
   * @param starts by axis, its factor; under {@link #CORE}, a core
   * @param model makes the model from such factors
   */
  private record Recipe<M>(
      String name,
      Shape shape,
      Map<String, Tensor> starts,
      Function<Map<String, Tensor>, M> model,
      double least,
      Set<String> fixed) {}

  private final Recipe<M> recipe;
  private final Map<String, TensorExpr> parts;

  private FactorParameter(Recipe<M> recipe, Map<String, TensorExpr> parts) {
    super(
        recipe.name,
        NAME,
        recipe.shape,
        TangentStep.linear(LinearMap.IDENTITY),
        List.of(
            TensorOperations.spread(
                product(List.copyOf(parts.values()), inner(recipe)::contains), recipe.shape)));
    this.recipe = recipe;
    this.parts = parts;
  }

  private static <M> FactorParameter<M> of(Recipe<M> recipe) {
    var gauge =
        new Gauge(
            new Object(),
            recipe.name,
            recipe.starts.containsKey(CORE) ? Gauge.Form.TUCKER : Gauge.Form.CP,
            inner(recipe));
    Map<String, TensorExpr> parts = new LinkedHashMap<>();
    recipe.starts.forEach(
        (axis, start) ->
            parts.put(
                axis,
                recipe.fixed.contains(axis)
                    ? TensorExpr.of(start)
                    : TensorParameter.of(
                        recipe.name + ": " + (axis.equals(CORE) ? "core" : axis),
                        start,
                        recipe.least,
                        gauge)));
    return new FactorParameter<>(recipe, parts);
  }

  /** The weights are shared evenly among the factors; an empty component starts in the first. */
  static FactorParameter<CpTensor> of(String name, CpTensor start) {
    var shape = new Shape(start.axes());
    double[] weights = start.weights();
    Map<String, Tensor> starts = new LinkedHashMap<>();
    for (String axis : shape.names()) {
      double empty = starts.isEmpty() ? 0 : 1;
      double[] scale =
          Vectors.of(
              weights.length,
              r -> weights[r] > 0 ? Math.pow(weights[r], 1.0 / shape.order()) : empty);
      starts.put(
          axis, start.factor(axis).times(Tensor.of(scale, start.factor(axis).axes().get(1))));
    }
    double[] ones = Vectors.filled(start.rank(), 1);
    return of(
        new Recipe<>(
            name,
            shape,
            starts,
            found -> CpTensor.of(ones, found.values().toArray(Tensor[]::new)),
            Double.NEGATIVE_INFINITY,
            Set.of()));
  }

  static FactorParameter<TuckerTensor> of(String name, TuckerTensor start) {
    Map<String, Tensor> starts = new LinkedHashMap<>(Map.of(CORE, start.core()));
    start.axes().forEach(axis -> starts.put(axis.name(), start.factor(axis.name())));
    Function<Map<String, Tensor>, TuckerTensor> model =
        found ->
            TuckerTensor.of(
                Objects.requireNonNull(found.get(CORE)),
                found.values().stream().skip(1).toArray(Tensor[]::new));
    return of(
        new Recipe<>(
            name, new Shape(start.axes()), starts, model, Double.NEGATIVE_INFINITY, Set.of()));
  }

  /** The axes that are summed over: the components, or those of the core. */
  private static List<String> inner(Recipe<?> recipe) {
    return recipe.starts.values().stream()
        .flatMap(start -> start.axes().stream())
        .map(Axis::name)
        .filter(name -> !recipe.shape.has(name))
        .distinct()
        .toList();
  }

  /** A core comes first and then the small factors, which keeps the partial products small. */
  private static TensorExpr product(List<TensorExpr> factors, Predicate<String> isSummed) {
    return TensorOperations.sumOfProducts(
        factors.stream()
            .sorted(
                Comparator.<TensorExpr, Boolean>comparing(
                        each -> !each.shape.names().stream().allMatch(isSummed))
                    .thenComparingInt(Expr::size))
            .toList(),
        isSummed);
  }

  /** A new parameter in which no entry of any factor is negative. None may start so. */
  public FactorParameter<M> nonNegative() {
    return of(new Recipe<>(recipe.name, shape, recipe.starts, recipe.model, 0, recipe.fixed));
  }

  /** A new parameter in which the factors of these axes are known, and stay as they start. */
  public FactorParameter<M> fix(String... axes) {
    Set<String> fixed = new HashSet<>(recipe.fixed);
    fixed.addAll(shape.pick(axes).names());
    return of(new Recipe<>(recipe.name, shape, recipe.starts, recipe.model, recipe.least, fixed));
  }

  /**
   * The factor of one axis, as that axis × the components. Its scale is arbitrary, since another
   * factor can make up for it; that of a {@link #profile} is not.
   */
  public TensorExpr factor(String axis) {
    return Objects.requireNonNull(parts.get(axis(axis).name()));
  }

  /**
   * The same with each column scaled so that its sizes sum to 1, as in {@link CpTensor#profile}.
   */
  public TensorExpr profile(String axis) {
    TensorExpr factor = factor(axis);
    return factor.over((recipe.least == 0 ? factor : factor.abs()).sum(axis));
  }

  /**
   * The result of a linear map of some axes, found without expanding the tensor. The map is given
   * the product of those axes' factors, and must treat each cell of its further axes alike.
   */
  public TensorExpr applyLinear(UnaryOperator<TensorExpr> map, String... axes) {
    List<String> chosen = shape.pick(axes).names();
    List<TensorExpr> factors = new ArrayList<>();
    factors.add(
        map.apply(
            chosen.stream()
                .map(this::factor)
                .reduce(TensorExpr::times)
                .orElseThrow(
                    () ->
                        new InputException(
                            "applyLinear names no axis of "
                                + this
                                + "; name those that the map works on."))));
    parts.forEach(
        (axis, part) -> {
          if (!chosen.contains(axis)) {
            factors.add(part);
          }
        });
    return product(factors, inner(recipe)::contains);
  }

  M model(Evaluation at) {
    Map<String, Tensor> found = new LinkedHashMap<>();
    parts.forEach((axis, part) -> found.put(axis, at.value(part)));
    return recipe.model.apply(found);
  }
}
