package org.flowtensor.plot;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.flowtensor.assign.Difference;
import org.flowtensor.chain.internal.LinkTable;
import org.flowtensor.dynamic.DynamicFlows;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Text;
import org.flowtensor.network.LinkAttribute;
import org.flowtensor.network.Network;
import org.flowtensor.network.Scenario;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;

/** Chooses what the links of a map show. */
final class LinkMaps {
  /** The congestion shown for a link that takes time though its free-flow time is next to none. */
  private static final double OFF_THE_SCALE = 1000;

  private LinkMaps() {}

  /**
   * Some networks fold capacity into the function's parameters; their congestion is read from the
   * times.
   */
  static NetworkMap flows(Scenario scenario, double[] flow, double[] time) {
    var plane = new MapPlane(scenario.network());
    double[] capacity = scenario.network().values(LinkAttribute.CAPACITY);
    double[] freeFlow = scenario.network().values(LinkAttribute.FREE_FLOW_TIME);
    boolean byCapacity = Arrays.stream(capacity).anyMatch(c -> c > 1 && Double.isFinite(c));
    double[] level =
        Vectors.of(
            flow.length,
            a ->
                byCapacity
                    ? (flow[a] + scenario.network().links().get(a).preload()) / capacity[a]
                    : time[a] > freeFlow[a] ? Math.min(OFF_THE_SCALE, time[a] / freeFlow[a]) : 1);
    double[] sorted = Arrays.stream(drawn(plane, level)).sorted().toArray();
    double usual =
        Arrays.stream(sorted)
            .limit((long) (0.995 * sorted.length) + 1)
            .filter(value -> value < OFF_THE_SCALE)
            .max()
            .orElse(0);
    double high = Math.max(byCapacity ? 1 : 1.5, Math.ceil(2 * usual) / 2);
    var scale =
        ColourScale.rising(
            byCapacity ? "flow / capacity" : "time / free-flow time",
            byCapacity ? 0 : 1,
            high,
            sorted[sorted.length - 1]);
    return NetworkMap.of(scenario.name(), plane, flow, "flow (cars)", level, scale);
  }

  /** The values of the links that are drawn, which alone should set a scale. */
  private static double[] drawn(MapPlane plane, double[] values) {
    return IntStream.range(0, values.length)
        .filter(a -> plane.lines[a].length > 0)
        .mapToDouble(a -> values[a])
        .toArray();
  }

  static NetworkMap capacities(Scenario scenario) {
    double[] capacity =
        Arrays.stream(scenario.network().values(LinkAttribute.CAPACITY))
            .map(c -> Double.isFinite(c) ? c : 0)
            .toArray();
    return values(new MapPlane(scenario.network()), capacity, "capacity (car units)")
        .title(scenario.name());
  }

  static NetworkMap change(Difference change) {
    var plane = new MapPlane(change.network());
    double[] flow = change.linkFlow();
    return NetworkMap.of(
        "Change in flow",
        plane,
        sizes(flow),
        "size of the change",
        flow,
        ColourScale.signed("change in flow (car units)", drawn(plane, flow)));
  }

  /** The colour bar serves for the widths too. */
  static NetworkMap values(MapPlane plane, double[] values, String label) {
    return NetworkMap.of(
        "", plane, sizes(values), "", values.clone(), ColourScale.of(label, drawn(plane, values)));
  }

  static Figure tensor(Network network, Tensor values, String label) {
    TensorCharts.matrix(values, 1, "A map of links");
    Axis links = LinkTable.axis(network);
    Axis own = values.axis(links.name());
    Map<String, Integer> position = new HashMap<>();
    links.labels().forEach(id -> position.put(id, position.size()));
    int[] at =
        own.labels().stream()
            .mapToInt(
                id ->
                    Optional.ofNullable(position.get(id))
                        .orElseThrow(() -> Checks.unknown("link", id, links.labels())))
            .toArray();
    var plane = new MapPlane(network);
    Function<Tensor, Figure> draw =
        slice -> {
          double[] all = Vectors.filled(links.size(), Double.NaN);
          double[] given = slice.values();
          for (int k = 0; k < at.length; k++) {
            all[at[k]] =
                Double.isNaN(given[k])
                    ? given[k]
                    : Checks.finite("The value for link " + own.label(k), given[k]);
          }
          return values(plane, all, label);
        };
    return values.order() == 1
        ? draw.apply(values)
        : Plots.slices(
            values, values.axes().get(values.axes().get(0).equals(own) ? 1 : 0).name(), draw);
  }

  /** Inflow by width, and queues by colour. */
  static Figure queues(DynamicFlows flows, double... minutes) {
    Checks.atLeast("The number of times", minutes.length, 1);
    var plane = new MapPlane(flows.scenario().network());
    List<Figure> maps = new ArrayList<>();
    for (double minute : minutes) {
      double[] inflow = flows.linkInflowAt(minute);
      double[] queue = flows.linkQueueAt(minute);
      // A link that is blocked has no inflow, and must still show.
      double[] width = Vectors.of(inflow.length, a -> Math.max(inflow[a], Math.min(1, queue[a])));
      maps.add(
          NetworkMap.of(
              "minute " + Text.number(minute),
              plane,
              width,
              "inflow (cars/h)",
              queue,
              ColourScale.of("queue (cars)", drawn(plane, queue)).fromGrey()));
    }
    return Panels.of(maps, "time");
  }

  private static double[] sizes(double[] values) {
    return Arrays.stream(values).map(Math::abs).toArray();
  }
}
