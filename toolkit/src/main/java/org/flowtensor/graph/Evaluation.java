package org.flowtensor.graph;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.flowtensor.InputException;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.display.Text;
import org.jspecify.annotations.Nullable;

/**
 * A graph at one set of parameter values. It gives any node's value, and the gradient of its root
 * by any node. Immutable. The forward pass is made at once and the backward pass on first demand.
 */
public final class Evaluation {
  private final Expr root;
  private final List<Expr> order;
  private final Map<Parameter, double[]> values;
  private final Map<Expr, Operation.Step> steps = new HashMap<>();
  private final Map<Expr, double[]> adjoints = new HashMap<>();

  Evaluation(Expr root) {
    this(root, root.nodes(), Map.of(), Map.of());
  }

  Evaluation(Expr root, Map<Parameter, double[]> values) {
    this(root, root.nodes(), values, Map.of());
  }

  private Evaluation(
      Expr root,
      List<Expr> order,
      Map<Parameter, double[]> values,
      Map<Expr, Operation.Step> earlier) {
    this.root = root;
    this.order = order;
    this.values = values;
    forward(order, earlier);
  }

  /** The same graph with other values of a parameter. Bounds are not enforced here. */
  public Evaluation with(Parameter parameter, double... newValues) {
    requireInGraph(parameter);
    Checks.size("The new value", newValues.length, parameter.size(), "entries of " + parameter);
    return with(Map.of(parameter, newValues.clone()));
  }

  synchronized Evaluation with(Map<Parameter, double[]> changed) {
    Map<Parameter, double[]> all = new HashMap<>(values);
    all.putAll(changed);
    return new Evaluation(root, order, all, steps);
  }

  /** Another root at these values of the parameters, warm-started from here. */
  synchronized Evaluation of(Expr other) {
    return new Evaluation(other, other.nodes(), values, steps);
  }

  /** The root's value, if it is one number. */
  public double value() {
    requireNumber();
    return step(root).value()[0];
  }

  /** The value of any expression of these parameters, whether the root depends on it or not. */
  public double[] value(Expr node) {
    return step(node).value().clone();
  }

  /**
   * What a node's operation returned here. An operation of your own can keep more than the value in
   * it.
   */
  public synchronized Operation.Step step(Expr node) {
    if (!steps.containsKey(node)) {
      forward(node.nodes(), Map.of());
    }
    return Objects.requireNonNull(steps.get(node));
  }

  /** The gradient of the root by a parameter or any inner node: that node's adjoint. */
  public synchronized double[] gradient(Expr node) {
    requireNumber();
    if (!adjoints.containsKey(node)) {
      requireInGraph(node);
      adjoints.putAll(pullBack(node, new double[] {1}));
    }
    return Objects.requireNonNull(adjoints.get(node)).clone();
  }

  private void forward(List<Expr> nodes, Map<Expr, Operation.Step> earlier) {
    for (Expr node : nodes) {
      if (!steps.containsKey(node)) {
        double[] given = node instanceof Parameter parameter ? values.get(parameter) : null;
        Operation.Step step =
            given != null ? Operation.step(given, List.of()) : compute(node, earlier.get(node));
        int bad = firstNotFinite(step.value());
        if (bad >= 0) {
          throw new InputException(
              "Node "
                  + label(node)
                  + " of the graph is "
                  + step.value()[bad]
                  + " at entry "
                  + bad
                  + ". Check its inputs, or bound the parameters so that it stays finite.");
        }
        steps.put(node, step);
      }
    }
  }

  private Operation.Step compute(Expr node, Operation.@Nullable Step earlier) {
    double[][] inputs =
        node.inputs().stream().map(input -> step(input).value()).toArray(double[][]::new);
    Operation.Step step;
    try {
      step = node.operation.apply(inputs, earlier);
    } catch (InputException e) {
      throw new InputException("At node " + label(node) + " of the graph: " + e.getMessage(), e);
    }
    if (step.value().length != node.size()) {
      Checks.size(
          "The value of node " + node, step.value().length, node.size(), "entries declared");
    }
    return step;
  }

  /**
   * From the root's adjoint, those of all nodes that depend on a parameter or on {@code wanted}.
   */
  synchronized Map<Expr, double[]> pullBack(Expr wanted, double[] seed) {
    Map<Expr, double[]> found = new HashMap<>();
    for (Expr node : order) {
      if (node instanceof Parameter
          || node.equals(wanted)
          || node.inputs().stream().anyMatch(found::containsKey)) {
        found.put(node, new double[node.size()]);
      }
    }
    found.put(root, seed);
    for (int at = order.size() - 1; at >= 0; at--) {
      Expr node = order.get(at);
      double[] adjoint = found.get(node);
      if (adjoint != null && node.inputs().stream().anyMatch(found::containsKey)) {
        double[] @Nullable [] targets =
            node.inputs().stream().map(found::get).toArray(double[][]::new);
        step(node).backward(adjoint, targets);
        for (double[] target : targets) {
          int bad = target == null ? -1 : firstNotFinite(target);
          if (bad >= 0) {
            throw new InputException(
                "The gradient through node "
                    + label(node)
                    + " of the graph is not finite at entry "
                    + bad
                    + ". Bound the parameters away from where its slope is infinite.");
          }
        }
      }
    }
    return found;
  }

  /** A node by the name that it was given, if any. */
  private Expr label(Expr node) {
    return order.stream()
        .filter(other -> other.kind().equals(Expr.NAME) && other.inputs().contains(node))
        .findFirst()
        .orElse(node);
  }

  private static int firstNotFinite(double[] vector) {
    for (int i = 0; i < vector.length; i++) {
      if (!Double.isFinite(vector[i])) {
        return i;
      }
    }
    return -1;
  }

  private void requireNumber() {
    if (root.size() != 1) {
      throw new InputException(
          root
              + " has "
              + root.size()
              + " entries, but a loss must be one number; add sum() or mean(). For a vector's"
              + " entries use value(node).");
    }
  }

  private void requireInGraph(Expr node) {
    if (!order.contains(node)) {
      throw new InputException(
          root
              + " does not depend on "
              + node
              + ". Note that setting a bound makes a new parameter.");
    }
  }

  @Override
  public String toString() {
    return root
        + (root.size() == 1 ? " = " + Text.number(value()) : ", " + root.size() + " entries");
  }
}
