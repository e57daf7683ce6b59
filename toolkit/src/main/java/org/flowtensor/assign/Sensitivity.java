package org.flowtensor.assign;

import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.flowtensor.assign.internal.adjoint.Adjoint;
import org.flowtensor.assign.internal.adjoint.Linearization;
import org.flowtensor.internal.display.Card;
import org.flowtensor.internal.display.Summarised;
import org.flowtensor.network.LinkAttribute;
import org.flowtensor.network.Links;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.Table;

/**
 * The slopes of total time by every link's attributes and every OD pair's trips, with travellers
 * re-routing. See {@link EquilibriumNode} on kinks. Immutable.
 *
 * <p>A slope is in minutes of total time per unit of the input. Arrays over links are in the order
 * of {@link org.flowtensor.network.Network#links()}, and those over OD pairs in the order of {@link
 * org.flowtensor.network.Scenario#pairs()}. All come from one adjoint solve.
 */
public final class Sensitivity extends Summarised {
  private static final double GAP = 1e-12;
  private static final List<LinkAttribute> COLUMNS =
      List.of(
          LinkAttribute.CAPACITY,
          LinkAttribute.TOLL,
          LinkAttribute.FREE_FLOW_TIME,
          LinkAttribute.ALPHA,
          LinkAttribute.BETA);

  private final Equilibrium equilibrium;
  private final Map<LinkAttribute, double[]> byAttribute = new EnumMap<>(LinkAttribute.class);
  private final double[] byMinuteOfToll;
  private final double[] byTrips;
  private final double[] byTurnPenalty;

  Sensitivity(Equilibrium rough) {
    equilibrium = rough.gap() <= GAP ? rough : rough.assignment().tight(GAP).solve();
    double[] none = new double[equilibrium.scenario().pairs().size()];
    double[] time = equilibrium.segmentTime();
    var adjoint =
        new Adjoint(
            new Linearization(equilibrium.state(), equilibrium.setup()),
            new Adjoint.Seed(
                new double[time.length], time, equilibrium.segmentVehicles(), none, none));
    Stream.of(LinkAttribute.values())
        .forEach(
            attribute -> byAttribute.put(attribute, equilibrium.onLinks(adjoint.by(attribute))));
    byMinuteOfToll = equilibrium.onLinks(adjoint.byMinuteOfToll());
    byTurnPenalty =
        Arrays.copyOfRange(
            adjoint.by(LinkAttribute.FREE_FLOW_TIME), byMinuteOfToll.length, time.length);
    byTrips = adjoint.byTrips();
  }

  /**
   * The equilibrium at which the slopes were taken: the one given, carried on to a gap of 1e-12.
   */
  public Equilibrium equilibrium() {
    return equilibrium;
  }

  /**
   * Each link's slope by an attribute. That by the toll is per unit of toll, as each class weighs
   * it.
   */
  public double[] by(LinkAttribute attribute) {
    return Objects.requireNonNull(byAttribute.get(attribute)).clone();
  }

  /**
   * Each link's slope by a toll of one minute, felt alike by all classes, whatever the toll weight.
   */
  public double[] byMinuteOfToll() {
    return byMinuteOfToll.clone();
  }

  /**
   * The slope by each of {@link org.flowtensor.network.Network#turnPenalties()}. To get a free
   * turn's, give it a penalty of 0.
   */
  public double[] byTurnPenalty() {
    return byTurnPenalty.clone();
  }

  /**
   * One link's slope by an attribute.
   *
   * @throws org.flowtensor.InputException unless the choice matches exactly one link
   */
  public double by(LinkAttribute attribute, Links link) {
    return by(attribute)[equilibrium.scenario().network().indexOf(link)];
  }

  /**
   * Each OD pair's slope by its trips: the minutes that one more trip costs everybody, itself
   * included.
   */
  public double[] byTrips() {
    return byTrips.clone();
  }

  /**
   * A row for each link: its ids, {@code volume}, and {@code d_total_time_d_capacity}, {@code
   * …_toll} (per minute), {@code …_free_flow_time}, {@code …_alpha}, {@code …_beta}.
   */
  public Table links() {
    Table table =
        equilibrium
            .scenario()
            .network()
            .keys()
            .addColumns(DoubleColumn.create("volume", equilibrium.linkFlow()));
    COLUMNS.forEach(
        attribute ->
            table.addColumns(
                DoubleColumn.create(
                    "d_total_time_d_" + attribute.name().toLowerCase(Locale.ROOT),
                    attribute == LinkAttribute.TOLL ? byMinuteOfToll : by(attribute))));
    return table;
  }

  /**
   * A row for each OD pair: its {@code volume}, mean {@code travel_time} and {@code
   * d_total_time_d_trips}.
   */
  public Table odPairs() {
    return equilibrium
        .scenario()
        .pairs()
        .table()
        .addColumns(
            DoubleColumn.create("travel_time", equilibrium.odTime()),
            DoubleColumn.create("d_total_time_d_trips", byTrips));
  }

  @Override
  protected Card card() {
    Table best =
        links().sortAscendingOn("d_total_time_d_capacity").first(5).retainColumns(0, 1, 2, 3, 4, 5);
    Card card =
        new Card(
                "Slopes of total time in "
                    + equilibrium.scenario().name()
                    + ": where capacity helps most")
            .row("total time (min)", equilibrium.totalTime())
            .row("gap", equilibrium.gap())
            .table(best);
    return equilibrium.gap() <= GAP
        ? card
        : card.warnings(
            List.of("The equilibrium did not reach a gap of 1e-12, so the slopes are rough."));
  }
}
