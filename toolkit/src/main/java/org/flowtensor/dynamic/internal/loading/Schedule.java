package org.flowtensor.dynamic.internal.loading;

import org.flowtensor.InputException;
import org.flowtensor.internal.display.Text;

/**
 * When travellers wish to arrive, and what it costs them, in minutes, to be early or late: a rate
 * times the minutes to a power.
 *
 * @param wished by OD pair; empty if they do not choose when to leave
 * @param early NaN until it is set, as is {@code late}
 */
public record Schedule(double[] wished, double early, double late, double power) {
  public static final Schedule NONE = new Schedule(new double[0], Double.NaN, Double.NaN, 1);

  public boolean isChosen() {
    return wished.length > 0;
  }

  /** Fails unless it is whole, or absent. */
  public void require() {
    if (isChosen()
        ? Double.isNaN(early + late)
        : !Double.isNaN(early) || !Double.isNaN(late) || power != 1) {
      throw new InputException(
          "To let travellers choose when to leave, set all of arriveAt, earlyCost and lateCost.");
    }
    if (power == 1 && early >= 1) {
      throw new InputException(
          "earlyCost is "
              + Text.exact(early)
              + ", so travellers would sooner queue than be early, and there is no equilibrium. It"
              + " is in minutes of travel time for each minute early, and must be below 1.");
    }
  }

  public double cost(int pair, double arrival) {
    if (!isChosen()) {
      return 0;
    }
    double minutes = Math.abs(arrival - wished[pair]);
    return (arrival < wished[pair] ? early : late)
        * (power == 1 ? minutes : power == 2 ? minutes * minutes : Math.pow(minutes, power));
  }
}
