package org.flowtensor.graph;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.store.Archive;
import org.flowtensor.internal.store.Codec;
import org.flowtensor.optimize.StopReason;
import org.flowtensor.optimize.internal.Run;
import org.flowtensor.tensor.Tensor;
import org.flowtensor.tensor.internal.Shape;
import tech.tablesaw.api.Table;

/** Stores a minimum's parameters by name, and its multipliers in order. The graph is not stored. */
final class MinimumCodec implements Codec<Minimum> {
  @Override
  public void write(Minimum result, Archive out) {
    Table table = result.table();
    out.put("method", result.method())
        .put("run", Run.class, result.run())
        .put("loss", result.value())
        .putFlag("at_kink", result.best.atKink())
        .putWhole("starts", result.starts)
        .put("loss_of_start", result.lossOfStart)
        .putText(
            "reason_of_start",
            result.reasonOfStart,
            reason -> reason.name().toLowerCase(Locale.ROOT))
        .put("gradient", table.doubleColumn("gradient").asDoubleArray())
        .putEach(
            "parameters",
            result.parameters,
            (each, to) ->
                to.put("name", each.name())
                    .put("start", each.start)
                    .putFlag("is_tensor", each.shape != null)
                    .put("value", Tensor.class, result.value(each.name())))
        .putEach("moments", List.of(result.best.moments()), (row, to) -> to.put("values", row))
        .putEach(
            "multipliers",
            List.copyOf(result.best.multipliers().values()),
            (own, to) -> to.put("values", own));
  }

  @Override
  public Minimum read(Archive in) {
    Map<Parameter, double[]> values = new LinkedHashMap<>();
    for (Archive from : in.each("parameters", Function.identity())) {
      Tensor value = from.get("value", Tensor.class);
      Parameter plain =
          Parameter.of(from.word("name"), from.numbers("start", value.values().length));
      values.put(
          new Parameter(
              plain.name(),
              plain.start,
              plain.lower,
              plain.upper,
              from.flag("is_tensor") ? new Shape(value.axes()) : null,
              null),
          value.values());
    }
    double[] point = Vectors.joined(List.copyOf(values.values()));
    Expr standIn =
        Expr.concat(values.keySet().toArray(Expr[]::new))
            .minus(point)
            .times(in.numbers("gradient", point.length))
            .sum()
            .plus(in.number("loss"));
    Map<Constraint, double[]> multipliers = new LinkedHashMap<>();
    in.each("multipliers", from -> from.numbers("values"))
        .forEach(own -> multipliers.put(Constraint.atMost(standIn, 0), own));
    double[] losses = in.numbers("loss_of_start");
    return new Minimum(
        in.word("method"),
        new Minimum.Outcome(
            in.get("run", Run.class),
            new Evaluation(standIn, values),
            in.each("moments", from -> from.numbers("values", point.length))
                .toArray(double[][]::new),
            in.flag("at_kink"),
            multipliers),
        losses,
        in.constants("reason_of_start", StopReason.class, losses.length),
        in.count("starts"));
  }
}
