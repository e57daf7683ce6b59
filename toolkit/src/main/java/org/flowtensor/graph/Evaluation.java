package org.flowtensor.graph;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.flowtensor.InputException;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Text;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;
import org.flowtensor.tensor.internal.Shape;
import org.jspecify.annotations.Nullable;

/**
 * A graph at one set of parameter values. It gives any node's value, and the gradient of its root
 * by any node. Immutable. The forward pass is made at once and the backward pass on first demand.
 */
public final class Evaluation {
  private final Expr root;
  private final List<Expr> order;

  /** The parameters that have moved from their starts, and any nodes whose values are given. */
  private final Map<Expr, double[]> values;

  /** The steps to start from, for as long as some are yet to be taken. */
  private Map<Expr, Operation.Step> earlier;

  private final Map<Expr, Operation.Step> steps = new HashMap<>();
  private final Map<Expr, double[]> adjoints = new HashMap<>();

  Evaluation(Expr root, Map<? extends Expr, double[]> values) {
    this(root, root.nodes(values::containsKey), Map.copyOf(values), Map.of());
    complete();
  }

  private Evaluation(
      Expr root, List<Expr> order, Map<Expr, double[]> values, Map<Expr, Operation.Step> earlier) {
    this.root = root;
    this.order = order;
    this.values = values;
    this.earlier = earlier;
  }

  private Evaluation complete() {
    forward(order);
    earlier = Map.of();
    return this;
  }

  /**
   * The same graph with other values of a parameter. Bounds are not enforced here.
   *
   * @throws InputException if the root does not depend on the parameter, the length is wrong, or a
   *     node is then not finite
   */
  public Evaluation with(Parameter parameter, double... newValues) {
    requireInGraph(parameter);
    Checks.size("The new value", newValues.length, parameter.size(), "entries of " + parameter);
    return with(Map.of(parameter, newValues.clone()));
  }

  /** The same graph with other values of a tensor, which may lack some of its axes. */
  public Evaluation with(TensorParameter parameter, Tensor newValues) {
    return with(parameter.cells, parameter.cellsOf(newValues));
  }

  Evaluation with(Map<? extends Expr, double[]> changed) {
    return deferred(changed).complete();
  }

  /** The same, but a node is computed only when it is asked for. */
  synchronized Evaluation deferred(Map<? extends Expr, double[]> changed) {
    Map<Expr, double[]> all = new HashMap<>(values);
    all.putAll(changed);
    return new Evaluation(root, order, all, new HashMap<>(steps));
  }

  /** Another root at these values of the parameters, warm-started from here. */
  synchronized Evaluation of(Expr other) {
    Map<Expr, Operation.Step> near = new HashMap<>(earlier);
    near.putAll(steps);
    return new Evaluation(other, nodesOf(other), values, near).complete();
  }

  /**
   * The root's value.
   *
   * @throws InputException unless the root is one number
   */
  public double value() {
    requireNumber();
    return step(root).value()[0];
  }

  /** The value of any expression of these parameters, whether the root depends on it or not. */
  public double[] value(Expr node) {
    return step(node).value().clone();
  }

  /** The value of any tensor of these parameters, whether the root depends on it or not. */
  public Tensor value(TensorExpr node) {
    return Tensor.of(step(node).value(), node.axes());
  }

  /** A model whose factors are parameters, in its own form. */
  public <M> M value(FactorParameter<M> model) {
    return model.model(this);
  }

  /**
   * What a node's operation returned here. An operation of your own can keep more than the value in
   * it.
   */
  public synchronized Operation.Step step(Expr node) {
    if (!steps.containsKey(node)) {
      forward(nodesOf(node));
    }
    return Objects.requireNonNull(steps.get(node));
  }

