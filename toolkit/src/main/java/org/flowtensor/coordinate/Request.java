package org.flowtensor.coordinate;

import org.flowtensor.InputException;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Ids;
import org.flowtensor.internal.display.Text;

/**
 * A party that wants a ride. Times are minutes from the moment that the vehicles may leave their
 * depots.
 *
 * @param origin the id of the zone where they board
 * @param destination the id of the zone where they alight
 * @param earliestPickup a vehicle that comes sooner waits
 */
public record Request(
    String id,
    String origin,
    String destination,
    int passengers,
    double earliestPickup,
    double latestPickup,
    double latestArrival) {
  /** Checks the party's size and its time windows. */
  public Request {
    origin = Ids.of(origin);
    destination = Ids.of(destination);
    Checks.atLeast("The number of passengers of request " + id, passengers, 1);
    Checks.nonNegative("The earliest pick-up of request " + id, earliestPickup);
    if (!(latestPickup >= earliestPickup && latestArrival >= earliestPickup)) {
      throw new InputException(
          "Request "
              + id
              + " may board from minute "
              + Text.exact(earliestPickup)
              + ", but must board by "
              + Text.exact(latestPickup)
              + " and arrive by "
              + Text.exact(latestArrival)
              + ". Neither may come before the first.");
    }
  }
}
