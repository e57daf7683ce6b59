package org.flowtensor.graph;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.graph.internal.TangentStep;
import org.flowtensor.internal.Memory;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.Workers;
import org.flowtensor.internal.display.Text;
import org.flowtensor.linalg.internal.LinearMap;
import org.flowtensor.linalg.internal.Matrix;
import org.flowtensor.optimize.internal.Slopes;
import org.jspecify.annotations.Nullable;

/**
 * A graph at one point, to first order: it carries changes of some source nodes forward to the
 * root, and the root's adjoint back to them. A sweep costs about one evaluation without its solves.
 */
final class Tape implements Slopes {
  private final Evaluation at;
  private final List<? extends Expr> sources;

  /** The nodes that depend on a source, each after its inputs; the root is the last, if it does. */
  private final List<Expr> nodes = new ArrayList<>();

  private final Map<Expr, Integer> position = new HashMap<>();
  private final List<Operation.Step> steps = new ArrayList<>();

  /** By node, the positions of its inputs; -1 for one that no source moves. */
  private final List<int[]> inputs = new ArrayList<>();

  private final Expr root;

  Tape(Evaluation at, Expr root, List<? extends Expr> sources) {
    this.at = at;
    this.root = root;
    this.sources = sources;
    Set<Expr> given = new HashSet<>(sources);
    for (Expr node : at.nodesOf(root)) {
      int[] own =
          at.isGiven(node)
              ? new int[0]
              : node.inputs().stream()
                  .mapToInt(input -> position.getOrDefault(input, -1))
                  .toArray();
      boolean moved = Arrays.stream(own).anyMatch(input -> input >= 0);
      if (moved || given.contains(node)) {
        position.put(node, nodes.size());
        nodes.add(node);
        steps.add(at.step(node));
        inputs.add(moved ? own : new int[0]);
      }
    }
  }

  @Override
  public int rows() {
    return root.size();
  }

  @Override
  public int columns() {
    return sources.stream().mapToInt(Expr::size).sum();
  }

  /**
   * Whether every step is the library's own, and so has an exact way forward and serves many
   * threads.
   */
  @Override
  public boolean isExact() {
    return IntStream.range(0, nodes.size())
        .allMatch(k -> inputs.get(k).length == 0 || steps.get(k) instanceof TangentStep);
  }

  /** The adjoint of each node that depends on a source. */
  Map<Expr, double[]> adjoints(double[] seed) {
    double[] @Nullable [] adjoints = backward(seed);
    Map<Expr, double[]> all = new HashMap<>();
    position.forEach(
        (node, k) ->
            all.put(
                node, Objects.requireNonNullElseGet(adjoints[k], () -> new double[node.size()])));
    return all;
  }

  /** The Jacobian's transpose times an adjoint: the sources' adjoints, one after another. */
  double[] transposeTimes(double[] seed) {
    double[] @Nullable [] adjoints = backward(seed);
    List<double[]> parts = new ArrayList<>();
    for (Expr source : sources) {
      Integer k = position.get(source);
      double[] own = k == null ? null : adjoints[k];
      parts.add(own == null ? new double[source.size()] : own);
    }
    return Vectors.joined(parts);
  }

  private double[] @Nullable [] backward(double[] seed) {
    double[] @Nullable [] adjoints = new double[nodes.size()][];
    if (position.containsKey(root)) {
      adjoints[nodes.size() - 1] = seed;
    }
    for (int k = nodes.size() - 1; k >= 0; k--) {
      double[] adjoint = adjoints[k];
      int[] own = inputs.get(k);
      if (adjoint != null && own.length > 0 && !Vectors.isZero(adjoint)) {
        double[] @Nullable [] targets = new double[own.length][];
        for (int j = 0; j < own.length; j++) {
          if (own[j] >= 0 && adjoints[own[j]] == null) {
            adjoints[own[j]] = new double[nodes.get(own[j]).size()];
          }
          targets[j] = own[j] < 0 ? null : adjoints[own[j]];
        }
        steps.get(k).backward(adjoint, targets);
        for (double[] target : targets) {
          requireFinite(k, target);
        }
      }
    }
    return adjoints;
  }

