package org.flowtensor.chain;

import java.util.Arrays;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Card;
import org.flowtensor.internal.display.Summarised;
import org.flowtensor.network.Links;
import org.flowtensor.network.Scenario;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.Table;

/**
 * The trips that use chosen links: where they come from, and which other links they load. An
 * equilibrium gives those of its most likely path flows.
 */
public final class SelectLink extends Summarised {
  private final Scenario scenario;
  private final String description;
  private final double[] odFlow;
  private final double[] linkFlow;

  SelectLink(Scenario scenario, String description, double[] odFlow, double[] linkFlow) {
    this.scenario = scenario;
    this.description = description;
    this.odFlow = odFlow;
    this.linkFlow = linkFlow;
  }

  /**
   * A selection from arrays, for flows that a program traced.
   *
   * @param trips for each OD pair, its trips that use a chosen link
   * @param linkFlow their flow on each link, in car units
   */
  public static SelectLink of(Scenario scenario, Links chosen, double[] trips, double[] linkFlow) {
    Checks.size("trips", trips.length, scenario.pairs().size(), "OD pairs");
    Checks.size("linkFlow", linkFlow.length, scenario.network().links().size(), "links");
    return new SelectLink(scenario, chosen.toString(), trips.clone(), linkFlow.clone());
  }

  /** The scenario whose order of links and OD pairs the results follow. */
  public Scenario scenario() {
    return scenario;
  }

  /** The selected trips in vehicles, each counted once however many chosen links it uses. */
  public double trips() {
    return Vectors.sum(odFlow);
  }

  /** The selected trips' flow on every link, in car units. */
  public double[] linkFlow() {
    return linkFlow.clone();
  }

  /** A row for each link: its ids, and the selected {@code volume}. */
  public Table links() {
    return scenario.network().keys().addColumns(DoubleColumn.create("volume", linkFlow));
  }

  /** The OD pairs that have selected trips, the largest {@code volume} first. */
  public Table odPairs() {
    Table table =
        scenario.pairs().table().replaceColumn("volume", DoubleColumn.create("volume", odFlow));
    return table.where(table.doubleColumn("volume").isPositive()).sortDescendingOn("volume");
  }

  @Override
  protected Card card() {
    return new Card("Trips on links " + description)
        .row("trips", trips())
        .row("OD pairs", (double) Arrays.stream(odFlow).filter(flow -> flow > 0).count());
  }
}
