package org.flowtensor.pipeline;

import java.time.Duration;
import java.util.function.Consumer;
import org.flowtensor.choice.ChoiceModel;
import org.flowtensor.graph.FixedPoint;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.formula.Formula;
import org.flowtensor.network.Scenario;
import org.flowtensor.optimize.ProgressListener;
import org.flowtensor.optimize.internal.StopRule;
import org.jspecify.annotations.Nullable;
import tech.tablesaw.api.Table;

/**
 * A four-step model with feedback (Fig. 5). It is immutable: each setting returns a new pipeline.
 *
 * <pre>
 * generation     O_i = a formula over the zones' table
 * mode           P(m | i, j) and the log-sum S_ij, from a choice model
 * distribution   T_ij = O_i × softmax over j of (ln size_j + η S_ij)
 * assignment     the car trips go to user equilibrium, and their cost returns to the choice model
 * </pre>
 *
 * <p>The car costs are solved to a {@link FixedPoint}. It stops when a round changes none by more
 * than the {@link #tolerance} times the largest. An iteration costs one warm equilibrium.
 */
public final class Pipeline {
  private final Settings settings;

  /** Changed only between being copied and being handed to a new pipeline. */
  static final class Settings {
    Scenario roads;
    Table zones;
    @Nullable Formula productions;
    @Nullable Formula size;
    double eta;
    @Nullable ChoiceModel modes;
    Table pairs = Table.create();
    String carMode = "car";
    String costColumn = "car_time";
    double occupancy = 1;
    StopRule stop = StopRule.of(1e-8, 200);

    Settings(Scenario roads, Table zones) {
      this.roads = roads;
      this.zones = zones;
    }

    Settings copy() {
      var copy = new Settings(roads, zones);
      copy.productions = productions;
      copy.size = size;
      copy.eta = eta;
      copy.modes = modes;
      copy.pairs = pairs;
      copy.carMode = carMode;
      copy.costColumn = costColumn;
      copy.occupancy = occupancy;
      copy.stop = stop;
      return copy;
    }
  }

  private Pipeline(Settings settings) {
    this.settings = settings;
  }

  /**
   * A pipeline on a scenario's roads. The scenario's own demand is replaced.
   *
   * @param zones a row for each zone, with {@code zone_id} and any land-use columns
   */
  public static Pipeline of(Scenario roads, Table zones) {
    return new Pipeline(new Settings(roads, zones.copy()));
  }

  /** The same steps on another scenario, such as one with a toll. */
  public Pipeline scenario(Scenario roads) {
    return with(s -> s.roads = roads);
  }

  /**
   * The trips that people in a zone make, as a formula such as {@code "3 * households"}.
   *
   * @throws org.flowtensor.InputException if the formula cannot be parsed
   */
  public Pipeline generation(String formula) {
    return with(s -> s.productions = Formula.parse(formula));
  }

  /**
   * Sets the destination choice: trips go to a zone in proportion to {@code size × exp(η S)}, for
   * the modes' log-sum S.
   *
   * @param size a zone's pull, as a formula such as {@code "jobs + 0.2 * households"}
   * @param eta the weight of the modes' log-sum, from 0 to 1
   * @throws org.flowtensor.InputException if the formula cannot be parsed, or eta is outside its
   *     range
   */
  public Pipeline distribution(String size, double eta) {
    return with(
        s -> {
          s.size = Formula.parse(size);
          s.eta = Checks.share("eta", eta);
        });
  }

  /**
   * Sets the mode choice, and with it the OD pairs and their order in the results.
   *
   * @param model one whose parameters are all fixed, such as a fit's {@code model()}
   * @param pairs a row for each OD pair that trips may take: {@code o_zone_id}, {@code d_zone_id},
   *     and the columns that the model reads, but for the car's time
   */
  public Pipeline modeChoice(ChoiceModel model, Table pairs) {
    return with(
        s -> {
          s.modes = model;
          s.pairs = pairs.copy();
        });
  }

  /**
   * Which alternative drives, and in which column the model reads its minutes; "car" and "car_time"
   * by default. Those minutes include tolls and distance, as the scenario weighs them.
   */
  public Pipeline assignment(String alternative, String timeColumn) {
    return with(
        s -> {
          s.carMode = alternative;
          s.costColumn = timeColumn;
        });
  }

  /** The people in a car; 1 by default. */
  public Pipeline occupancy(double people) {
    return with(s -> s.occupancy = Checks.positive("The occupancy", people));
  }

  /** The largest change in a car cost, over the largest cost, at which to stop; 1e-8 by default. */
  public Pipeline tolerance(double tolerance) {
    return with(s -> s.stop = s.stop.withTarget("The tolerance", tolerance));
  }

  /** The most rounds of feedback; 200 by default. */
  public Pipeline maxIterations(int iterations) {
    return with(s -> s.stop = s.stop.withMaxIterations(iterations));
  }

  /** Who hears of the progress, in place of the default listener. */
  public Pipeline progress(ProgressListener listener) {
    return with(s -> s.stop = s.stop.withListener(listener));
  }

  /** Ends the run with the first iteration that finishes after this time. */
  public Pipeline timeLimit(Duration limit) {
    return with(s -> s.stop = s.stop.withTimeLimit(limit));
  }

  /** The most threads to use; all cores by default. It changes no bit of the result. */
  public Pipeline threads(int count) {
    return with(s -> s.stop = s.stop.withThreads(count));
  }

  /**
   * Finds the car costs at which demand and assignment agree. A run that falls short still returns;
   * check {@link Forecast#converged()}.
   */
  public Forecast solve() {
    return settings.stop.within(this::run);
  }

  private Forecast run() {
    return Forecast.of(new Region(settings));
  }

  private Pipeline with(Consumer<Settings> change) {
    Settings copy = settings.copy();
    change.accept(copy);
    return new Pipeline(copy);
  }

  @Override
  public String toString() {
    return "Pipeline on " + settings.roads.name() + ", not yet solved; call solve()";
  }
}
