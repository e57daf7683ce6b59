package org.flowtensor.dynamic.internal.loading;

import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.internal.Vectors;
import org.jspecify.annotations.Nullable;

/**
 * The vehicles on every section during a loading. They travel at free flow to its end, and queue
 * there in <em>packets</em>: one for each time that the section is passed, numbered from 0. A
 * packet with nothing in it is null, but keeps its place, so a stream that has no flow still has a
 * slope.
 */
final class Traffic {
  /**
   * Car units by stream. The sums are set once it has reached the section's end, and then it never
   * changes.
   */
  static final class Packet {
    final double[] byStream;
    double[] byTurn = {};
    double total;

    Packet(double[] byStream) {
      this.byStream = byStream;
    }
  }

  /**
   * Where a section's queue starts after a pass: within which packet, and how much of that has
   * gone. No stop means that no queue is left.
   *
   * @param limit the junction's full section that caused it; or {@link #CAPACITY} or {@link #EDGE}
   * @param time when that section filled, in the junction's own time
   * @param order how many had filled before
   */
  record Stop(int id, double gone, @Nullable Packet packet, int limit, double time, int order) {
    /** The exit's capacity is used up. */
    static final int CAPACITY = -1;

    /** It stands at the start of a packet, and no small change would move it. */
    static final int EDGE = -2;
  }

  private final Layout layout;
  private final Streams streams;

  /**
   * By section: the car units that have entered and left it, and the packets that have reached its
   * end.
   */
  final double[] entered;

  final double[] exited;
  final int[] opened;
  final @Nullable Stop[] stop;
  double arrivedVehicles;

  /** By section: a ring of packets, the first that is still held, and how many are not null. */
  private final @Nullable Packet[][] ring;

  private final int[] front;
  private final int[] held;

  Traffic(Layout layout) {
    this.layout = layout;
    streams = layout.streams;
    int count = streams.turns.length;
    entered = new double[count];
    exited = new double[count];
    opened = new int[count];
    stop = new Stop[count];
    ring = new Packet[count][2];
    front = new int[count];
    held = new int[count];
  }

  /** A copy that later steps leave alone. */
  Traffic copy() {
    var copy = new Traffic(layout);
    for (int a = 0; a < ring.length; a++) {
      copy.entered[a] = entered[a];
      copy.exited[a] = exited[a];
      copy.opened[a] = opened[a];
      copy.stop[a] = stop[a];
      copy.front[a] = front[a];
      copy.held[a] = held[a];
      copy.ring[a] =
          Stream.of(ring[a])
              .map(
                  each ->
                      each == null || each.byTurn.length > 0
                          ? each
                          : new Packet(each.byStream.clone()))
              .toArray(Packet[]::new);
    }
    return copy;
  }

  int front(int section) {
    return front[section];
  }

  /** The share of the first packet that has gone. */
  double gone(int section) {
    Stop own = stop[section];
    return own == null ? 0 : own.gone;
  }

  @Nullable Packet at(int section, int id) {
    return id - front[section] < ring[section].length
        ? ring[section][id & ring[section].length - 1]
        : null;
  }

  boolean isEmpty(int section) {
    return held[section] == 0;
  }

  /** Puts trips at an entrance. */
  void depart(int entrance, Packet trips) {
    put(entrance, opened[entrance], trips);
    entered[entrance] += trips.total;
  }

  private Packet put(int section, int id, Packet packet) {
    @Nullable Packet[] old = ring[section];
    if (id - front[section] >= old.length) {
      ring[section] = new Packet[2 * Integer.highestOneBit(id - front[section])];
      for (int k = front[section]; k < front[section] + old.length; k++) {
        ring[section][k & ring[section].length - 1] = old[k & old.length - 1];
      }
    }
    ring[section][id & ring[section].length - 1] = packet;
    held[section]++;
    return packet;
  }

  private double[] filling(int section, int id) {
    Packet packet = at(section, id);
    return (packet == null
            ? put(section, id, new Packet(new double[streams.next[section].length]))
            : packet)
        .byStream;
  }

  /** Lets the next packet reach the section's end. */
  void open(int section) {
    Packet packet = at(section, opened[section]++);
    if (packet != null && packet.byTurn.length == 0) {
      close(section, packet);
    }
  }

  Packet close(int section, Packet packet) {
    int[] first = streams.firstOfTurn[section];
    packet.byTurn = new double[first.length - 1];
    for (int t = 0; t + 1 < first.length; t++) {
      double sum = 0;
      for (int s = first[t]; s < first[t + 1]; s++) {
        sum += packet.byStream[s];
      }
      packet.byTurn[t] = sum;
      packet.total += sum;
    }
    return packet;
  }

  /**
   * Moves a section's traffic on, up to a stop. It takes what it uses from the room of the sections
   * ahead, and returns how much left.
   */
  double advance(int section, @Nullable Stop to, int step, double[] room) {
    int end = to == null ? opened[section] : to.id;
    double gone = gone(section);
    double moved = 0;
    for (; front[section] < end; front[section]++, gone = 0) {
      Packet packet = at(section, front[section]);
      if (packet != null) {
        moved += pass(section, packet, 1 - gone, step, room);
        ring[section][front[section] & ring[section].length - 1] = null;
        held[section]--;
      }
    }
    moved +=
        to == null || to.packet == null ? 0 : pass(section, to.packet, to.gone - gone, step, room);
    stop[section] = to;
    // Rounding must not leave a trace of a vehicle on an empty section.
    exited[section] = held[section] == 0 ? entered[section] : exited[section] + moved;
    return moved;
  }

  private double pass(int section, Packet packet, double share, int step, double[] room) {
    int[] first = streams.firstOfTurn[section];
    for (int t = 0; t + 1 < first.length; t++) {
      int b = streams.turns[section][t];
      double cars = share * packet.byTurn[t];
      if (cars > 0 && b == Streams.EXIT) {
        for (int s = first[t]; s < first[t + 1]; s++) {
          arrivedVehicles += share * packet.byStream[s] * streams.vehicles[section][s];
        }
      } else if (cars > 0) {
        entered[b] += cars;
        room[b] -= cars;
        double late = layout.sections.part[b];
        double[] soon = filling(b, layout.early(b, step, opened[b]));
        double[] later = late == 0 ? soon : filling(b, layout.late(b, step));
        int[] next = streams.next[section];
        for (int s = first[t]; s < first[t + 1]; s++) {
          double own = share * packet.byStream[s];
          soon[next[s]] += (1 - late) * own;
          later[next[s]] += late * own;
        }
      }
    }
    return share * packet.total;
  }

  /** The vehicles on some sections, counted from their packets. */
  double vehiclesOn(int from, int to) {
    double sum = 0;
    for (int a = from; a < to; a++) {
      for (int id = front[a]; id < front[a] + ring[a].length; id++) {
        Packet packet = at(a, id);
        sum +=
            packet == null
                ? 0
                : (id == front[a] ? 1 - gone(a) : 1)
                    * Vectors.dot(packet.byStream, streams.vehicles[a]);
      }
    }
    return sum;
  }

  /** About the memory that the packets take. */
  double bytes() {
    return IntStream.range(0, held.length / 2)
        .mapToDouble(a -> held[a] * (96 + 8.0 * streams.next[a].length))
        .sum();
  }
}
