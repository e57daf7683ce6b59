package org.flowtensor.assign;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.flowtensor.internal.Vectors;
import org.flowtensor.network.Link;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.UserClass;
import tech.tablesaw.api.Table;

/**
 * The gap of a user equilibrium, from its link table alone, by Bellman–Ford. The network may have
 * no centroids.
 */
final class TrueGap {
  private TrueGap() {}

  static double of(Equilibrium result) {
    Scenario scenario = result.scenario();
    List<Link> links = scenario.network().links();
    Table table = result.links();
    double paid = 0;
    double least = 0;
    for (UserClass travellers : scenario.classes()) {
      double[] flow =
          table
              .doubleColumn(
                  scenario.classes().size() > 1 ? "volume_" + travellers.name() : "volume")
              .asDoubleArray();
      double[] cost =
          Vectors.of(
              flow.length,
              a ->
                  links.get(a).time(table.doubleColumn("volume").getDouble(a))
                      + scenario.tollWeight(travellers) * links.get(a).toll()
                      + scenario.distanceWeight(travellers) * links.get(a).length());
      paid += Vectors.dot(flow, cost);
      for (String origin : travellers.demand().zones()) {
        Map<String, Double> distance = new HashMap<>(Map.of(origin, 0.0));
        for (int sweep = 0; sweep < scenario.network().nodes().size(); sweep++) {
          for (int a = 0; a < cost.length; a++) {
            if (travellers.mayUse(links.get(a)) && distance.containsKey(links.get(a).from())) {
              distance.merge(
                  links.get(a).to(), distance.get(links.get(a).from()) + cost[a], Math::min);
            }
          }
        }
        least +=
            distance.keySet().stream()
                .mapToDouble(node -> travellers.demand().trips(origin, node) * distance.get(node))
                .sum();
      }
    }
    return paid / least - 1;
  }
}