  /**
   * The gradient of the root by a parameter or any inner node: that node's adjoint.
   *
   * @throws InputException if the root is not one number, or does not depend on the node
   */
  public synchronized double[] gradient(Expr node) {
    requireNumber();
    if (!adjoints.containsKey(node)) {
      requireInGraph(node);
      List<Expr> sources =
          order.stream().filter(each -> each instanceof Parameter || each.equals(node)).toList();
      adjoints.putAll(new Tape(this, root, sources).adjoints(new double[] {1}));
    }
    return Objects.requireNonNull(adjoints.get(node)).clone();
  }

  /** The gradient of the root by a tensor, on that tensor's axes. */
  public Tensor gradient(TensorExpr node) {
    return Tensor.of(gradient((Expr) node), node.axes());
  }

  /**
   * The slope of each of the root's entries by each of a parameter's, or of any inner node's. Its
   * axes are the root's, then the node's. A plain vector has the axis {@code output} or {@code
   * input}; where both have an axis {@code link}, the node's becomes {@code by_link}.
   *
   * @throws InputException if the root does not depend on the node
   */
  public Tensor jacobian(Expr node) {
    requireInGraph(node);
    return jacobian(root, node);
  }

  /** The same for any expression of these parameters in the root's place, as at a minimum. */
  public Tensor jacobian(Expr of, Expr node) {
    if (!nodesOf(of).contains(node)) {
      throw new InputException(
          of
              + " does not depend on "
              + node
              + ". Note that setting a bound makes a new parameter.");
    }
    List<Axis> axes =
        new ArrayList<>(
            of instanceof TensorExpr own ? own.axes() : List.of(Axis.of("output", of.size())));
    var outputs = new Shape(axes);
    for (Axis axis :
        node instanceof TensorExpr by ? by.axes() : List.of(Axis.of("input", node.size()))) {
      axes.add(outputs.has(axis.name()) ? axis.named("by_" + axis.name()) : axis);
    }
    return Tensor.of(new Tape(this, of, List.of(node)).matrix().toArray(), axes);
  }

  Expr root() {
    return root;
  }

  boolean isGiven(Expr node) {
    return values.containsKey(node);
  }

  List<Expr> nodesOf(Expr node) {
    return node.equals(root) ? order : node.nodes(this::isGiven);
  }

  private void forward(List<Expr> nodes) {
    for (Expr node : nodes) {
      if (!steps.containsKey(node)) {
        double[] given = values.get(node);
        Operation.Step step =
            given != null ? Operation.step(given, List.of()) : compute(node, earlier.get(node));
        int bad = Vectors.firstNotFinite(step.value());
        if (bad >= 0) {
          throw new InputException(
              "Node "
                  + label(node)
                  + " of the graph is "
                  + step.value()[bad]
                  + " at "
                  + (node instanceof TensorExpr tensor
                      ? tensor.shape.cell(tensor.shape.indexAt(bad))
                      : "entry " + bad)
                  + ". Check its inputs, or bound the parameters so that it stays finite.");
        }
        steps.put(node, step);
      }
    }
  }

  private Operation.Step compute(Expr node, Operation.@Nullable Step before) {
    double[][] inputs =
        node.inputs().stream().map(input -> step(input).value()).toArray(double[][]::new);
    Operation.Step step;
    try {
      step = node.operation.apply(inputs, before);
    } catch (InputException e) {
      throw new InputException("At node " + label(node) + " of the graph: " + e.getMessage(), e);
    }
    if (step.value().length != node.size()) {
      Checks.size(
          "The value of node " + node, step.value().length, node.size(), "entries declared");
    }
    return step;
  }

  /** A node by the name that it was given, if any. */
  Expr label(Expr node) {
    return order.stream()
        .filter(other -> other.kind().equals(Expr.NAME) && other.inputs().contains(node))
        .findFirst()
        .orElse(node);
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
              + (node instanceof FactorParameter
                  ? " as a whole. At fixed shares it is never expanded; ask for its factor(axis)."
                  : ". Note that setting a bound makes a new parameter."));
    }
  }

  @Override
  public String toString() {
    return root
        + (root.size() == 1 ? " = " + Text.number(value()) : ", " + root.size() + " entries");
  }
}
