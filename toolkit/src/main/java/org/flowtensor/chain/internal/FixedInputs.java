package org.flowtensor.chain.internal;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.flowtensor.InputException;
import org.flowtensor.graph.TensorExpr;
import org.flowtensor.internal.display.Text;
import org.flowtensor.network.LinkAttribute;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.UserClass;
import org.flowtensor.tensor.Tensor;
import org.flowtensor.tensor.internal.Shape;
import org.jspecify.annotations.Nullable;

/**
 * A scenario, with tensors in the place of its demand and of some attributes of its links.
 *
 * @param demand null for the scenario's own
 */
public record FixedInputs(
    Scenario scenario, @Nullable Tensor demand, Map<LinkAttribute, Tensor> attributes) {
  public static FixedInputs of(Scenario scenario) {
    return new FixedInputs(scenario, null, Map.of());
  }

  public FixedInputs withDemand(Tensor trips) {
    if (trips.missingCount() > 0) {
      throw new InputException(
          "The demand has "
              + Text.count(trips.missingCount(), "missing cell")
              + ". Fill them, as with fillMissing.");
    }
    return new FixedInputs(scenario, trips, attributes);
  }

  public FixedInputs with(LinkAttribute attribute, Tensor values) {
    Map<LinkAttribute, Tensor> all = new TreeMap<>(attributes);
    all.put(attribute, values);
    return new FixedInputs(scenario, demand, all);
  }

  /**
   * The slices, on a scenario with every pair and class of the demand.
   *
   * @param user what refuses any axis but those of places, classes, links and these
   */
  public Slices slices(String user, String... axes) {
    var all =
        demand == null
            ? new Slices(scenario, null, Map.of(), null)
            : new Slices(covering(demand), TensorExpr.of(demand), Map.of(), null);
    for (var each : attributes.entrySet()) {
      all = all.with(each.getKey(), TensorExpr.of(each.getValue()));
    }
    for (String name : all.batch.names()) {
      if (!List.of(axes).contains(name)) {
        throw new InputException(
            user
                + " cannot honour the axis '"
                + name
                + "': it knows places, 'class', '"
                + String.join("' and '", axes)
                + "'. If the axis is one of those, rename it with withNames. If its trips share the"
                + " road, sum over it; else select one label.");
      }
    }
    return all;
  }

  /** A scenario of one class lends its paths and car units to each class of the demand. */
  private Scenario covering(Tensor trips) {
    Scenario named = scenario;
    if (scenario.classes().size() == 1 && new Shape(trips.axes()).has("class")) {
      UserClass only = scenario.classes().get(0);
      List<String> classes = trips.axis("class").labels();
      named =
          classes.equals(List.of(only.name()))
              ? scenario
              : scenario.withClasses(classes.stream().map(only::name).toArray(UserClass[]::new));
    }
    return DemandAxes.covering(named, trips.axes());
  }
}
