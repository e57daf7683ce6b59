package org.flowtensor.assign.internal.shift;

import java.util.ArrayList;
import java.util.List;
import org.flowtensor.assign.internal.LinkCosts;
import org.flowtensor.assign.internal.SparseVector;
import org.flowtensor.network.internal.TiedRoutes;

/**
 * The distinct ways in which flow can move between known routes, without changing any pair's trips.
 */
public abstract class Moves {
  /** Each move's links, with +1 or -1. */
  public final List<SparseVector> links = new ArrayList<>();

  /** Each move's change in toll and distance cost. */
  public double[] fixedCost = new double[0];

  /** How far each move can be made, whatever the others do, and how far undone. */
  public double[] roomAhead = fixedCost;

  public double[] roomBack = fixedCost;

  /** Each move's class. */
  public int[] userClass = new int[0];

  /** Makes room for so many moves. */
  protected final void allocate(int most) {
    fixedCost = new double[most];
    roomAhead = new double[most];
    roomBack = new double[most];
    userClass = new int[most];
  }

  public final int count() {
    return links.size();
  }

  /** Whether one of them is known to have this {@link TiedRoutes#key}. */
  public boolean has(long key) {
    return false;
  }

  /** Moves the flows by this much along each move. The links' costs have done so already. */
  public abstract void apply(double[] amount, LinkCosts costs);
}
