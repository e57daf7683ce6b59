package org.flowtensor.estimate;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.flowtensor.InputException;
import org.flowtensor.assign.Equilibrium;
import org.flowtensor.assign.EquilibriumNode;
import org.flowtensor.chain.ChainGraph;
import org.flowtensor.chain.internal.LinkTable;
import org.flowtensor.graph.Expr;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Lazy;
import org.flowtensor.internal.Vectors;
import org.flowtensor.linalg.SparseMatrix;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.Zone;
import org.flowtensor.tensor.Axis;

/**
 * Observations tied to a scenario: each is a weighted sum of link vehicles, link times, OD times,
 * OD flows or shares of an origin's trips.
 */
final class Measurements {
  final List<Observation> observations;

  private final Scenario scenario;
  private final int[] origin;
  private final int[] destination;
  private final double[] trips;
  private final SparseMatrix matrix;
  private final Supplier<Axis> linkAxis;

  /** Where each kind of quantity starts among the matrix's columns. */
  private final int linkTimes;

  private final int odTimes;
  private final int odFlows;

  Measurements(Scenario scenario, List<Observation> observations) {
    this.scenario = scenario;
    linkAxis = Lazy.of(() -> LinkTable.axis(scenario.network()));
    this.observations = observations;
    List<String> periods =
        observations.stream().map(each -> each.origin.period()).distinct().toList();
    if (periods.size() > 1) {
      throw new InputException(
          "The observations are of the periods '"
              + String.join("', '", periods)
              + "', but this model has one demand. Fit each period on its own.");
    }
    origin = scenario.pairs().origins();
    destination = scenario.pairs().destinations();
    trips = scenario.pairs().trips();
    linkTimes = scenario.network().links().size();
    odTimes = 2 * linkTimes;
    odFlows = odTimes + trips.length;
    IntStream.Builder rows = IntStream.builder();
    IntStream.Builder columns = IntStream.builder();
    DoubleStream.Builder weights = DoubleStream.builder();
    for (int row = 0; row < observations.size(); row++) {
      int[] own = locate(row);
      boolean mean = observations.get(row).kind == Observation.Kind.OD_TIME;
      double total =
          mean ? Arrays.stream(own).mapToDouble(column -> trips[column - odTimes]).sum() : 0;
      for (int column : own) {
        rows.add(row);
        columns.add(column);
        weights.add(!mean ? 1 : total > 0 ? trips[column - odTimes] / total : 1.0 / own.length);
      }
    }
    matrix =
        SparseMatrix.of(
            observations.size(),
            odFlows + 2 * trips.length,
            rows.build().toArray(),
            columns.build().toArray(),
            weights.build().toArray());
  }

  private int[] locate(int row) {
    Observation seen = observations.get(row);
    try {
      return switch (seen.kind) {
        case COUNT ->
            seen.origin.linkLabel().isEmpty()
                ? scenario.network().indicesOf(seen.links)
                : new int[] {linkAxis.get().indexOf(seen.origin.linkLabel())};
        case LINK_TIME -> new int[] {linkTimes + scenario.network().indexOf(seen.links)};
        case OD_TIME -> pairs(seen, odTimes, origin, destination);
        case PRODUCTION -> pairs(seen, odFlows, origin);
        case SHARE -> pairs(seen, odFlows + trips.length, origin, destination);
        case ATTRACTION -> pairs(seen, odFlows, destination);
      };
    } catch (InputException e) {
      throw new InputException(
          (seen.origin.source().isEmpty() ? "Observation " + (row + 1) : seen.origin.source())
              + ": "
              + e.getMessage(),
          e);
    }
  }

  /** The columns of the pairs whose ends are the observation's zones. */
  private int[] pairs(Observation seen, int offset, int[]... ends) {
    List<String> ids = scenario.network().zones().stream().map(Zone::id).toList();
    IntStream found = IntStream.range(0, trips.length);
    for (int k = 0; k < ends.length; k++) {
      int zone = ids.indexOf(seen.zones.get(k));
      if (zone < 0) {
        throw Checks.unknown("zone", seen.zones.get(k), ids);
      }
      int[] end = ends[k];
      found = found.filter(pair -> end[pair] == zone);
    }
    int[] columns = found.map(pair -> offset + pair).toArray();
    if (columns.length == 0 && seen.value > 0 && !seen.ceiling) {
      throw new InputException(
          "The prior has no trips that could match the "
              + seen
              + "; add some, or remove the observation.");
    }
    return columns;
  }

  /** What the model gives for each observation. */
  Expr modelled(Expr linkVehicles, Expr linkTime, Expr odTime, Expr odFlow) {
    Expr leaving = odFlow.sumByGroup(origin, scenario.network().zones().size()).max(1e-100);
    return Expr.product(
            matrix,
            Expr.concat(
                linkVehicles, linkTime, odTime, odFlow, odFlow.over(leaving.gather(origin))))
        .named("modelled");
  }

  Expr atSharesOf(Equilibrium fixed, Expr demand) {
    ChainGraph chain = fixed.chain().graph().withDemand(demand);
    return modelled(
        Expr.transposeProduct(fixed.chain().matrixA(), chain.pathFlow()),
        chain.linkTime(),
        chain.odTime(),
        demand);
  }

  Expr through(EquilibriumNode node, Expr demand) {
    return modelled(node.linkVehicles(), node.linkTime(), node.odTime(), demand);
  }

  double[] modelled(Equilibrium at) {
    Expr values =
        modelled(
            Expr.constant(at.linkVehicles()),
            Expr.constant(at.linkTime()),
            Expr.constant(at.odTime()),
            Expr.constant(at.scenario().pairs().trips()));
    return values.evaluate().value(values);
  }

  /** The errors in deviations; 0 for the rows held out. */
  Expr misfit(Expr modelled, BitSet heldOut) {
    int count = observations.size();
    Expr error =
        modelled
            .minus(Vectors.of(count, i -> observations.get(i).value))
            .max(Vectors.of(count, i -> observations.get(i).ceiling ? 0 : -Double.MAX_VALUE));
    return error
        .times(Vectors.of(count, i -> heldOut.get(i) ? 0 : 1 / observations.get(i).deviation))
        .named("misfit");
  }
}
