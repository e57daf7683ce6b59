package org.flowtensor.dynamic.internal.loading;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * The kinds of traffic on each section. Paths of one class that are the same from a section on form
 * one <em>stream</em> there, so the section need not tell them apart. The streams of one turn stand
 * together.
 */
final class Streams {
  /** The turn of a trip that ends. */
  static final int EXIT = -1;

  /**
   * By section: the sections that its traffic turns into, and each turn's first stream, with the
   * number of streams after the last.
   */
  final int[][] turns;

  final int[][] firstOfTurn;

  /** By section and stream: its stream on the next section, and the vehicles in a car unit. */
  final int[][] next;

  final double[][] vehicles;

  /** By path, its stream at its entrance. */
  final int[] first;

  /** {@code paths} list entrances and sections; the other arrays are by path. */
  Streams(int[][] paths, int[] userClass, double[] carUnits, int sections) {
    List<Draft> drafts = Stream.generate(Draft::new).limit(sections).toList();
    first = new int[paths.length];
    for (int p = 0; p < paths.length; p++) {
      int stream = userClass[p];
      for (int i = paths[p].length - 1; i >= 0; i--) {
        stream =
            drafts.get(paths[p][i]).stream(
                i + 1 < paths[p].length ? paths[p][i + 1] : EXIT, stream, 1 / carUnits[p]);
      }
      first[p] = stream;
    }
    turns = drafts.stream().map(draft -> draft.turns).toArray(int[][]::new);
    firstOfTurn = drafts.stream().map(Draft::sort).toArray(int[][]::new);
    next = new int[sections][];
    vehicles = new double[sections][];
    for (int a = 0; a < sections; a++) {
      Draft own = drafts.get(a);
      next[a] = new int[own.all.size()];
      vehicles[a] = new double[own.all.size()];
      for (int s = 0; s < next[a].length; s++) {
        Kind kind = own.all.get(s);
        next[a][own.place[s]] =
            turns[a][kind.turn] == EXIT ? 0 : drafts.get(turns[a][kind.turn]).place[kind.next];
        vehicles[a][own.place[s]] = kind.vehicles;
      }
    }
    Arrays.setAll(first, p -> paths[p].length == 0 ? 0 : drafts.get(paths[p][0]).place[first[p]]);
  }

  private record Kind(int turn, int next, double vehicles) {}

  private static final class Draft {
    int[] turns = {};
    int[] place = {};
    final List<Kind> all = new ArrayList<>();

    /** By turn and next stream, one more than the stream here. */
    private int[][] known = {};

    int stream(int section, int nextStream, double perUnit) {
      int t = 0;
      while (t < turns.length && turns[t] != section) {
        t++;
      }
      if (t == turns.length) {
        turns = Arrays.copyOf(turns, t + 1);
        turns[t] = section;
        known = Arrays.copyOf(known, t + 1);
        known[t] = new int[0];
      }
      if (nextStream >= known[t].length) {
        known[t] = Arrays.copyOf(known[t], 2 * nextStream + 1);
      }
      if (known[t][nextStream] == 0) {
        all.add(new Kind(t, nextStream, perUnit));
        known[t][nextStream] = all.size();
      }
      return known[t][nextStream] - 1;
    }

    /** Finds each stream's place in the order of turns, and returns where each turn starts. */
    int[] sort() {
      int[] start = new int[turns.length + 1];
      all.forEach(kind -> start[kind.turn + 1]++);
      for (int t = 0; t < turns.length; t++) {
        start[t + 1] += start[t];
      }
      int[] free = start.clone();
      place = all.stream().mapToInt(kind -> free[kind.turn]++).toArray();
      return start;
    }
  }
}
