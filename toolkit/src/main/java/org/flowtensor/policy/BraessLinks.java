package org.flowtensor.policy;

import java.util.Comparator;
import java.util.stream.IntStream;
import org.flowtensor.InputException;
import org.flowtensor.assign.Equilibrium;
import org.flowtensor.assign.Sensitivity;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.internal.display.Text;
import org.flowtensor.network.Link;
import org.flowtensor.network.Links;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;

/**
 * Finds links that do harm: making one slower lowers everybody's total time, as in Braess's
 * paradox. One adjoint solve gives all the slopes. A slope holds only for small changes, so the
 * strongest are also tried by closing them. It is immutable: each setting returns a new one.
 */
public final class BraessLinks {
  private final Equilibrium equilibrium;
  private final int closures;

  private BraessLinks(Equilibrium equilibrium, int closures) {
    this.equilibrium = equilibrium;
    this.closures = closures;
  }

  /** A search at this equilibrium. */
  public static BraessLinks of(Equilibrium equilibrium) {
    return new BraessLinks(equilibrium, 5);
  }

  /** How many of the strongest to close, one at a time; 5 by default. Each costs a warm solve. */
  public BraessLinks closures(int count) {
    return new BraessLinks(equilibrium, Checks.atLeast("closures", count, 0));
  }

  /**
   * A row for each such link, the strongest first: its ids, {@code volume}, {@code
   * d_total_time_d_delay} (per minute added to the link), {@code change_if_closed} in total time,
   * and a {@code closure} verdict: "helps", "hurts", "cuts trips off", "not converged" or "not
   * tried".
   *
   * @throws InputException for a mixed equilibrium, or one that cannot be solved to a gap of 1e-9
   */
  public Table find() {
    Sensitivity slopes = equilibrium.sensitivity();
    Equilibrium at = slopes.equilibrium();
    if (at.gap() > 1e-9) {
      throw new InputException(
          "The equilibrium stops at a gap of "
              + Text.number(at.gap())
              + ", too rough for the signs of its slopes. Check the units of capacity and demand.");
    }
    double[] flow = at.linkFlow();
    double[] slope = Vectors.total(slopes.byMinuteOfToll(), at.linkVehicles());
    int[] harmful =
        IntStream.range(0, flow.length)
            .filter(a -> slope[a] < -1e-6 * flow[a])
            .boxed()
            .sorted(Comparator.comparingDouble(a -> slope[a]))
            .mapToInt(a -> a)
            .toArray();
    var change = DoubleColumn.create("change_if_closed", harmful.length);
    StringColumn verdict = Tables.text("closure", harmful.length, i -> "not tried");
    for (int i = 0; i < Math.min(closures, harmful.length); i++) {
      Link link = at.scenario().network().links().get(harmful[i]);
      Equilibrium closed =
          at.assignment().scenario(at.scenario().close(Links.where(link::equals))).solve();
      if (closed.unassignedTrips() > at.unassignedTrips() || !closed.converged()) {
        verdict.set(i, closed.converged() ? "cuts trips off" : "not converged");
      } else {
        change.set(i, closed.totalTime() - at.totalTime());
        verdict.set(i, closed.totalTime() < at.totalTime() ? "helps" : "hurts");
      }
    }
    return Tables.rows(at.scenario().network().keys(), harmful)
        .addColumns(
            DoubleColumn.create("volume", Vectors.gather(flow, harmful)),
            DoubleColumn.create("d_total_time_d_delay", Vectors.gather(slope, harmful)),
            change,
            verdict);
  }
}
