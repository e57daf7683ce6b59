package org.flowtensor.policy;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.flowtensor.InputException;
import org.flowtensor.assign.Equilibrium;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.Workers;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.network.Link;
import org.flowtensor.network.Links;
import org.flowtensor.network.Network;
import org.flowtensor.network.OdPairs;
import org.flowtensor.network.Scenario;
import org.flowtensor.optimize.Progress;
import org.flowtensor.optimize.ProgressListener;
import org.flowtensor.optimize.internal.StopRule;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.Table;

/**
 * Closes links one at a time, and ranks them by what their loss costs. It is immutable: each
 * setting returns a new one.
 *
 * <p>The cost is the change in the minutes of the trips that can still be made. A closure that cuts
 * trips off pays a charge for each, and gets no credit for the room that they leave; so it never
 * ranks as a gain.
 */
public final class LinkClosures {
  private final Equilibrium base;
  private final Links chosen;

  /** NaN for the default. */
  private final double charge;

  private final StopRule stop;

  private record Closed(double cutOff, double change, String status) {}

  private LinkClosures(Equilibrium base, Links chosen, double charge, StopRule stop) {
    this.base = base;
    this.chosen = chosen;
    this.charge = charge;
    this.stop = stop;
  }

  /**
   * Closures of every link, against this equilibrium and with its settings. Each that carries flow
   * costs a warm solve.
   */
  public static LinkClosures of(Equilibrium base) {
    return new LinkClosures(base, Links.all(), Double.NaN, StopRule.of(0, 0));
  }

  /** The links to try. Each direction is closed on its own. */
  public LinkClosures on(Links links) {
    return new LinkClosures(base, links, charge, stop);
  }

  /**
   * The minutes charged for each trip that is cut off; by default twice the greatest mean time of
   * an OD pair, and at least 1.
   *
   * @throws InputException if it is not positive and finite
   */
  public LinkClosures charge(double minutes) {
    return new LinkClosures(base, chosen, Checks.positive("The charge", minutes), stop);
  }

  /** Closures that are not begun within this time are listed as "not tried". */
  public LinkClosures timeLimit(Duration limit) {
    return new LinkClosures(base, chosen, charge, stop.withTimeLimit(limit));
  }

  /** The most threads to use; all cores by default. It changes no bit of the result. */
  public LinkClosures threads(int count) {
    return new LinkClosures(base, chosen, charge, stop.withThreads(count));
  }

  /** Who hears of the progress, in place of the default listener. */
  public LinkClosures progress(ProgressListener listener) {
    return new LinkClosures(base, chosen, charge, stop.withListener(listener));
  }

  /**
   * A row for each link, the costliest first: its ids, its {@code volume}, the {@code
   * trips_cut_off}, the {@code time_change} of the other trips, the {@code charge} for those cut
   * off, the {@code cost} in minutes, and a {@code status}: "converged", "not converged" or "not
   * tried". Those not tried come last, with no figures.
   *
   * @throws InputException if the equilibrium has not converged
   */
  public Table rank() {
    if (!base.converged()) {
      throw new InputException(
          "The equilibrium has not converged, so changes from it would be its own error. Allow it"
              + " more iterations.");
    }
    Network network = base.scenario().network();
    int[] link = network.indicesOf(chosen);
    Closed[] closed = stop.within(() -> closeEach(link));
    double perTrip =
        Double.isNaN(charge) ? Math.max(1, 2 * Vectors.largest(base.odTime())) : charge;
    double[] cost =
        Vectors.of(
            link.length,
            i ->
                closed[i].cutOff > 0
                    ? perTrip * closed[i].cutOff + Math.max(0, closed[i].change)
                    : closed[i].change);
    Table table =
        Tables.rows(network.keys(), link)
            .addColumns(
                DoubleColumn.create("volume", Vectors.gather(base.linkFlow(), link)),
                Tables.numbers("trips_cut_off", link.length, i -> closed[i].cutOff),
                Tables.numbers("time_change", link.length, i -> closed[i].change),
                Tables.numbers("charge", link.length, i -> perTrip * closed[i].cutOff),
                DoubleColumn.create("cost", cost),
                Tables.text("status", link.length, i -> closed[i].status));
    return Tables.rows(
            table,
            Vectors.descending(
                IntStream.range(0, link.length).toArray(),
                Vectors.of(cost.length, i -> Double.isNaN(cost[i]) ? -Double.MAX_VALUE : cost[i])))
        .setName("closures");
  }

  private Closed[] closeEach(int[] link) {
    var closed = new Closed[link.length];
    double[] flow = base.linkFlow();
    double[] time = base.odTime();
    OdPairs pairs = base.scenario().pairs();
    Map<List<Integer>, Integer> position = new HashMap<>();
    keys(pairs).forEach(key -> position.put(key, position.size()));
    long begun = System.nanoTime();
    try {
      Workers.forEach(
          Workers.available(),
          link.length,
          (worker, i) -> {
            if (worker == 0) {
              stop.listener()
                  .report(
                      new Progress(
                          "Closures",
                          i + " of " + link.length,
                          (double) i / link.length,
                          (System.nanoTime() - begun) * 1e-9));
            }
            closed[i] =
                flow[link[i]] == 0
                    ? new Closed(0, 0, "converged")
                    : Workers.secondsLeft() < 0
                        ? new Closed(Double.NaN, Double.NaN, "not tried")
                        : close(link[i], position, time);
          });
    } finally {
      stop.listener().report(new Progress("Closures", "", 1, (System.nanoTime() - begun) * 1e-9));
    }
    return closed;
  }

  private static List<List<Integer>> keys(OdPairs pairs) {
    int[] classes = pairs.classes();
    int[] from = pairs.origins();
    int[] to = pairs.destinations();
    return IntStream.range(0, pairs.size())
        .mapToObj(pair -> List.of(classes[pair], from[pair], to[pair]))
        .toList();
  }

  private Closed close(int link, Map<List<Integer>, Integer> position, double[] timeBefore) {
    Link gone = base.scenario().network().links().get(link);
    Scenario without = base.scenario().close(Links.where(gone::equals));
    Equilibrium after =
        base.assignment().scenario(without).progress(ProgressListener.SILENT).solve();
    double[] lost = base.scenario().pairs().trips();
    double[] trips = without.pairs().trips();
    List<List<Integer>> left = keys(without.pairs());
    double before = 0;
    for (int pair = 0; pair < trips.length; pair++) {
      int old = Objects.requireNonNull(position.get(left.get(pair)));
      before += trips[pair] * timeBefore[old];
      lost[old] = 0;
    }
    return new Closed(
        Vectors.sum(lost),
        after.totalTime() - before,
        after.converged() ? "converged" : "not converged");
  }
}
