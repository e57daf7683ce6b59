package org.flowtensor.rotation;

import org.flowtensor.chain.FlowChain;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.display.Card;
import org.flowtensor.internal.display.Summarised;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.internal.display.Text;
import org.flowtensor.network.Link;
import org.flowtensor.network.Links;
import org.flowtensor.network.PerformanceFunction;
import org.flowtensor.network.Scenario;
import tech.tablesaw.api.Table;

/**
 * Pigou's two roads (section 3.1, Appendix C), in closed form and as a scenario. Immutable.
 *
 * <p>One unit of demand takes road a, whose time is 1, or road b, whose time is its flow to the
 * power β. A share p takes part, in two halves that take road a on alternate days.
 */
public final class Pigou extends Summarised {
  private final double beta;

  private Pigou(double beta) {
    this.beta = beta;
  }

  /**
   * The two roads, for a power β above 0.
   *
   * @throws org.flowtensor.InputException if β is not positive and finite
   */
  public static Pigou of(double beta) {
    return new Pigou(Checks.positive("beta", beta));
  }

  /** The network and its demand. The links' ids are a and b. */
  public Scenario scenario() {
    return Scenario.builder("Pigou's two roads")
        .node(1, 0, 0)
        .node(2, 1, 0)
        .link(Link.of(1, 2).id("a").freeFlowTime(1))
        .link(Link.of(1, 2).id("b").freeFlowTime(0).function(PerformanceFunction.power(1, beta)))
        .trips(1, 2, 1)
        .build();
  }

  /**
   * The scheme of Table 7 for the general engine: two days, with all who are on duty sent by road
   * a.
   */
  public RotationAssignment assignment(double participation) {
    Scenario roads = scenario();
    return RotationAssignment.of(
            roads, Rotation.days(2).alternate().participation(participation).build())
        .onDutyRoutes(FlowChain.builder(roads).pathOver(Links.id("a")).build());
  }

  /** The mean time of those who take part (Eq. 25). */
  public double participantTime(double participation) {
    return (1 + othersTime(participation)) / 2;
  }

  /** The time of those who do not (Eq. 26). */
  public double othersTime(double participation) {
    return Math.pow(1 - Checks.share("The participation", participation) / 2, beta);
  }

  /** The total time (Eq. C.1). At the user equilibrium it is 1. */
  public double totalTime(double participation) {
    return participation / 2 + (1 - participation / 2) * othersTime(participation);
  }

  /** The time saved (Eq. C.3). */
  public double gain(double participation) {
    return 1 - totalTime(participation);
  }

  /** The time saved, to first order: β p / 2 (Eq. C.5). */
  public double approximateGain(double participation) {
    return beta * Checks.share("The participation", participation) / 2;
  }

  /** The participation p* with the least total time. For β ≥ 1 it gives the system optimum. */
  public double bestParticipation() {
    return Math.min(1, 2 * (1 - optimalFlow()));
  }

  /** The user equilibrium's total time over the optimum's. */
  public double priceOfAnarchy() {
    return 1 / (1 - optimalFlow() * beta / (beta + 1));
  }

  /** The flow on road b at the optimum. */
  private double optimalFlow() {
    return Math.exp(-Math.log1p(beta) / beta);
  }

  /**
   * A row for each hundredth of {@code participation}: the times of {@code participants}, {@code
   * others} and {@code everyone}.
   */
  public Table table() {
    return Table.create(
        "Pigou",
        Tables.numbers("participation", 101, k -> k / 100.0),
        Tables.numbers("participants", 101, k -> participantTime(k / 100.0)),
        Tables.numbers("others", 101, k -> othersTime(k / 100.0)),
        Tables.numbers("everyone", 101, k -> totalTime(k / 100.0)));
  }

  @Override
  protected Card card() {
    double best = bestParticipation();
    return new Card("Pigou's two roads, β = " + Text.number(beta))
        .row("price of anarchy", priceOfAnarchy())
        .row("best participation p*", best)
        .row("total time at p*", totalTime(best))
        .row("participants gain", 1 - participantTime(best))
        .row("others gain", best < 1 ? Text.number(1 - othersTime(best)) : "there are none");
  }
}
