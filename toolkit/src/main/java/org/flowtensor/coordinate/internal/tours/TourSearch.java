package org.flowtensor.coordinate.internal.tours;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.flowtensor.InputException;
import org.flowtensor.coordinate.Request;
import org.flowtensor.internal.Workers;
import org.flowtensor.internal.display.Text;
import org.jspecify.annotations.Nullable;

/**
 * Finds the columns: for one depot, the cheapest tour that serves each set of requests that one
 * vehicle can.
 *
 * <p>It is a search over space, time and the parties on board (Mahmoudi and Zhou 2016), a stop at a
 * time. Of two labels at the same stop with the same parties served and on board, one that is
 * neither earlier nor cheaper is dropped, so the search is exact. The labels grow quickly with the
 * width of the time windows and with the requests that a tour may serve.
 */
public final class TourSearch {
  private static final int MOST_LABELS = 2_000_000;

  private final List<Request> requests;
  private final double[][] time;
  private final int seats;
  private final int mostRequests;
  private int labels;

  /**
   * The state of a vehicle that leaves a stop. Request r boards at stop 2r and alights at 2r + 1;
   * the last stop is the depot.
   *
   * @param driven the minutes driven so far
   */
  public record Label(
      int stop,
      double clock,
      double driven,
      int load,
      BitSet served,
      BitSet aboard,
      @Nullable Label before) {}

  /** A column: a tour from a depot and back, and its minutes of driving. */
  public record Tour(int depot, Label last, double cost) {
    public BitSet served() {
      return last.served;
    }
  }

  /** {@code time} is between stops. */
  public TourSearch(List<Request> requests, double[][] time, int seats, int mostRequests) {
    this.requests = requests;
    this.time = time;
    this.seats = seats;
    this.mostRequests = mostRequests;
  }

  public List<Tour> tours(int depot) {
    int home = 2 * requests.size();
    Map<BitSet, Tour> best = new LinkedHashMap<>();
    List<Label> front = List.of(new Label(home, 0, 0, 0, new BitSet(), new BitSet(), null));
    while (!front.isEmpty()) {
      Map<List<Object>, List<Label>> next = new LinkedHashMap<>();
      for (Label label : front) {
        Workers.checkInterrupt();
        double cost = label.driven + time[label.stop][home];
        if (label.load == 0 && label.before != null && Double.isFinite(cost)) {
          best.merge(
              label.served,
              new Tour(depot, label, cost),
              (old, other) -> other.cost < old.cost ? other : old);
        }
        for (int r = 0; r < requests.size(); r++) {
          extend(label, r)
              .ifPresent(
                  longer ->
                      offer(
                          next.computeIfAbsent(
                              List.of(longer.stop, longer.served, longer.aboard),
                              key -> new ArrayList<>()),
                          longer));
        }
      }
      front = next.values().stream().flatMap(List::stream).toList();
    }
    return List.copyOf(best.values());
  }

  /** Goes on to a request's next stop, if it has one and it can be reached in time. */
  private Optional<Label> extend(Label from, int r) {
    Request request = requests.get(r);
    boolean boards = !from.served.get(r);
    if (boards
        ? from.load + request.passengers() > seats || from.served.cardinality() == mostRequests
        : !from.aboard.get(r)) {
      return Optional.empty();
    }
    int stop = boards ? 2 * r : 2 * r + 1;
    double leg = time[from.stop][stop];
    double clock = Math.max(from.clock + leg, request.earliestPickup());
    if (!Double.isFinite(clock)
        || clock > (boards ? request.latestPickup() : request.latestArrival())
        || from.aboard.stream().anyMatch(other -> clock > requests.get(other).latestArrival())) {
      return Optional.empty();
    }
    BitSet served = (BitSet) from.served.clone();
    BitSet aboard = (BitSet) from.aboard.clone();
    served.set(r);
    aboard.flip(r);
    return Optional.of(
        new Label(
            stop,
            clock,
            from.driven + leg,
            from.load + (boards ? 1 : -1) * request.passengers(),
            served,
            aboard,
            from));
  }

  private void offer(List<Label> rivals, Label label) {
    if (rivals.stream()
        .noneMatch(rival -> rival.clock <= label.clock && rival.driven <= label.driven)) {
      rivals.removeIf(rival -> label.clock <= rival.clock && label.driven <= rival.driven);
      rivals.add(label);
      if (++labels > MOST_LABELS) {
        throw new InputException(
            "The search for tours passed "
                + Text.number(MOST_LABELS)
                + " states. Lower requestsPerTour, narrow the time windows, or split the requests"
                + " by period.");
      }
    }
  }
}
