package org.flowtensor.chain;

import java.util.List;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.linalg.internal.LinearMap;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.Table;

/**
 * The derivative of one layer by an earlier one, with the shares held fixed (Eq. 18–23). It is
 * applied step by step and never formed.
 */
public final class Jacobian {
  private final FlowChain chain;
  private final Layer of;
  private final Layer by;
  private final List<LinearMap> factors;

  Jacobian(FlowChain chain, Layer of, Layer by) {
    if (of.compareTo(by) < 0) {
      throw new InputException(
          of + " comes before " + by + " in the chain, so it does not depend on it; swap the two.");
    }
    this.chain = chain;
    this.of = of;
    this.by = by;
    factors =
        Stream.of(Layer.values())
            .filter(layer -> layer.compareTo(by) > 0 && layer.compareTo(of) <= 0)
            .map(this::into)
            .toList();
  }

  private LinearMap into(Layer layer) {
    if (layer != Layer.LINK_TIME) {
      return chain.layers().into(layer).map();
    }
    double[] flow = chain.linkFlow();
    double[] slope =
        Vectors.of(
            flow.length, link -> chain.scenario().network().links().get(link).slope(flow[link]));
    return LinearMap.diagonal(link -> slope[link]);
  }

  /** The size of the later layer. */
  public int rows() {
    return size(of);
  }

  /** The size of the earlier layer. */
  public int columns() {
    return size(by);
  }

  /**
   * How the later layer changes with this change in the earlier one.
   *
   * @throws InputException unless the change has {@link #columns()} entries
   */
  public double[] times(double[] change) {
    Checks.size("The change", change.length, columns(), "entries of " + by);
    double[] x = change.clone();
    for (LinearMap factor : factors) {
      x = factor.times(x);
    }
    return x;
  }

  /**
   * The gradient by the earlier layer, given the gradient by the later one.
   *
   * @throws InputException unless the adjoint has {@link #rows()} entries
   */
  public double[] transposeTimes(double[] adjoint) {
    Checks.size("The adjoint", adjoint.length, rows(), "entries of " + of);
    double[] x = adjoint.clone();
    for (int k = factors.size() - 1; k >= 0; k--) {
      x = factors.get(k).transposeTimes(x);
    }
    return x;
  }

  /**
   * The whole matrix, with a row for each entry of the later layer.
   *
   * @throws InputException if it has over a million cells
   */
  public Table table() {
    ChainTables.requireSmall("The Jacobian", rows(), columns());
    Table table = Table.create("Jacobian", Tables.text(of.name(), rows(), i -> label(of, i)));
    for (int j = 0; j < columns(); j++) {
      double[] unit = new double[columns()];
      unit[j] = 1;
      table.addColumns(DoubleColumn.create(ChainTables.freeName(table, label(by, j)), times(unit)));
    }
    return table;
  }

  private int size(Layer layer) {
    return switch (layer) {
      case OD_FLOW, OD_TIME -> chain.matrixB().rows();
      case PATH_FLOW, PATH_TIME -> chain.pathCount();
      case LINK_FLOW, LINK_TIME -> chain.matrixA().columns();
    };
  }

  private String label(Layer layer, int i) {
    return switch (layer) {
      case OD_FLOW, OD_TIME -> chain.scenario().pairs().label(i);
      case PATH_FLOW, PATH_TIME -> "p" + (i + 1);
      case LINK_FLOW, LINK_TIME -> chain.scenario().network().links().get(i).id();
    };
  }

  @Override
  public String toString() {
    return "d "
        + of
        + " / d "
        + by
        + ", "
        + rows()
        + " × "
        + columns()
        + "; call table() to see it";
  }
}
