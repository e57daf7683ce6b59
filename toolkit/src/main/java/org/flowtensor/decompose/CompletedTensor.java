package org.flowtensor.decompose;

import java.util.List;
import java.util.Map;
import org.flowtensor.internal.display.Card;
import org.flowtensor.optimize.internal.AbstractSolution;
import org.flowtensor.optimize.internal.Run;
import org.flowtensor.tensor.Tensor;
import org.flowtensor.tensor.internal.Shape;

/** A tensor with its gaps filled in. Immutable. */
public final class CompletedTensor extends AbstractSolution {
  private final String method;
  private final Tensor given;
  private final Tensor filled;
  private final List<String> warnings;

  /** On held-out cells: this method's error, and then those of the baselines. */
  private final Map<String, Double> expected;

  CompletedTensor(
      String method,
      Run run,
      Tensor given,
      Tensor filled,
      Map<String, Double> expected,
      List<String> warnings) {
    super(run);
    this.expected = expected;
    this.method = method;
    this.given = given;
    this.filled = filled;
    this.warnings = warnings;
  }

  @Override
  public String method() {
    return method;
  }

  /**
   * The observed cells as they were, and an estimate in each missing one. An estimate may be
   * negative.
   */
  public Tensor toTensor() {
    return filled;
  }

  /**
   * The errors of the filled cells against the true tensor. Cells whose true value is zero or
   * missing are left out.
   *
   * @throws org.flowtensor.InputException if that leaves no cell to score
   */
  public FillScore score(Tensor truth) {
    return FillScore.of(truth, given, filled);
  }

  /**
   * Sentences on slices that stay missing, or on too few held-out cells; empty if there are none.
   */
  public List<String> warnings() {
    return warnings;
  }

  @Override
  protected Card card(Run finished) {
    Card card =
        finished
            .card(method + " completion of " + new Shape(filled.axes()))
            .row("cells filled", given.missingCount() - filled.missingCount());
    expected.forEach((name, error) -> card.row("held-out RMSE: " + name, error));
    return card.warnings(warnings);
  }
}
