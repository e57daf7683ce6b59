package org.flowtensor.io;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.flowtensor.chain.internal.DemandAxes;
import org.flowtensor.chain.internal.LinkTable;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Card;
import org.flowtensor.internal.display.Summarised;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.internal.display.Text;
import org.flowtensor.network.LinkAttribute;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.internal.Scenery;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;
import tech.tablesaw.api.Table;

/**
 * A scenario for each period of a folder, and their values as tensors with an axis {@code period}.
 * Immutable.
 *
 * <pre>{@code
 * var day = ScenarioReader.of(folder).readPeriods();
 * day.byLink(scenario -> Assignment.of(scenario).solve().linkFlow())
 * }</pre>
 */
public final class Periods extends Summarised {
  private static final String AXIS = "period";

  private final Map<String, Scenario> scenarios;

  Periods(Map<String, Scenario> scenarios) {
    this.scenarios = scenarios;
  }

  /** The periods' names, in the folder's order. */
  public List<String> labels() {
    return List.copyOf(scenarios.keySet());
  }

  /**
   * One period's links, classes and trips. Its capacities cover its hours.
   *
   * @throws org.flowtensor.InputException if the period is not among the {@link #labels()}
   */
  public Scenario scenario(String period) {
    Scenario found = scenarios.get(period);
    if (found == null) {
      throw Checks.unknown(AXIS, period, labels());
    }
    return found;
  }

  /** The trips that can be assigned, as {@code od} × {@code class} × {@code period}. */
  public Tensor demand() {
    Table all = null;
    for (var each : scenarios.entrySet()) {
      Table own = DemandAxes.tensorOf(each.getValue()).table();
      own.column(own.columnCount() - 1).setName("trips");
      own.addColumns(Tables.text(AXIS, own.rowCount(), row -> each.getKey()));
      all = all == null ? own : all.append(own);
    }
    Tensor summed = Tensor.from(Objects.requireNonNull(all), "od", "class", AXIS).sum("trips");
    return Tensor.stack(
            Axis.of(AXIS, labels()),
            labels().stream()
                .map(
                    label ->
                        summed.axis(AXIS).labels().contains(label)
                            ? summed.select(AXIS, label)
                            : summed.sum(AXIS).times(0))
                .toArray(Tensor[]::new))
        .reorder("od", "class", AXIS);
  }

  /** One attribute as {@code link} × {@code period}. It is missing where a link is closed. */
  public Tensor linkValues(LinkAttribute attribute) {
    return byLink(scenario -> scenario.network().values(attribute));
  }

  /**
   * Any value for each of a period's links, such as its equilibrium flow, as {@code link} × {@code
   * period}. It is missing where a link is closed. The function returns them in the order of that
   * period's links.
   *
   * @throws org.flowtensor.InputException if it does not return one value for each link
   */
  public Tensor byLink(Function<Scenario, double[]> values) {
    List<Scenario> all = List.copyOf(scenarios.values());
    Axis links =
        Axis.of(
            "link",
            all.stream()
                .flatMap(each -> LinkTable.axis(each.network()).labels().stream())
                .distinct()
                .toList());
    double[] cells = Vectors.filled(links.size() * all.size(), Double.NaN);
    for (int p = 0; p < all.size(); p++) {
      List<String> own = LinkTable.axis(all.get(p).network()).labels();
      double[] given = values.apply(all.get(p));
      Checks.size("The values of period " + labels().get(p), given.length, own.size(), "links");
      for (int a = 0; a < given.length; a++) {
        cells[links.indexOf(own.get(a)) * all.size() + p] = given[a];
      }
    }
    return Tensor.of(cells, links, Axis.of(AXIS, labels()));
  }

  @Override
  protected Card card() {
    var card = new Card("Periods of " + scenario(labels().get(0)).name());
    scenarios.forEach(
        (label, own) ->
            card.row(
                label,
                Text.count(own.trips(), "trip")
                    + " in "
                    + Text.count(Scenery.stated(own.network()).hours(), "hour")
                    + ", on "
                    + Text.count(own.network().links().size(), "link")));
    return card.warnings(
        scenarios.values().stream().flatMap(own -> own.warnings().stream()).distinct().toList());
  }
}
