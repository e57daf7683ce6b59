package org.flowtensor.policy;

import java.util.Arrays;
import java.util.List;
import org.flowtensor.assign.Equilibrium;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Card;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.optimize.StopReason;
import org.flowtensor.optimize.internal.AbstractSolution;
import org.flowtensor.optimize.internal.Run;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.Table;

/**
 * The equilibrium under {@link CapacityLimits}. Check {@link #converged()}: if the limits are
 * infeasible, it shows the last attempt. Immutable.
 */
public final class LimitedEquilibrium extends AbstractSolution {
  private final Equilibrium equilibrium;
  private final int[] link;
  private final double[] limit;
  private final double[] price;

  LimitedEquilibrium(Run run, Equilibrium equilibrium, int[] link, double[] limit, double[] price) {
    super(run);
    this.equilibrium = equilibrium;
    this.link = link;
    this.limit = limit;
    this.price = price;
  }

  @Override
  public String method() {
    return "augmented Lagrangian";
  }

  /**
   * The flows. Its scenario adds the shadow prices to the link times as fixed queues, and knows no
   * limits: its slopes, and solves of edits to it, hold those queues fixed.
   */
  public Equilibrium equilibrium() {
    return equilibrium;
  }

  /**
   * Each link's shadow price in minutes: the queue, or the toll, that holds it to its limit. It is
   * 0 where no limit binds. The array is in the order of {@link
   * org.flowtensor.network.Network#links()}.
   */
  public double[] shadowPrices() {
    return Vectors.sumByGroup(price, link, equilibrium.scenario().network().links().size());
  }

  /**
   * A row for each limited link: its ids, {@code volume}, {@code limit}, the {@code excess} over
   * that, and {@code shadow_price}.
   */
  public Table links() {
    double[] flow = Vectors.gather(equilibrium.linkFlow(), link);
    return equilibrium
        .scenario()
        .network()
        .keys()
        .rows(link)
        .addColumns(
            DoubleColumn.create("volume", flow),
            DoubleColumn.create("limit", limit),
            Tables.numbers("excess", link.length, i -> Math.max(0, flow[i] - limit[i])),
            DoubleColumn.create("shadow_price", price));
  }

  @Override
  protected Card card(Run finished) {
    Card card =
        finished
            .card("Capacity limits: " + equilibrium.scenario().name())
            .row("limited links", link.length);
    if (finished.reason() == StopReason.INFEASIBLE) {
      Table over = links().removeColumns("shadow_price");
      return card.table(
              over.where(over.doubleColumn("excess").isPositive())
                  .sortDescendingOn("excess")
                  .first(5))
          .warnings(
              List.of(
                  "No routing of the trips keeps within the limits. The links above were furthest"
                      + " over; raise their limits, add a route, or lower the demand."));
    }
    double queueing = Vectors.dot(price, Vectors.gather(equilibrium.linkFlow(), link));
    return card.row(
            "limits that bind", (double) Arrays.stream(price).filter(value -> value > 0).count())
        .row("largest violation", finished.last())
        .row("total time, queues included (min)", equilibrium.totalTime())
        .row("time in queues (car units × min)", queueing)
        .table(links().removeColumns("excess").sortDescendingOn("shadow_price").first(5));
  }
}
