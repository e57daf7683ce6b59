package org.flowtensor.estimate;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.IntPredicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.flowtensor.assign.Equilibrium;
import org.flowtensor.internal.Card;
import org.flowtensor.internal.Tables;
import org.flowtensor.internal.Text;
import org.flowtensor.network.Scenario;
import org.flowtensor.optimize.Solution;
import org.flowtensor.optimize.internal.AbstractSolution;
import org.flowtensor.optimize.internal.Run;
import tech.tablesaw.api.BooleanColumn;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.Table;

/**
 * The demand that an {@link OdEstimation} found. Every score comes from a full equilibrium on that
 * demand. Immutable.
 */
public final class OdEstimate extends AbstractSolution {
  private final String method;
  private final Equilibrium before;
  private final Equilibrium after;
  private final List<Observation> observations;
  private final BitSet heldOut;
  private final double[] modelledBefore;
  private final double[] modelledAfter;

  /**
   * How well a set of counts is met. A count under its ceiling has no error.
   *
   * @param counts their number
   * @param rmseBefore the root mean square error with the prior
   * @param rmseAfter the same with the estimate
   * @param gehUnder5Before the share of counts with a GEH statistic under 5, with the prior
   * @param gehUnder5After the same with the estimate
   */
  public record Score(
      int counts,
      double rmseBefore,
      double rmseAfter,
      double gehUnder5Before,
      double gehUnder5After) {}

  OdEstimate(
      Solution search,
      double seconds,
      String method,
      Equilibrium before,
      Equilibrium after,
      Measurements measurements,
      BitSet heldOut) {
    super(
        new Run(
            after.converged() ? search.stopReason() : after.stopReason(),
            seconds,
            runOf(search).measures(),
            runOf(search).rows()));
    this.method = method;
    this.before = before;
    this.after = after;
    this.observations = measurements.observations;
    this.heldOut = heldOut;
    modelledBefore = measurements.modelled(before);
    modelledAfter = measurements.modelled(after);
  }

  @Override
  public String method() {
    return method;
  }

  /** The scenario with the estimated demand. Trips that cannot be assigned stay as in the prior. */
  public Scenario scenario() {
    return after.scenario();
  }

  /** The equilibrium on the prior. */
  public Equilibrium before() {
    return before;
  }

  /** The equilibrium on the estimate. */
  public Equilibrium after() {
    return after;
  }

  /** The score on the counts that were fitted; empty if there were none. */
  public Optional<Score> fitted() {
    return score(row -> !heldOut.get(row));
  }

  /** The score on the counts that were held out; empty if there were none. */
  public Optional<Score> heldOut() {
    return score(heldOut::get);
  }

  /**
   * A row for each observation: {@code kind}, {@code place}, {@code held_out}, {@code observed},
   * the model's value {@code before} and {@code after}, and for counts the {@code GEH} after.
   */
  public Table observations() {
    int count = observations.size();
    return Table.create(
        "observations",
        Tables.text("kind", count, i -> observations.get(i).kindName()),
        Tables.text("place", count, i -> observations.get(i).place()),
        BooleanColumn.create("held_out", IntStream.range(0, count).mapToObj(heldOut::get).toList()),
        Tables.numbers("observed", count, i -> observations.get(i).value),
        DoubleColumn.create("before", modelledBefore),
        DoubleColumn.create("after", modelledAfter),
        Tables.numbers("GEH", count, i -> isCount(i) ? geh(i, modelledAfter) : Double.NaN));
  }

  /** A row for each OD pair: the estimated {@code volume}, and the {@code prior}. */
  public Table odPairs() {
    return scenario()
        .pairs()
        .table()
        .addColumns(DoubleColumn.create("prior", before.scenario().pairs().trips()));
  }

  private boolean isCount(int row) {
    return observations.get(row).kind == Observation.Kind.COUNT;
  }

  private double error(int row, double[] modelled) {
    double error = modelled[row] - observations.get(row).value;
    return observations.get(row).ceiling ? Math.max(0, error) : error;
  }

  private double geh(int row, double[] modelled) {
    double error = Math.abs(error(row, modelled));
    return error == 0 ? 0 : error / Math.sqrt((modelled[row] + observations.get(row).value) / 2);
  }

  private Optional<Score> score(IntPredicate chosen) {
    int[] rows =
        IntStream.range(0, observations.size()).filter(this::isCount).filter(chosen).toArray();
    ToDoubleFunction<double[]> rmse =
        modelled ->
            Math.sqrt(
                Arrays.stream(rows).mapToDouble(row -> Math.pow(error(row, modelled), 2)).sum()
                    / rows.length);
    ToDoubleFunction<double[]> good =
        modelled ->
            Arrays.stream(rows).filter(row -> geh(row, modelled) < 5).count()
                / (double) rows.length;
    return rows.length == 0
        ? Optional.empty()
        : Optional.of(
            new Score(
                rows.length,
                rmse.applyAsDouble(modelledBefore),
                rmse.applyAsDouble(modelledAfter),
                good.applyAsDouble(modelledBefore),
                good.applyAsDouble(modelledAfter)));
  }

  @Override
  protected Card card(Run finished) {
    Card card =
        finished
            .card("OD estimate for " + scenario().name() + ", " + method)
            .row("observations", observations.size())
            .row(
                "trips",
                Text.number(before.scenario().trips()) + " → " + Text.number(scenario().trips()));
    BiConsumer<String, Score> show =
        (kind, score) ->
            card.row(
                    "RMSE on " + Text.count(score.counts, kind + " count"),
                    Text.number(score.rmseBefore) + " → " + Text.number(score.rmseAfter))
                .row(
                    "GEH under 5, " + kind,
                    Text.percent(score.gehUnder5Before)
                        + " → "
                        + Text.percent(score.gehUnder5After));
    fitted().ifPresent(score -> show.accept("fitted", score));
    heldOut().ifPresent(score -> show.accept("held-out", score));
    return card.row("solve time (s)", String.format(Locale.ROOT, "%.2f", finished.seconds()))
        .warnings(scenario().pairs().warnings());
  }
}
