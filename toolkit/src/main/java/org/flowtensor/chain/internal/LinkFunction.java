package org.flowtensor.chain.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.graph.Expr;
import org.flowtensor.graph.Operation;
import org.flowtensor.graph.TensorExpr;
import org.flowtensor.graph.internal.TangentStep;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Vectors;
import org.flowtensor.linalg.internal.LinearMap;
import org.flowtensor.network.Link;
import org.flowtensor.network.LinkAttribute;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.internal.Quadrature;

/** A quantity of each link that depends on its flow and attributes, as a node of the graph. */
public enum LinkFunction {
  TIME("φ") {
    @Override
    public double value(Link link, double x) {
      return link.time(x);
    }

    @Override
    public double byFlow(Link link, double x) {
      return link.slope(x);
    }

    @Override
    public double by(LinkAttribute attribute, Link link, double x) {
      return link.timeDerivative(attribute, x);
    }
  },
  MARGINAL_COST("φ + x φ′") {
    @Override
    public double value(Link link, double x) {
      return link.marginalCost(x);
    }

    @Override
    public double byFlow(Link link, double x) {
      return 2 * link.slope(x) + (x == 0 ? 0 : x * link.curvature(x));
    }

    @Override
    public double by(LinkAttribute attribute, Link link, double x) {
      return link.timeDerivative(attribute, x)
          + (x == 0 ? 0 : x * link.slopeDerivative(attribute, x));
    }
  },
  INTEGRAL("∫ φ") {
    @Override
    public double value(Link link, double x) {
      return link.integral(x);
    }

    @Override
    public double byFlow(Link link, double x) {
      return link.time(x);
    }

    @Override
    public double by(LinkAttribute attribute, Link link, double x) {
      return Quadrature.integral(w -> link.timeDerivative(attribute, w), 0, x);
    }
  };

  private final String symbol;

  LinkFunction(String symbol) {
    this.symbol = symbol;
  }

  public abstract double value(Link link, double x);

  public abstract double byFlow(Link link, double x);

  public abstract double by(LinkAttribute attribute, Link link, double x);

  /**
   * The node, with these attributes taken from the graph and the rest from the scenario. The flow
   * and the attributes may hold several loadings, one after another.
   */
  public Expr node(Scenario scenario, Expr flow, Map<LinkAttribute, Expr> attributes) {
    List<LinkAttribute> varied =
        attributes.keySet().stream()
            .filter(attribute -> attribute != LinkAttribute.TOLL)
            .sorted()
            .toList();
    Operation operation =
        (inputs, earlier) -> {
          List<Link> links = new ArrayList<>();
          int count = scenario.network().links().size();
          for (int from = 0; from < flow.size(); from += count) {
            Scenario edited = scenario;
            for (int k = 0; k < varied.size(); k++) {
              edited =
                  edited.withValues(
                      varied.get(k), Arrays.copyOfRange(inputs[k + 1], from, from + count));
            }
            links.addAll(edited.network().links());
          }
          double[] x = inputs[0];
          List<LinearMap> slopes =
              new ArrayList<>(List.of(LinearMap.diagonal(a -> byFlow(links.get(a), x[a]))));
          varied.forEach(
              attribute -> slopes.add(LinearMap.diagonal(a -> by(attribute, links.get(a), x[a]))));
          return TangentStep.of(Vectors.of(x.length, a -> value(links.get(a), x[a])), slopes);
        };
    return Expr.of(
        symbol,
        flow.size(),
        operation,
        Stream.concat(Stream.of(flow), varied.stream().map(attributes::get)).toArray(Expr[]::new));
  }

  /**
   * The attributes with one more, which may be one number for all links. A tensor is left as it is.
   */
  public static Map<LinkAttribute, Expr> with(
      Map<LinkAttribute, Expr> attributes,
      LinkAttribute attribute,
      Expr values,
      Scenario scenario) {
    int links = scenario.network().links().size();
    Expr each =
        values.size() == 1 && !(values instanceof TensorExpr)
            ? values.gather(new int[links])
            : values;
    if (!(each instanceof TensorExpr)) {
      Checks.size(attribute + " " + values, each.size(), links, "links");
    }
    if (attribute == LinkAttribute.TOLL
        && scenario.classes().stream().allMatch(c -> scenario.tollWeight(c) == 0)) {
      throw new InputException(
          "Tolls have weight 0 in "
              + scenario.name()
              + ", so nobody would feel "
              + values
              + ". Call withTollWeight on the scenario first.");
    }
    Map<LinkAttribute, Expr> more = new TreeMap<>(attributes);
    more.put(attribute, each);
    return Collections.unmodifiableMap(more);
  }
}
