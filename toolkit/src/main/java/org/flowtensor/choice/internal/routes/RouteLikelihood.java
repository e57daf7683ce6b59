package org.flowtensor.choice.internal.routes;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.choice.internal.likelihood.HessianSum;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.Workers;
import org.flowtensor.optimize.internal.Newton;

/**
 * Minus the log-likelihood of observed routes under the recursive logit. Its gradient is expected
 * less observed attributes, and its Hessian their covariance. An evaluation costs one sparse
 * factorisation for each destination.
 */
public final class RouteLikelihood implements Newton.Objective {
  /** Some travellers who took the same links. */
  public record Route(int[] links, double travellers) {}

  private final RouteValues graph;
  private final double[] fixed;
  private final double[][] attributes;
  private final List<Route> routes;
  private final Map<Integer, List<Integer>> byDestination;

  /** By parameter and route, at the point last seen; scaled so that squares add up by traveller. */
  public final double[][] scores;

  public RouteLikelihood(
      RouteValues graph, double[] fixed, double[][] attributes, List<Route> routes) {
    this.graph = graph;
    this.fixed = fixed;
    this.attributes = attributes;
    this.routes = routes;
    scores = new double[attributes.length][routes.size()];
    byDestination =
        IntStream.range(0, routes.size())
            .boxed()
            .collect(
                Collectors.groupingBy(
                    r -> graph.head[routes.get(r).links[routes.get(r).links.length - 1]],
                    TreeMap::new,
                    Collectors.toList()));
  }

  @Override
  public Newton.Expansion at(double[] x, int order) {
    double[] utility = fixed.clone();
    for (int k = 0; k < x.length; k++) {
      Vectors.add(utility, x[k], attributes[k]);
    }
    double value = 0;
    double[] gradient = new double[x.length];
    var hessian = new HessianSum(x.length, utility.length);
    for (Map.Entry<Integer, List<Integer>> group : byDestination.entrySet()) {
      Workers.checkInterrupt();
      Optional<RouteValues.Toward> found = graph.toward(new int[] {group.getKey()}, utility);
      if (found.isEmpty()) {
        return new Newton.Expansion(Double.POSITIVE_INFINITY, gradient, hessian.matrix(1));
      }
      RouteValues.Toward way = found.get();
      double[][] expected =
          Stream.of(attributes)
              .map(
                  each ->
                      way.ahead(
                          Vectors.sumByGroup(
                              Vectors.product(each, way.probability()), graph.tail, graph.nodes)))
              .toArray(double[][]::new);
      double[] starts = new double[graph.nodes];
      for (int r : group.getValue()) {
        Route route = routes.get(r);
        int origin = graph.tail[route.links[0]];
        starts[origin] += route.travellers;
        value +=
            route.travellers
                * (way.value()[origin] - Vectors.sum(Vectors.gather(utility, route.links)));
        for (int k = 0; k < x.length; k++) {
          double miss =
              expected[k][origin] - Vectors.sum(Vectors.gather(attributes[k], route.links));
          gradient[k] += route.travellers * miss;
          scores[k][r] = Math.sqrt(route.travellers) * miss;
        }
      }
      addCovariance(hessian, way, expected, starts);
    }
    return new Newton.Expansion(value, gradient, hessian.matrix(1));
  }

  /** The surprises of successive steps are uncorrelated, so their covariances add up. */
  private void addCovariance(
      HessianSum hessian, RouteValues.Toward way, double[][] expected, double[] starts) {
    double[] flow =
        Vectors.product(way.probability(), Vectors.gather(way.visits(starts), graph.tail));
    double[][] surprise = new double[expected.length][flow.length];
    for (int k = 0; k < surprise.length; k++) {
      for (int a = 0; a < flow.length; a++) {
        double step = attributes[k][a] + expected[k][graph.head[a]] - expected[k][graph.tail[a]];
        surprise[k][a] = Math.abs(step) < 1e-13 * Math.abs(expected[k][graph.tail[a]]) ? 0 : step;
      }
    }
    hessian.addSquare(flow, IntStream.range(0, expected.length).toArray(), surprise, flow.length);
  }
}
