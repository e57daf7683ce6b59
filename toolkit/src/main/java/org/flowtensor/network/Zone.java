package org.flowtensor.network;

import java.util.List;
import org.flowtensor.InputException;
import org.flowtensor.internal.Ids;

/**
 * A place where trips start and end.
 *
 * @param id its id
 * @param nodes the nodes at which its trips may start and end, at no cost
 */
public record Zone(String id, List<String> nodes) {
  /**
   * A zone of these nodes; repeated ones count once.
   *
   * @throws InputException if there is no node
   */
  public Zone {
    id = Ids.of(id);
    nodes = nodes.stream().map(Ids::of).distinct().toList();
    if (nodes.isEmpty()) {
      throw new InputException("Zone " + id + " has no node; give it at least one.");
    }
  }

  /** The zone that is one node, and has that node's id. */
  public static Zone at(String node) {
    return new Zone(node, List.of(node));
  }
}
