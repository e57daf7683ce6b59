package org.flowtensor.admm;

import java.util.Arrays;
import java.util.function.UnaryOperator;
import org.flowtensor.graph.Expr;
import org.flowtensor.graph.Minimizer;
import org.flowtensor.graph.Minimum;
import org.flowtensor.linalg.SparseMatrix;
import org.flowtensor.optimize.ProgressListener;
import org.jspecify.annotations.Nullable;

/** Solves Eq. 38 or 39 for a loss on the graph, with the penalty as it stands, warm-started. */
record GraphUpdate(Expr loss, Expr sharedNode, UnaryOperator<Minimizer> settings) {
  record Solved(double[] shared, double objective, boolean solved, Minimum minimum)
      implements Block.Answer {}

  /** Minimises the loss plus {@code ½ Σ weight × (C x − target)²}. */
  Block.Answer solve(
      SparseMatrix matrix, double[] weight, double[] target, Block.@Nullable Answer earlier) {
    Expr scaled =
        Expr.product(matrix, sharedNode)
            .minus(target)
            .times(Arrays.stream(weight).map(each -> Math.sqrt(each / 2)).toArray());
    Minimizer minimizer =
        settings.apply(
            Minimizer.of(loss.plus(scaled.square().sum()))
                .scaledBy(scaled)
                .progress(ProgressListener.SILENT));
    Minimum minimum =
        (earlier instanceof Solved before ? minimizer.warmStart(before.minimum) : minimizer)
            .solve();

    return new Solved(
        minimum.value(sharedNode), minimum.value(loss)[0], minimum.converged(), minimum);
  }
}
