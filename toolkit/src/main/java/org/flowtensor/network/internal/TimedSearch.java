package org.flowtensor.network.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.PriorityQueue;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds, for one departure, the paths to each zone that no other beats in both time and money.
 * Where nothing costs money, that is the quickest path. One instance is one thread's scratch space.
 */
public final class TimedSearch {
  /** The links in time. Whoever enters one later never leaves it earlier. */
  public interface Passage {
    /** When a trip that sets out at a time gets onto its first link. */
    double start(int link, double departure);

    /** When whoever enters a link at a time leaves it; infinite if it is barred. */
    double exit(int link, double time);

    /** What it costs beside time, which is not negative. */
    double money(int link, double time);
  }

  /** A way to a vertex: its last segment, and the way before that. */
  public record Label(double time, double money, int vertex, int link, @Nullable Label before) {
    public int[] path() {
      int[] back =
          Stream.iterate(this, Objects::nonNull, Label::before)
              .mapToInt(Label::link)
              .filter(a -> a != RoutingGraph.NO_LINK)
              .toArray();
      return IntStream.range(0, back.length).map(i -> back[back.length - 1 - i]).toArray();
    }
  }

  private final RoutingGraph graph;
  private final PriorityQueue<Label> waiting =
      new PriorityQueue<>(
          (a, b) ->
              a.time != b.time ? Double.compare(a.time, b.time) : Double.compare(a.money, b.money));
  private final List<List<Label>> settled;

  /** By vertex: the least money among its settled ways, and its quickest way so far. */
  private final double[] cheapest;

  private final @Nullable Label[] quickest;

  public TimedSearch(RoutingGraph graph) {
    this.graph = graph;
    settled = Stream.<List<Label>>generate(ArrayList::new).limit(graph.vertices).toList();
    cheapest = new double[graph.vertices];
    quickest = new Label[graph.vertices];
  }

  public void grow(int zone, double departure, Passage passage) {
    settled.forEach(List::clear);
    Arrays.fill(cheapest, Double.POSITIVE_INFINITY);
    Arrays.fill(quickest, null);
    waiting.add(new Label(departure, 0, graph.source[zone], RoutingGraph.NO_LINK, null));
    while (!waiting.isEmpty()) {
      Label here = waiting.remove();
      if (here.money < cheapest[here.vertex] - 1e-9) {
        cheapest[here.vertex] = here.money;
        settled.get(here.vertex).add(here);
        for (int arc = graph.firstArc[here.vertex]; arc < graph.firstArc[here.vertex + 1]; arc++) {
          if (here.money < cheapest[graph.head[arc]] - 1e-9) {
            extend(here, graph.link[arc], graph.head[arc], passage);
          }
        }
      }
    }
  }

  private void extend(Label here, int link, int vertex, Passage passage) {
    double time = here.time;
    double money = here.money;
    if (link != RoutingGraph.NO_LINK) {
      double entry = here.link == RoutingGraph.NO_LINK ? passage.start(link, time) : time;
      time = passage.exit(link, entry);
      money += time < Double.POSITIVE_INFINITY ? passage.money(link, entry) : 0;
    }
    Label rival = quickest[vertex];
    if (time < Double.POSITIVE_INFINITY
        && (rival == null || time < rival.time || money < rival.money)) {
      var label = new Label(time, money, vertex, link, here);
      quickest[vertex] = rival == null || time < rival.time ? label : rival;
      waiting.add(label);
    }
  }

  /** The ways to a zone, from the quickest to the cheapest. */
  public List<Label> to(int zone) {
    return settled.get(graph.sink[zone]);
  }
}
