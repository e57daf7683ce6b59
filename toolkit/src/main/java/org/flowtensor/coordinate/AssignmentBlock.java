package org.flowtensor.coordinate;

import java.util.stream.IntStream;
import org.flowtensor.InputException;
import org.flowtensor.admm.Block;
import org.flowtensor.admm.Iterate;
import org.flowtensor.assign.Assignment;
import org.flowtensor.assign.internal.Loading;
import org.flowtensor.chain.FlowChain;
import org.flowtensor.chain.internal.LinkTable;
import org.flowtensor.coordinate.internal.seats.LoadedAssignment;
import org.flowtensor.internal.Vectors;
import org.flowtensor.network.Scenario;

/**
 * Makes an assignment a block of ADMM. Its shared variables are the link flows in car units, and
 * its path flows are private.
 */
public final class AssignmentBlock {
  private static final double GAP = 1e-10;
  private static final int MOST_ROUNDS = 50;

  private AssignmentBlock() {}

  /**
   * The block whose objective is the assignment's: Beckmann's sum, or for the system optimum the
   * total cost. A price may lower a link's cost to zero but no further; a run that needs more does
   * not converge.
   */
  public static Block of(String name, Assignment assignment) {
    Loading first = Loading.of(assignment);
    Scenario scenario = first.scenario();
    double[] floor =
        scenario.network().links().stream()
            .mapToDouble(
                link ->
                    -(1 - 1e-12)
                        * (link.time(0)
                            + scenario.classes().stream()
                                .mapToDouble(own -> scenario.tollWeight(own) * own.toll(link))
                                .reduce(0, Math::min)))
            .toArray();
    return Block.of(
            name,
            floor.length,
            (centre, weight, earlier) -> {
              Loading next =
                  (earlier instanceof LoadedAssignment before ? before.loading() : first)
                      .settle(new Loading.Surcharge(weight, centre, floor), GAP, MOST_ROUNDS);
              double[] flow = next.linkFlow();
              double noise = 1e-6 * Vectors.largest(floor);
              boolean exact =
                  IntStream.range(0, flow.length)
                      .allMatch(a -> weight[a] * (flow[a] - centre[a]) >= floor[a] - noise);
              return new LoadedAssignment(flow, next.objective(), exact && next.gap() <= GAP, next);
            })
        .labelled(LinkTable.axis(scenario.network()).labels());
  }

  /**
   * The paths and flows of such a block in a result.
   *
   * @throws InputException if the block was not made by {@link #of}
   */
  public static FlowChain chain(Iterate result, Block block) {
    if (result.answer(block) instanceof LoadedAssignment loaded) {
      return loaded.loading().chain();
    }
    throw new InputException(
        "The " + block + " is no assignment; make it with AssignmentBlock.of.");
  }
}
