package org.flowtensor.network.internal;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.flowtensor.network.Link;
import org.flowtensor.network.Network;

/** Finds the same links in two versions of a network. */
public final class LinkMatch {
  private LinkMatch() {}

  /**
   * For each link of {@code from}, its position in {@code to}, or -1. Links match by id and end
   * nodes; repeats match in order.
   */
  public static int[] of(Network from, Network to) {
    return of(from.links(), to.links());
  }

  public static int[] of(List<Link> from, List<Link> to) {
    Map<List<String>, Deque<Integer>> positions = new HashMap<>();
    for (int i = 0; i < to.size(); i++) {
      positions.computeIfAbsent(key(to.get(i)), key -> new ArrayDeque<>(1)).add(i);
    }
    int[] match = new int[from.size()];
    for (int i = 0; i < match.length; i++) {
      Deque<Integer> same = positions.get(key(from.get(i)));
      match[i] = same == null || same.isEmpty() ? -1 : same.remove();
    }
    return match;
  }

  private static List<String> key(Link link) {
    return List.of(link.id(), link.from(), link.to());
  }
}
