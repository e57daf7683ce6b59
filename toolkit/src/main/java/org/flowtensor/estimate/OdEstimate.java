package org.flowtensor.estimate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.assign.Equilibrium;
import org.flowtensor.graph.Minimum;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Journal;
import org.flowtensor.internal.Memory;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Card;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.internal.display.Text;
import org.flowtensor.network.Scenario;
import org.flowtensor.optimize.StopReason;
import org.flowtensor.optimize.internal.AbstractSolution;
import org.flowtensor.optimize.internal.Run;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;
import tech.tablesaw.api.BooleanColumn;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.Table;

/**
 * The demand that an {@link OdEstimation} found. Every score comes from a full equilibrium on that
 * demand. With several periods, scores and tables are of them all, and {@link #period} gives one.
 * Immutable.
 */
public final class OdEstimate extends AbstractSolution {
  final OdEstimation.Model model;
  final List<PeriodFit> fits;
  final List<String> warnings;
  private final List<Observation> observations;
  private final BitSet heldOut = new BitSet();
  private final double[] modelledBefore;
  private final double[] modelledAfter;

  /**
   * How well a set of counts is met. A count under its ceiling has no error.
   *
   * @param counts their number
   * @param rmseBefore the root mean square error with the prior, in vehicles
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
      List<PeriodFit> fits, double seconds, OdEstimation.Model model, List<String> warnings) {
    super(
        new Run(
            fits.stream()
                .map(PeriodFit::reason)
                .filter(each -> each != StopReason.CONVERGED)
                .findFirst()
                .orElse(StopReason.CONVERGED),
            seconds,
            fits.get(0).search().measures(),
            fits.stream().flatMap(fit -> fit.search().rows().stream()).toList()));
    this.model = model;
    this.fits = fits;
    this.warnings = warnings;
    observations = fits.stream().flatMap(fit -> fit.measurements().observations.stream()).toList();
    int from = 0;
    for (PeriodFit fit : fits) {
      int first = from;
      fit.heldOut().stream().forEach(row -> heldOut.set(first + row));
      from += fit.measurements().observations.size();
    }
    modelledBefore =
        Vectors.joined(
            fits.stream().map(fit -> fit.measurements().modelled(fit.before())).toList());
    modelledAfter =
        Vectors.joined(fits.stream().map(fit -> fit.measurements().modelled(fit.after())).toList());
  }

  /** The periods of the observations; empty if they name none. */
  public List<String> periods() {
    return fits.stream().map(PeriodFit::period).filter(label -> !label.isEmpty()).toList();
  }

  /**
   * The estimate of one period.
   *
   * @throws InputException if it is not among the {@link #periods()}
   */
  public OdEstimate period(String label) {
    PeriodFit fit =
        fits.stream()
            .filter(each -> each.period().equals(label))
            .findFirst()
            .orElseThrow(() -> Checks.unknown("period", label, periods()));
    return new OdEstimate(List.of(fit), fit.search().seconds(), model, warnings);
  }

  static Run recordOf(Minimum search) {
    return runOf(search);
  }

  private PeriodFit only() {
    if (fits.size() > 1) {
      throw new InputException(
          "Each period has its own scenario and equilibria. Choose one first, as with period(\""
              + fits.get(0).period()
              + "\").");
    }
    return fits.get(0);
  }

  /**
   * The estimated trips in vehicles, as {@code od} × {@code class}, and by {@code period} if there
   * are any.
   */
  public Tensor demand() {
    return byPeriod(fit -> fit.after().scenario().pairs().trips());
  }

  /**
   * The standard error of each cell of the {@link #demand}, from the deviations of the observations
   * and of the prior, with the model taken as linear around the estimate. It is computed when asked
   * for, at the cost of one adjoint for each observation.
   */
  public Tensor standardError() {
    return byPeriod(fit -> fit.errors().get().standardError());
  }

  /**
   * Demands drawn from that normal distribution, with no cell under 0, to carry its uncertainty
   * through any result.
   *
   * @throws InputException if the count is under 1
   */
  public List<Tensor> draws(int count, long seed) {
    var random = new SplittableRandom(Journal.seed("draws", seed));
    Memory.require(
        "A list of " + Text.count(count, "draw"),
        8.0
            * Checks.atLeast("The number of draws", count, 1)
            * total(fit -> fit.after().scenario().pairs().size()),
        "Take fewer.");
    return Stream.generate(() -> byPeriod(fit -> fit.errors().get().draw(random)))
        .limit(count)
        .toList();
  }

  private Tensor byPeriod(Function<PeriodFit, double[]> byPair) {
    Tensor[] each =
        fits.stream().map(fit -> fit.labelled(byPair.apply(fit))).toArray(Tensor[]::new);
    return periods().isEmpty() ? each[0] : Tensor.stack(Axis.of("period", periods()), each);
  }

  private double total(ToDoubleFunction<PeriodFit> amount) {
    return fits.stream().mapToDouble(amount).sum();
  }

  private Table withPeriod(Table table, IntFunction<String> ofRow) {
    return periods().isEmpty()
        ? table
        : table.addColumns(Tables.text("period", table.rowCount(), ofRow));
  }

  @Override
  public String method() {
    return model.fixedShares() ? "fixed shares" : "through the equilibrium";
  }

  /**
   * The scenario with the estimated demand. Trips that cannot be assigned stay as in the prior.
   *
   * @throws InputException if there are several periods; choose one with {@link #period}
   */
  public Scenario scenario() {
    return after().scenario();
  }

  /**
   * The equilibrium on the prior.
   *
   * @throws InputException if there are several periods; choose one with {@link #period}
   */
  public Equilibrium before() {
    return only().before();
  }