  /** The Jacobian times the sources' changes, given one after another. */
  double[] times(double[] change) {
    double[] @Nullable [] changes = new double[nodes.size()][];
    int from = 0;
    for (Expr source : sources) {
      Integer k = position.get(source);
      double[] own = Arrays.copyOfRange(change, from, from + source.size());
      if (k != null && !Vectors.isZero(own)) {
        changes[k] = own;
      }
      from += source.size();
    }
    for (int k = 0; k < changes.length; k++) {
      double[] @Nullable [] given =
          Arrays.stream(inputs.get(k))
              .mapToObj(j -> j < 0 ? null : changes[j])
              .toArray(double[][]::new);
      if (Stream.of(given).anyMatch(Objects::nonNull)) {
        double[] carried =
            steps.get(k) instanceof TangentStep step ? step.forward(given) : difference(k, given);
        double[] own = changes[k];
        changes[k] = own == null ? carried : Vectors.total(own, carried);
        requireFinite(k, carried);
      }
    }
    double[] result = position.containsKey(root) ? changes[changes.length - 1] : null;
    return result == null ? new double[root.size()] : result;
  }

  /** A user's node has only a way back, so its way forward is a central difference. */
  private double[] difference(int k, double[] @Nullable [] changes) {
    double[][] values =
        nodes.get(k).inputs().stream()
            .map(input -> at.step(input).value())
            .toArray(double[][]::new);
    double relative = Double.MIN_NORMAL;
    for (int j = 0; j < values.length; j++) {
      double[] change = changes[j];
      double size = Vectors.largest(values[j]);
      relative =
          change == null
              ? relative
              : Math.max(relative, Vectors.largest(change) / (size > 0 ? size : 1));
    }
    double step = 1e-6 / relative;
    double[] slope = new double[nodes.get(k).size()];
    for (double offset : new double[] {step, -step}) {
      double[][] moved = values.clone();
      for (int j = 0; j < moved.length; j++) {
        double[] change = changes[j];
        if (change != null) {
          moved[j] = values[j].clone();
          Vectors.add(moved[j], offset, change);
        }
      }
      double[] value = nodes.get(k).operation.apply(moved, steps.get(k)).value();
      Vectors.add(slope, 0.5 / offset, Vectors.difference(value, steps.get(k).value()));
    }
    return slope;
  }

  @Override
  public int[] blocks() {
    return sources.stream().mapToInt(Expr::size).toArray();
  }

  @Override
  public LinearMap map() {
    return new LinearMap(this::times, this::transposeTimes);
  }

  /** The whole Jacobian, exactly, by rows or by columns, whichever takes fewer sweeps. */
  @Override
  public Matrix matrix() {
    int rows = root.size();
    int columns = columns();
    double[] cells =
        new double
            [Memory.doubles(
                "A Jacobian of " + Text.number(rows) + " × " + Text.number(columns),
                (double) rows * columns,
                "Take it of fewer entries, or by fewer.")];
    boolean byColumns = columns < rows && isExact();
    int count = byColumns ? columns : rows;
    Workers.forEach(
        isExact() && cells.length > 10_000 ? Workers.available() : 1,
        count,
        (worker, k) -> {
          double[] unit = new double[count];
          unit[k] = 1;
          double[] line = byColumns ? times(unit) : transposeTimes(unit);
          System.arraycopy(line, 0, cells, k * line.length, line.length);
        });
    return byColumns
        ? Matrix.of(cells, columns, rows).transposed()
        : Matrix.of(cells, rows, columns);
  }

  private void requireFinite(int k, double @Nullable [] vector) {
    int bad = vector == null ? -1 : Vectors.firstNotFinite(vector);
    if (bad >= 0) {
      throw new InputException(
          "The gradient through node "
              + at.label(nodes.get(k))
              + " of the graph is not finite at entry "
              + bad
              + ". Bound the parameters away from where its slope is infinite.");
    }
  }
}
