package org.flowtensor.decompose;

import java.util.List;
import org.flowtensor.decompose.internal.forecast.BackTest;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Lists;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Card;
import org.flowtensor.internal.display.Summarised;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.tensor.Tensor;
import org.flowtensor.tensor.internal.Shape;
import tech.tablesaw.api.Table;

/** The result of a {@link TensorForecast}, with its intervals and its back-test. Immutable. */
public final class PredictedTensor extends Summarised {
  private final Tensor values;
  private final BackTest test;
  private final double floor;
  private final List<String> warnings;

  PredictedTensor(Tensor values, BackTest test, double floor, List<String> warnings) {
    this.values = values;
    this.test = test;
    this.floor = floor;
    int best = test.rmse(1) < test.rmse(2) ? 1 : 2;
    this.warnings =
        test.rmse(best) < 0.99 * test.rmse(0)
                && test.rmse(0) > 1e-9 * Vectors.largest(values.values())
            ? Lists.plus(
                warnings,
                "In the back-test, the baseline '" + BackTest.METHODS.get(best) + "' does better.")
            : List.copyOf(warnings);
  }

  /**
   * The forecast, in the unit of the data. Its axes are those other than time, and then {@code
   * step}, from 1 ({@code lead} if that name is taken). It is not negative unless some of the data
   * are.
   */
  public Tensor toTensor() {
    return values;
  }

  /**
   * The values that this share of outcomes stays below, by the back-test's errors: 0.05 and 0.95
   * bound an interval of 90%. That holds over all series together, and not for each.
   *
   * @throws org.flowtensor.InputException if the share is not from 0 to 1
   */
  public Tensor quantile(double share) {
    Checks.share("The quantile", share);
    int steps = values.shape()[values.order() - 1];
    double[] cells = values.values();
    return Tensor.of(
        Vectors.of(
            cells.length,
            cell -> Math.max(floor, test.quantile(cell / steps, cell % steps, cells[cell], share))),
        values.axes());
  }

  /**
   * The errors on the last known steps, beside two seasonal baselines: {@code method}, {@code rmse}
   * and {@code mae}.
   */
  public Table backTest() {
    int rows = BackTest.METHODS.size();
    return Table.create(
        "back-test",
        Tables.text("method", rows, BackTest.METHODS::get),
        Tables.numbers("rmse", rows, test::rmse),
        Tables.numbers("mae", rows, test::mae));
  }

  /**
   * Sentences on uneven time, unused seasons, a short back-test or a baseline that does better;
   * empty if there are none.
   */
  public List<String> warnings() {
    return warnings;
  }

  @Override
  protected Card card() {
    return new Card("Forecast of " + new Shape(values.axes()))
        .row("cells in the back-test", test.cells())
        .table(backTest())
        .warnings(warnings);
  }
}