  /**
   * The equilibrium on the estimate.
   *
   * @throws InputException if there are several periods; choose one with {@link #period}
   */
  public Equilibrium after() {
    return only().after();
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
   * the model's value {@code before} and {@code after}, and for counts the {@code GEH} after; then
   * any {@code period}.
   */
  public Table observations() {
    int count = observations.size();
    Table table =
        Table.create(
            "observations",
            Tables.text("kind", count, i -> observations.get(i).kindName()),
            Tables.text("place", count, i -> observations.get(i).place()),
            BooleanColumn.create(
                "held_out", IntStream.range(0, count).mapToObj(heldOut::get).toList()),
            Tables.numbers("observed", count, i -> observations.get(i).value),
            DoubleColumn.create("before", modelledBefore),
            DoubleColumn.create("after", modelledAfter),
            Tables.numbers("GEH", count, i -> isCount(i) ? geh(i, modelledAfter) : Double.NaN));
    return withPeriod(table, i -> observations.get(i).origin.period());
  }

  /**
   * A row for each OD pair, and any {@code period}: the estimated {@code volume}, and the {@code
   * prior}.
   */
  public Table odPairs() {
    return fits.stream()
        .map(
            fit ->
                withPeriod(
                    fit.after()
                        .scenario()
                        .pairs()
                        .table()
                        .addColumns(
                            DoubleColumn.create("prior", fit.before().scenario().pairs().trips())),
                    row -> fit.period()))
        .reduce(Table::append)
        .orElseThrow();
  }

  private boolean isCount(int row) {
    return observations.get(row).kind == Observation.Kind.COUNT;
  }

  private double error(int row, double[] modelled) {
    return observations.get(row).error(modelled[row]);
  }

  private double geh(int row, double[] modelled) {
    double error = Math.abs(error(row, modelled));
    return error == 0 ? 0 : error / Math.sqrt((modelled[row] + observations.get(row).value) / 2);
  }

  private double rmse(int[] rows, double[] modelled) {
    return Math.sqrt(
        Arrays.stream(rows).mapToDouble(row -> Math.pow(error(row, modelled), 2)).sum()
            / rows.length);
  }

  /** Signs that the observations and the prior are not of the same thing. */
  private List<String> doubts() {
    List<String> lines = new ArrayList<>();
    int[] missed =
        IntStream.range(0, observations.size())
            .filter(
                row ->
                    !heldOut.get(row)
                        && Math.abs(error(row, modelledAfter))
                            > 5 * observations.get(row).deviation)
            .toArray();
    if (missed.length > 0) {
      lines.add(
          "The estimate misses "
              + Text.count(missed.length, "observation")
              + " by over five deviations, e.g. the "
              + observations.get(missed[0])
              + ", where it gives "
              + Text.number(modelledAfter[missed[0]])
              + ".");
    }
    long unreached =
        IntStream.range(0, observations.size())
            .filter(
                row -> isCount(row) && modelledAfter[row] == 0 && error(row, modelledAfter) != 0)
            .count();
    if (unreached > 0) {
      lines.add(
          "No trip uses the links of "
              + Text.count((double) unreached, "count")
              + ", which therefore cannot move the estimate.");
    }
    heldOut()
        .filter(score -> score.rmseAfter > score.rmseBefore)
        .ifPresent(
            score ->
                lines.add(
                    "The held-out counts fit worse than with the prior. Try a smaller"
                        + " priorDeviation, or check the network."));
    double growth =
        total(fit -> fit.after().assignedTrips()) / total(fit -> fit.before().assignedTrips());
    if (growth > 3 || growth < 1.0 / 3) {
      lines.add(
          "The estimate has "
              + Text.number(growth)
              + " times the prior's trips; check the observations' units and period.");
    }
    return lines;
  }

  private Optional<Score> score(IntPredicate chosen) {
    int[] rows =
        IntStream.range(0, observations.size()).filter(this::isCount).filter(chosen).toArray();

    ToDoubleFunction<double[]> good =
        modelled ->
            Arrays.stream(rows).filter(row -> geh(row, modelled) < 5).count()
                / (double) rows.length;
    return rows.length == 0
        ? Optional.empty()
        : Optional.of(
            new Score(
                rows.length,
                rmse(rows, modelledBefore),
                rmse(rows, modelledAfter),
                good.applyAsDouble(modelledBefore),
                good.applyAsDouble(modelledAfter)));
  }

  @Override
  protected Card card(Run finished) {
    Scenario first = fits.get(0).after().scenario();
    Card card =
        finished
            .card(
                "OD estimate for "
                    + first.name()
                    + (fits.size() > 1 ? " in " + Text.count(fits.size(), "period") : "")
                    + ", "
                    + method())
            .row(
                "trips",
                Text.number(total(fit -> fit.before().scenario().trips()))
                    + " → "
                    + Text.number(total(fit -> fit.after().scenario().trips())));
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
    IntStream.range(0, observations.size())
        .filter(row -> !isCount(row))
        .boxed()
        .collect(
            Collectors.groupingBy(
                row -> observations.get(row).kindName(), TreeMap::new, Collectors.toList()))
        .forEach(
            (kind, list) -> {
              int[] rows = list.stream().mapToInt(row -> row).toArray();
              card.row(
                  "RMSE on " + Text.count(rows.length, kind.replace('_', ' ')),
                  Text.number(rmse(rows, modelledBefore))
                      + " → "
                      + Text.number(rmse(rows, modelledAfter)));
            });
    card.warnings(doubts());
    return card.row("solve time (s)", String.format(Locale.ROOT, "%.2f", finished.seconds()))
        .warnings(first.warnings())
        .warnings(warnings);
  }
}
