package org.flowtensor.dynamic.internal.loading;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.internal.Vectors;
import org.jspecify.annotations.Nullable;

/** The vehicles on every link during a loading, in the order in which they entered. */
final class Traffic {
  /**
   * What entered a link together: car units by stream and by turn, and how many are still there.
   */
  static final class Packet {
    final double[] byStream;
    final double[] byTurn;
    double total;
    double left;

    /** Whether more may join it: it is of this step, and none of it has gone on. */
    boolean open;

    Packet(double[] byStream, double[] byTurn, double total) {
      this.byStream = byStream;
      this.byTurn = byTurn;
      this.total = total;
      left = total;
    }
  }

  final Streams streams;

  /** By link: the car units that have entered and left it so far. */
  final double[] entered;

  final double[] exited;
  double arrivedVehicles;
  private final List<ArrayDeque<Packet>> packets;
  private final List<Packet> opened = new ArrayList<>();

  Traffic(Streams streams) {
    this.streams = streams;
    entered = new double[streams.turns.length];
    exited = new double[entered.length];
    packets = Stream.<ArrayDeque<Packet>>generate(ArrayDeque::new).limit(entered.length).toList();
  }

  /** Puts trips at an entrance. The array is shared between steps, and never changed. */
  void depart(int entrance, double[] byStream, double total) {
    packets.get(entrance).add(new Packet(byStream, new double[] {total}, total));
    entered[entrance] += total;
  }

  @Nullable Packet front(int link) {
    return packets.get(link).peek();
  }

  /** Moves car units of a link's first packet on to their next links. */
  void advance(int link, double amount, boolean whole) {
    Packet front = packets.get(link).element();
    front.open = false;
    double moved = whole ? front.left : amount;
    double share = moved / front.total;
    int[] turns = streams.turns[link];
    var joined = new Packet[turns.length];
    for (int t = 0; t < turns.length; t++) {
      double part = share * front.byTurn[t];
      if (turns[t] != Streams.EXIT && part > 0) {
        joined[t] = back(turns[t]);
        joined[t].total += part;
        joined[t].left += part;
        entered[turns[t]] += part;
      }
    }
    int[] turn = streams.turn[link];
    int[] next = streams.next[link];
    for (int s = 0; s < turn.length; s++) {
      double part = share * front.byStream[s];
      Packet target = joined[turn[s]];
      if (target != null) {
        target.byStream[next[s]] += part;
        target.byTurn[streams.turn[turns[turn[s]]][next[s]]] += part;
      } else {
        arrivedVehicles += part * streams.vehicles[link][s];
      }
    }
    front.left -= moved;
    exited[link] += moved;
    if (whole) {
      packets.get(link).remove();
      // Rounding must not leave a trace of a vehicle on an empty link.
      exited[link] = packets.get(link).isEmpty() ? entered[link] : exited[link];
    }
  }

  private Packet back(int link) {
    Packet last = packets.get(link).peekLast();
    if (last == null || !last.open) {
      last =
          new Packet(
              new double[streams.turn[link].length], new double[streams.turns[link].length], 0);
      last.open = true;
      opened.add(last);
      packets.get(link).add(last);
    }
    return last;
  }

  void endStep() {
    opened.forEach(packet -> packet.open = false);
    opened.clear();
  }

  /** The vehicles on some links, counted from their packets. */
  double vehiclesOn(int fromLink, int toLink) {
    return IntStream.range(fromLink, toLink)
        .mapToDouble(
            a ->
                packets.get(a).stream()
                    .mapToDouble(
                        each ->
                            each.left
                                / each.total
                                * Vectors.dot(each.byStream, streams.vehicles[a]))
                    .sum())
        .sum();
  }

  /** About the memory that the packets take. */
  double bytes() {
    return IntStream.range(0, entered.length / 2)
        .mapToDouble(a -> packets.get(a).size() * (96 + 8.0 * streams.turn[a].length))
        .sum();
  }
}
