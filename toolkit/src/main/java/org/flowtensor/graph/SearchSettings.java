package org.flowtensor.graph;

import java.util.List;
import java.util.stream.Stream;
import org.flowtensor.optimize.Optimizer;
import org.flowtensor.optimize.internal.StopRule;
import org.jspecify.annotations.Nullable;

/** The settings of a {@link Minimizer}. Changed only between being copied and being handed on. */
final class SearchSettings {
  Expr loss;

  /** For least squares, what the loss sums the squares of. */
  @Nullable Expr residuals;

  /** Each parameter is scaled by how far it moves this. */
  @Nullable Expr scaledBy;

  @Nullable Batches batches;

  /** Null for Levenberg–Marquardt. */
  @Nullable Optimizer optimizer;

  StopRule stop = StopRule.of(1e-8, 1000);

  /** NaN to leave it to the method. */
  double minImprovement = Double.NaN;

  @Nullable Minimum from;
  List<Constraint> constraints = List.of();
  int starts = 1;
  long seed = 1;

  SearchSettings(Expr loss) {
    this.loss = loss;
  }

  SearchSettings copy() {
    var copy = new SearchSettings(loss);
    copy.residuals = residuals;
    copy.scaledBy = scaledBy;
    copy.batches = batches;
    copy.optimizer = optimizer;
    copy.stop = stop;
    copy.minImprovement = minImprovement;
    copy.from = from;
    copy.constraints = constraints;
    copy.starts = starts;
    copy.seed = seed;
    return copy;
  }

  /** A node of all that the search evaluates. */
  Expr whole() {
    return constraints.isEmpty()
        ? loss
        : Expr.concat(
            Stream.concat(Stream.of(loss), constraints.stream().map(Constraint::rows))
                .toArray(Expr[]::new));
  }
}
