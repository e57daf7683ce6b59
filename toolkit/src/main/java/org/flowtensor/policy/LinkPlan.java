package org.flowtensor.policy;

import java.util.List;
import java.util.Locale;
import org.flowtensor.assign.Assignment;
import org.flowtensor.assign.Equilibrium;
import org.flowtensor.graph.Minimum;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Card;
import org.flowtensor.internal.display.Text;
import org.flowtensor.network.LinkAttribute;
import org.flowtensor.network.Network;
import org.flowtensor.network.Scenario;
import org.flowtensor.optimize.ProgressListener;
import org.flowtensor.optimize.Solution;
import org.flowtensor.optimize.internal.AbstractSolution;
import org.flowtensor.optimize.internal.Run;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.Table;

/** New tolls or capacities, with the equilibrium before and after. Immutable. */
public final class LinkPlan extends AbstractSolution {
  private final String title;
  private final String method;
  private final int starts;
  private final LinkAttribute attribute;
  private final Equilibrium before;
  private final Equilibrium after;

  LinkPlan(
      String title,
      Solution search,
      LinkAttribute attribute,
      Equilibrium before,
      Equilibrium after) {
    super(runOf(search));
    this.title = title;
    starts = search instanceof Minimum found ? found.starts().rowCount() : 0;
    this.method = search.method();
    this.attribute = attribute;
    this.before = before;
    this.after = after;
  }

  /** The equilibrium that a plan starts from, tight enough for its slopes to be exact. */
  static Equilibrium base(Scenario scenario) {
    return Assignment.of(scenario).gap(1e-12).progress(ProgressListener.SILENT).solve();
  }

  @Override
  public String method() {
    return method;
  }

  /** The user equilibrium without the plan. */
  public Equilibrium before() {
    return before;
  }

  /** The user equilibrium with the plan; its scenario holds the new values. */
  public Equilibrium after() {
    return after;
  }

  /** The minutes of total time saved. */
  public double saving() {
    return before.totalTime() - after.totalTime();
  }

  /**
   * Each link's change in toll, or in capacity in car units, in the order of {@link
   * Network#links()}.
   */
  public double[] change() {
    double[] old = before.scenario().network().values(attribute);
    double[] now = after.scenario().network().values(attribute);
    return Vectors.of(old.length, a -> Double.isFinite(old[a]) ? now[a] - old[a] : 0);
  }

  /**
   * A row for each link that the plan changes, the largest change first: its ids, the new {@code
   * toll} or {@code capacity}, the {@code change}, and volumes before and after.
   */
  public Table links() {
    Network network = after.scenario().network();
    Table table =
        network
            .keys()
            .addColumns(
                DoubleColumn.create(
                    attribute.name().toLowerCase(Locale.ROOT), network.values(attribute)),
                DoubleColumn.create("change", change()),
                DoubleColumn.create("volume_before", before.linkFlow()),
                DoubleColumn.create("volume_after", after.linkFlow()));
    return table.dropWhere(table.doubleColumn("change").isZero()).sortDescendingOn("change");
  }

  @Override
  protected Card card(Run finished) {
    Card card =
        finished
            .card(title + " in " + before.scenario().name())
            .row("total time before (min)", before.totalTime())
            .row("total time after (min)", after.totalTime());
    if (before.totalTime() > 0) {
      card.row("saving", Text.percent(saving() / before.totalTime()));
    }
    if (starts > 0) {
      card.row("optimum", "local, the best of " + Text.count(starts, "start"));
    }
    Table links = links();
    card.row("links changed", links.rowCount()).table(links.first(5));
    return before.converged() && after.converged()
        ? card
        : card.warnings(
            List.of("An equilibrium did not reach its gap, so these figures are rough."));
  }
}
