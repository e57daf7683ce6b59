package org.flowtensor.dynamic.internal.equilibrium;

import java.util.List;
import java.util.stream.IntStream;
import org.flowtensor.InputException;
import org.flowtensor.dynamic.internal.loading.DynamicSettings;
import org.flowtensor.dynamic.internal.loading.TravelTimes;
import org.flowtensor.network.Link;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.UserClass;
import org.flowtensor.network.internal.PairIndex;
import org.flowtensor.network.internal.TimedSearch;

/**
 * What a trip costs at one loading's times, in minutes: its time, its weighted tolls and distance,
 * and its being early or late.
 */
public final class TripCosts {
  private final DynamicSettings settings;
  private final PairIndex index;
  private final int segments;
  final TravelTimes times;

  /** By class and segment, the minutes of toll and distance; infinite where it is barred. */
  private final double[][] fixed;

  private final double[] tollWeight;

  public TripCosts(DynamicSettings settings, TravelTimes times) {
    this.settings = settings;
    this.times = times;
    index = PairIndex.of(settings.scenario);
    segments = index.topology.segments;
    fixed = fixed(settings.scenario);
    tollWeight =
        settings.scenario.classes().stream().mapToDouble(settings.scenario::tollWeight).toArray();
  }

  /** By class and segment. */
  public static double[][] fixed(Scenario scenario) {
    List<Link> links = scenario.network().links();
    return IntStream.range(0, scenario.classes().size())
        .mapToObj(
            k -> {
              UserClass own = scenario.classes().get(k);
              return PairIndex.of(scenario)
                  .barring(
                      k,
                      a -> {
                        double minutes =
                            a >= links.size()
                                ? 0
                                : scenario.tollWeight(own) * own.toll(links.get(a))
                                    + scenario.distanceWeight(own) * links.get(a).length();
                        if (minutes < 0) {
                          throw new InputException(
                              "The toll on "
                                  + links.get(a)
                                  + " is a subsidy, which the dynamic assignment cannot route by."
                                  + " Put a toll on the other routes instead.");
                        }
                        return minutes;
                      });
            })
        .toArray(double[][]::new);
  }

  private double money(int userClass, int link, double time) {
    int cell = settings.tolls.cell(link, time);
    return fixed[userClass][link]
        + (cell < 0 ? 0 : tollWeight[userClass] * settings.tolls.values()[cell]);
  }

  /** The tolls and distance of a path, given the times {@link TravelTimes#along} it. */
  double money(int pair, int[] path, double[] along) {
    double sum = 0;
    for (int i = 0; i < path.length; i++) {
      sum += money(index.userClass[pair], path[i], along[i]);
    }
    return sum;
  }

  double of(int pair, double departure, double arrival, double money) {
    return arrival - departure + money + settings.schedule.cost(pair, arrival);
  }

  public double of(int pair, int[] path, double departure) {
    double[] along = times.along(path, departure);
    return of(pair, departure, along[path.length], money(pair, path, along));
  }

  TimedSearch.Passage passage(int userClass) {
    return new TimedSearch.Passage() {
      @Override
      public double start(int link, double departure) {
        return times.exit(segments + link, departure);
      }

      @Override
      public double exit(int link, double time) {
        return index.open[userClass][link] ? times.exit(link, time) : Double.POSITIVE_INFINITY;
      }

      @Override
      public double money(int link, double time) {
        return TripCosts.this.money(userClass, link, time);
      }
    };
  }
}
