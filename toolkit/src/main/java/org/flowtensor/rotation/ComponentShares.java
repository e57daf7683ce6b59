package org.flowtensor.rotation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.flowtensor.InputException;
import org.flowtensor.chain.internal.DemandAxes;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Text;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.UserClass;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.CpTensor;
import org.flowtensor.tensor.internal.KhatriRao;
import org.flowtensor.tensor.internal.Shape;

/**
 * Shares out the trips of each OD pair, class, period and day among the components of a demand in
 * CP form (Eq. 30).
 */
final class ComponentShares {
  private final CpTensor model;
  private final Conditions conditions;
  private final Shape shape;

  /**
   * For each pair and component, the share of the component that is of the pair's class; and that
   * at its places too.
   */
  private final double[][] ofClass;

  private final double[][] ofPair;
  private final BitSet unknown = new BitSet();

  ComponentShares(CpTensor model, Conditions conditions) {
    this.model = model;
    this.conditions = conditions;
    shape = new Shape(model.axes());
    Scenario scenario = conditions.scenario;
    List<String> places = DemandAxes.placeAxes(shape);
    shape.axes().stream()
        .filter(axis -> axis.size() > 1 && !places.contains(axis.name()))
        .forEach(this::requireHonoured);
    int rank = model.rank();
    double[][] byClass =
        scenario.classes().stream().map(own -> classProfile(own.name())).toArray(double[][]::new);
    ofClass =
        Arrays.stream(scenario.pairs().classes())
            .mapToObj(k -> byClass[k])
            .toArray(double[][]::new);
    if (places.isEmpty()) {
      ofPair = ofClass;
      return;
    }
    int[] place = DemandAxes.places(scenario, shape.pick(places.toArray(String[]::new)));
    double[] profile =
        KhatriRao.of(
            places.stream().map(name -> model.profile(name).values()).toArray(double[][]::new),
            0,
            places.size(),
            rank);
    ofPair =
        IntStream.range(0, place.length)
            .mapToObj(
                pair ->
                    Vectors.scaled(
                        ofClass[pair], r -> place[pair] < 0 ? 0 : profile[place[pair] * rank + r]))
            .toArray(double[][]::new);
  }

  private List<String> classes() {
    return conditions.scenario.classes().stream().map(UserClass::name).toList();
  }

  private void requireHonoured(Axis axis) {
    String name = axis.name();
    if (name.equals(Conditions.CLASS)
        ? !classes().containsAll(axis.labels())
        : !conditions.demandAxes.has(name)) {
      throw new InputException(
          "The components vary along '"
              + name
              + "', but "
              + (name.equals(Conditions.CLASS)
                  ? "the scenario's classes are " + String.join(", ", classes())
                  : "the demand has no such axis")
              + ", so it is not clear which trips they stand for. Take one label with"
              + " model.select(\""
              + name
              + "\", label), or give the trips of each with RotationAssignment.demand(model). To"
              + " share out by the totals, use model.sum(\""
              + name
              + "\").");
    }
  }

  private double[] classProfile(String name) {
    if (!shape.has(Conditions.CLASS)
        || (classes().size() == 1 && model.axis(Conditions.CLASS).size() == 1)) {
      return Vectors.filled(model.rank(), 1);
    }
    model.axis(Conditions.CLASS).labels().forEach(Axis.of(Conditions.CLASS, classes())::indexOf);
    return model.axis(Conditions.CLASS).labels().contains(name)
        ? profile(Conditions.CLASS, name)
        : new double[model.rank()];
  }

  private double[] profile(String axis, String label) {
    return shape.has(axis) && (conditions.demandAxes.has(axis) || axis.equals(Conditions.CLASS))
        ? model.profile(axis).select(axis, label).values()
        : Vectors.filled(model.rank(), 1);
  }

  /**
   * For each component and pair, its share of the model's trips there. Where the model has none, it
   * has its share of the class at that time, or else of all trips.
   */
  double[][] at(int day, int period) {
    double[] overall = model.shares();
    double[] now =
        Vectors.product(
            overall,
            Vectors.product(
                profile(Conditions.DAY, conditions.days.label(day)),
                profile(Conditions.PERIOD, conditions.periods.label(period))));
    double[] trips = conditions.distinct.get(conditions.at(day, period)).pairs().trips();
    double[][] split = new double[overall.length][trips.length];
    for (int pair = 0; pair < trips.length; pair++) {
      double[] own = Vectors.product(now, ofPair[pair]);
      if (Vectors.isZero(own)) {
        unknown.set(pair, unknown.get(pair) || trips[pair] > 0);
        own = Vectors.product(now, ofClass[pair]);
        own = Vectors.isZero(own) ? overall : own;
      }
      double sum = Vectors.sum(own);
      for (int r = 0; r < own.length; r++) {
        split[r][pair] = own[r] / sum;
      }
    }
    return split;
  }

  /** What was assumed in the calls so far. */
  List<String> notes() {
    List<String> notes = new ArrayList<>();
    if (DemandAxes.placeAxes(shape).isEmpty()) {
      notes.add(
          "The components have no axis 'od', nor 'origin' and 'destination', so every OD pair is"
              + " shared out alike.");
    }
    if (!unknown.isEmpty()) {
      notes.add(
          "The components have no trips for "
              + Text.count(unknown.cardinality(), "OD pair")
              + ", which are shared out by the overall shares.");
    }
    return notes;
  }
}
