package org.flowtensor.graph;

import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Memory;
import org.flowtensor.internal.display.Text;

/** What a least-squares fit can say of its own errors, in the user's names. */
final class Uncertainty {
  private static final int ENTRIES_NAMED = 4;

  private final Evaluation at;
  private final Expr residuals;
  private final List<Parameter> parameters;
  private final Covariance covariance;

  Uncertainty(Evaluation at, Expr residuals, List<Parameter> parameters) {
    this.at = at;
    this.residuals = residuals;
    this.parameters = parameters;
    covariance = Covariance.of(at, residuals, parameters);
  }

  /** Infinite where the data do not identify an entry. */
  double[] standardError(Expr node) {
    for (Parameter each : node.parameters()) {
      if (!parameters.contains(each)) {
        throw new InputException(
            node
                + " depends on "
                + each
                + ", which was not fitted. Note that setting a bound makes a new parameter.");
      }
    }
    var slopes = new Tape(at, node, parameters);
    double[] error = Arrays.stream(covariance.variances(slopes)).map(Math::sqrt).toArray();
    covariance.unidentified(slopes::times).stream()
        .forEach(i -> error[i] = Double.POSITIVE_INFINITY);
    return error;
  }

  /** A line for each parameter with entries that the data do not identify. */
  List<String> unidentified() {
    BitSet all = covariance.unidentified(change -> change);
    List<String> lines = new ArrayList<>();
    int from = 0;
    for (Parameter each : parameters) {
      BitSet own = all.get(from, from + each.size());
      int count = own.cardinality();
      if (count > 0) {
        String some =
            own.stream()
                .limit(ENTRIES_NAMED)
                .mapToObj(each::entry)
                .collect(Collectors.joining(", "));
        lines.add(
            each.name()
                + (each.size() == 1
                    ? ""
                    : " at "
                        + some
                        + (count > ENTRIES_NAMED
                            ? " and " + Text.number(count - ENTRIES_NAMED) + " more"
                            : "")));
      }
      from += each.size();
    }
    return lines;
  }

  /** The residuals less the directions that were fitted to them. */
  int degreesOfFreedom() {
    int free =
        (int) Arrays.stream(covariance.unit).filter(unit -> unit > 0).count()
            - covariance.gauge.size();
    return residuals.size() - covariance.rank().orElse(free);
  }

  List<Evaluation> draws(int count, long seed) {
    List<String> unknown = unidentified();
    if (!unknown.isEmpty()) {
      throw new InputException(
          "There is nothing to draw from, since the data cannot identify "
              + String.join("; ", unknown)
              + ". Add data, or a prior as further residuals; or fix those parameters.");
    }
    Memory.require(Text.count(count, "draw"), 8.0 * count * covariance.unit.length, "Take fewer.");
    var random = new SplittableRandom(seed);
    List<Map<Parameter, double[]>> points =
        Stream.generate(() -> point(covariance.draw(random))).limit(count).toList();
    return new AbstractList<>() {
      @Override
      public Evaluation get(int draw) {
        return at.deferred(points.get(draw));
      }

      @Override
      public int size() {
        return count;
      }

      @Override
      public String toString() {
        return Text.count(count, "draw") + " of the parameters";
      }
    };
  }

  private Map<Parameter, double[]> point(double[] change) {
    Map<Parameter, double[]> point = FlatLoss.split(parameters, change);
    point.forEach(
        (each, values) -> {
          double[] estimate = at.value(each);
          Arrays.setAll(
              values,
              j -> Math.max(each.lower[j], Math.min(each.upper[j], estimate[j] + values[j])));
        });
    return point;
  }
}
