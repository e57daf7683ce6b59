package org.flowtensor.rotation;

import java.util.Arrays;
import java.util.List;
import org.flowtensor.chain.internal.DemandAxes;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Text;
import org.flowtensor.network.Scenario;
import org.flowtensor.tensor.CpTensor;
import org.flowtensor.tensor.internal.KhatriRao;
import org.flowtensor.tensor.internal.Shape;

/** Shares out each OD pair's trips among the components of a demand in CP form (Eq. 30). */
final class ComponentShares {
  private ComponentShares() {}

  /**
   * For each component and pair, its share of the model's trips at that pair. Where the model has
   * no axes of places, or no trips, the component has its overall share.
   */
  static double[][] byPair(CpTensor model, Scenario scenario, List<String> notes) {
    double[] overall = model.shares();
    int pairs = scenario.pairs().size();
    double[][] split =
        Arrays.stream(overall)
            .mapToObj(share -> Vectors.filled(pairs, share))
            .toArray(double[][]::new);
    var shape = new Shape(model.axes());
    List<String> names = DemandAxes.placeAxes(shape);
    if (names.isEmpty()) {
      notes.add(
          "The components have no axis 'od', nor 'origin' and 'destination', so every OD pair is"
              + " shared out alike.");
      return split;
    }
    int rank = model.rank();
    int[] place =
        DemandAxes.places(scenario, shape.pick(shape.modesOf(names.toArray(String[]::new))));
    double[] profile =
        KhatriRao.of(
            names.stream().map(name -> model.profile(name).values()).toArray(double[][]::new),
            0,
            names.size(),
            rank);
    int unknown = 0;
    for (int pair = 0; pair < pairs; pair++) {
      int cell = place[pair];
      double[] trips = Vectors.of(rank, r -> cell < 0 ? 0 : overall[r] * profile[cell * rank + r]);
      double sum = Vectors.sum(trips);
      unknown += sum > 0 ? 0 : 1;
      for (int r = 0; sum > 0 && r < rank; r++) {
        split[r][pair] = trips[r] / sum;
      }
    }
    if (unknown > 0) {
      notes.add(
          "The components have no trips for "
              + Text.count(unknown, "OD pair")
              + ", which are shared out by the overall shares.");
    }
    return split;
  }
}
