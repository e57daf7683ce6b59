package org.flowtensor.dynamic.internal.loading;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.chain.internal.PathStore;
import org.flowtensor.network.OdPairs;

/**
 * The kinds of traffic on each link. Paths of one class that are the same from a link on form one
 * <em>stream</em> there, so a link need not tell them apart.
 */
final class Streams {
  /** The turn of a trip that ends. */
  static final int EXIT = -1;

  /** By link: the links that its traffic turns into. */
  final int[][] turns;

  /** By link and stream: its turn, its stream on the next link, and the vehicles in a car unit. */
  final int[][] turn;

  final int[][] next;
  final double[][] vehicles;

  /** By pair and path: its stream at the entrance to its first link. */
  final int[][] first;

  Streams(PathStore paths, OdPairs pairs, int links) {
    List<Draft> drafts = Stream.generate(Draft::new).limit(2L * links).toList();
    int[] userClass = pairs.classes();
    double[] units = pairs.carUnits();
    first = new int[paths.pairs()][];
    for (int pair = 0; pair < first.length; pair++) {
      first[pair] = new int[paths.count(pair)];
      for (int k = 0; k < first[pair].length; k++) {
        int[] path = paths.links(pair, k);
        int stream = userClass[pair];
        for (int i = path.length - 1; i >= -1 && path.length > 0; i--) {
          stream =
              drafts.get(i < 0 ? links + path[0] : path[i]).stream(
                  i + 1 < path.length ? path[i + 1] : EXIT, stream, 1 / units[pair]);
        }
        first[pair][k] = stream;
      }
    }
    turns =
        drafts.stream()
            .map(draft -> draft.turns.stream().mapToInt(link -> link).toArray())
            .toArray(int[][]::new);
    turn = drafts.stream().map(draft -> draft.turn.build().toArray()).toArray(int[][]::new);
    next = drafts.stream().map(draft -> draft.next.build().toArray()).toArray(int[][]::new);
    vehicles =
        drafts.stream().map(draft -> draft.vehicles.build().toArray()).toArray(double[][]::new);
  }

  private static final class Draft {
    final List<Integer> turns = new ArrayList<>();
    final IntStream.Builder turn = IntStream.builder();
    final IntStream.Builder next = IntStream.builder();
    final DoubleStream.Builder vehicles = DoubleStream.builder();
    private final Map<Long, Integer> known = new HashMap<>();

    int stream(int nextLink, int nextStream, double perUnit) {
      return known.computeIfAbsent(
          (long) nextStream * Integer.MAX_VALUE + nextLink + 1,
          key -> {
            if (!turns.contains(nextLink)) {
              turns.add(nextLink);
            }
            turn.add(turns.indexOf(nextLink));
            next.add(nextStream);
            vehicles.add(perUnit);
            return known.size();
          });
    }
  }
}
