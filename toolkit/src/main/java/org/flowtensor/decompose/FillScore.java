package org.flowtensor.decompose;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Text;
import org.flowtensor.tensor.Tensor;

/**
 * How near estimates are to true values, over the cells that were hidden and are not zero.
 *
 * @param mape the mean of |error| / |truth|, as a fraction
 * @param rmse the root of the mean squared error
 * @param cells the number of cells scored
 * @param unfilled the number of such cells that have no estimate, and are left out
 */
public record FillScore(double mape, double rmse, int cells, int unfilled) {
  /**
   * Scores any estimate of the cells that {@code gappy} lacks. The estimate may lack axes, as a
   * mean over days does.
   *
   * @throws InputException if no hidden cell has both an estimate and a true value other than zero
   */
  public static FillScore of(Tensor truth, Tensor gappy, Tensor estimate) {
    Tensor hidden = truth.hide(gappy, value -> !Double.isNaN(value)).hide(value -> value == 0);
    double[] known = hidden.values();
    double[] error = hidden.minus(estimate).values();
    int[] scored =
        IntStream.range(0, error.length).filter(cell -> !Double.isNaN(error[cell])).toArray();
    if (scored.length == 0) {
      throw new InputException(
          "No hidden cell has both an estimate and a true value other than zero, so there is"
              + " nothing to score. Hide some cells first.");
    }
    return new FillScore(
        Arrays.stream(scored).mapToDouble(cell -> Math.abs(error[cell] / known[cell])).sum()
            / scored.length,
        Vectors.norm(error) / Math.sqrt(scored.length),
        scored.length,
        known.length - hidden.missingCount() - scored.length);
  }

  @Override
  public String toString() {
    return "MAPE "
        + Text.percent(mape)
        + ", RMSE "
        + Text.number(rmse)
        + " over "
        + Text.count(cells, "cell")
        + (unfilled > 0 ? "; " + Text.number(unfilled) + " more have no estimate" : "");
  }
}
