package org.flowtensor.chain.internal;

import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.flowtensor.chain.FlowChain;
import org.flowtensor.chain.Layer;
import org.flowtensor.graph.Expr;
import org.flowtensor.graph.internal.TangentStep;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.Workers;
import org.flowtensor.linalg.SparseMatrix;
import org.flowtensor.linalg.internal.LinearMap;
import org.jspecify.annotations.Nullable;

/**
 * The linear steps of Eq. 10 for a set of paths and shares. With the links' functions between the
 * second and the third, they are the six layers; every view of the chain applies them from here.
 *
 * <pre>
 * f_P = Bᵀ f_OD    f_L = Aᵀ f_P    t_L = φ(f_L)    t_P = A t_L    t_OD = B t_P
 * </pre>
 *
 * @param carUnits each path's car units per vehicle
 * @param turnTime each path's minutes of turn penalties, which t_P has beside A t_L
 */
public record LinearLayers(SparseMatrix a, SparseMatrix b, double[] carUnits, double[] turnTime) {
  /** One step: a matrix or its transpose, after weighting its input. */
  public record Step(
      String symbol, SparseMatrix matrix, boolean transposed, double @Nullable [] weight) {
    public int size() {
      return transposed ? matrix.columns() : matrix.rows();
    }

    public LinearMap map() {
      LinearMap product = transposed ? LinearMap.of(matrix).transposed() : LinearMap.of(matrix);
      double[] own = weight;
      return own == null
          ? product
          : LinearMap.symmetric(x -> Vectors.product(x, own)).then(product);
    }

    /** Many columns at once, given as rows of them. */
    public double[][] times(double[][] rows) {
      double[][] weighted = weighted(rows);
      return transposed ? matrix.transposeTimes(weighted) : matrix.times(weighted);
    }

    private double[][] weighted(double[][] rows) {
      double[] own = weight;
      return own == null
          ? rows
          : IntStream.range(0, rows.length)
              .mapToObj(p -> own[p] == 1 ? rows[p] : Vectors.scaled(rows[p], k -> own[p]))
              .toArray(double[][]::new);
    }

    /** The step as a node, applied to each of some loadings that stand one after another. */
    public Expr node(Expr input, int loadings) {
      LinearMap one = map();
      var all =
          new LinearMap(
              x -> each(one.forward(), x, loadings), y -> each(one.backward(), y, loadings));
      return Expr.of(
          symbol,
          Math.multiplyExact(size(), loadings),
          TangentStep.linear(loadings == 1 ? one : all),
          input);
    }

    private static double[] each(UnaryOperator<double[]> map, double[] all, int loadings) {
      int length = all.length / loadings;
      double[][] parts = new double[loadings][];
      Workers.forEach(
          all.length < 10_000 ? 1 : Workers.available(),
          loadings,
          (worker, s) ->
              parts[s] = map.apply(Arrays.copyOfRange(all, s * length, (s + 1) * length)));
      return Vectors.joined(List.of(parts));
    }
  }

  public static LinearLayers of(FlowChain chain) {
    return new LinearLayers(
        chain.matrixA(),
        chain.matrixB(),
        Vectors.gather(chain.scenario().pairs().carUnits(), chain.pairOfPath()),
        chain.turnTime());
  }

  public boolean hasTurnTime() {
    return Vectors.largest(turnTime) > 0;
  }

  /** t_P as a node, for some loadings that stand one after another. */
  public Expr pathTime(Expr linkTime, int loadings) {
    Expr onLinks = into(Layer.PATH_TIME).node(linkTime, loadings);
    return hasTurnTime()
        ? onLinks.plus(Vectors.of(onLinks.size(), at -> turnTime[at % turnTime.length]))
        : onLinks;
  }

  /** The step that gives a layer from the one before it. */
  public Step into(Layer layer) {
    return switch (layer) {
      case PATH_FLOW -> new Step("Bᵀ", b, true, null);
      case LINK_FLOW -> new Step("Aᵀ", a, true, areAllCars() ? null : carUnits);
      case PATH_TIME -> new Step("A", a, false, null);
      case OD_TIME -> new Step("B", b, false, null);
      case OD_FLOW, LINK_TIME ->
          throw new IllegalArgumentException("No linear step leads to " + layer + ".");
    };
  }

  /** From path flows to the vehicles on each link, whatever their size. */
  public Step intoLinkVehicles() {
    return new Step("Aᵀ", a, true, null);
  }

  public boolean areAllCars() {
    return Arrays.stream(carUnits).allMatch(units -> units == 1);
  }
}
