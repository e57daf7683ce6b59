package org.flowtensor.graph;

import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Journal;
import org.flowtensor.internal.Memory;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Text;
import org.jspecify.annotations.Nullable;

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

  /**
   * A line for each parameter with entries that the data do not identify. A CP model counts as its
   * profiles and its components' sizes, so that a doubt in one factor is not laid on the others.
   */
  List<String> unidentified() {
    List<Parameter> factors =
        parameters.stream()
            .filter(each -> each.gauge != null && each.gauge.form() == Gauge.Form.CP)
            .toList();
    BitSet all =
        covariance.unidentified(
            change -> {
              Map<Parameter, double[]> parts = FlatLoss.split(parameters, change);
              Map<Gauge, double[]> sizes = new LinkedHashMap<>();
              for (Parameter each : factors) {
                sizes.merge(
                    Objects.requireNonNull(each.gauge),
                    Gauge.takeOutScale(
                        each, at.value(each), Objects.requireNonNull(parts.get(each))),
                    Vectors::total);
              }
              return Vectors.joined(
                  Stream.concat(parameters.stream().map(parts::get), sizes.values().stream())
                      .toList());
            });
    List<String> lines = new ArrayList<>();
    int from = 0;
    for (Parameter each : parameters) {
      line(each.name(), all.get(from, from + each.size()), each.size() == 1 ? null : each::entry)
          .ifPresent(lines::add);
      from += each.size();
    }
    Set<Gauge> seen = new HashSet<>();
    for (Parameter each : factors) {
      Gauge model = Objects.requireNonNull(each.gauge);
      if (seen.add(model)) {
        int rank = Objects.requireNonNull(each.shape).sizes()[1];
        line(
                model.name() + ": size",
                all.get(from, from + rank),
                r -> "[component " + (r + 1) + "]")
            .ifPresent(lines::add);
        from += rank;
      }
    }
    return lines;
  }

  private static Optional<String> line(
      String name, BitSet entries, @Nullable IntFunction<String> label) {
    int count = entries.cardinality();
    if (count == 0 || label == null) {
      return count == 0 ? Optional.empty() : Optional.of(name);
    }
    return Optional.of(
        name
            + " at "
            + entries.stream()
                .limit(ENTRIES_NAMED)
                .mapToObj(label)
                .collect(Collectors.joining(", "))
            + (count > ENTRIES_NAMED
                ? " and " + Text.number(count - ENTRIES_NAMED) + " more"
                : ""));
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
    var random = new SplittableRandom(Journal.seed("draws", seed));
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
