package org.flowtensor.admm;

import java.util.List;
import org.flowtensor.internal.store.Archive;
import org.flowtensor.internal.store.Codec;
import org.flowtensor.optimize.internal.Run;
import org.flowtensor.tensor.Tensor;

/** Stores each block's shared variables and each coupling's prices, by name. */
final class AdmmSolutionCodec implements Codec<AdmmSolution> {
  private record Stored(double[] shared, double objective, boolean solved)
      implements Block.Answer {}

  @Override
  public void write(AdmmSolution result, Archive out) {
    out.put("run", Run.class, result.run())
        .put("rho", result.rho())
        .putFlag("adaptive", result.adaptive)
        .put("penalties", result.weights)
        .putEach(
            "blocks",
            result.parts,
            (part, to) ->
                to.put("name", part.name())
                    .put("value", Tensor.class, result.value(part.name()))
                    .put("objective", part.answer().objective())
                    .putFlag("solved", part.answer().solved())
                    .put("allotted", part.copies()))
        .putEach(
            "couplings",
            result.couplings,
            (each, to) ->
                to.put("name", each.name())
                    .put("label", each.labels())
                    .put("price", each.prices())
                    .put("slack", each.slack()));
  }

  @Override
  public AdmmSolution read(Archive in) {
    List<AdmmSolution.Priced> couplings =
        in.each(
            "couplings",
            from -> {
              List<String> labels = from.text("label");
              return new AdmmSolution.Priced(
                  from.word("name"),
                  labels,
                  from.numbers("price", labels.size()),
                  from.numbers("slack", labels.size()));
            });
    int rows = couplings.stream().mapToInt(each -> each.labels().size()).sum();
    in.text("run.measures", 5);
    return new AdmmSolution(
        in.get("run", Run.class),
        in.each(
            "blocks",
            from -> {
              Tensor value = from.get("value", Tensor.class);
              return new AdmmSolution.Part(
                  from.word("name"),
                  null,
                  value.axes(),
                  new Stored(value.values(), from.number("objective"), from.flag("solved")),
                  from.numbers("allotted", rows));
            }),
        couplings,
        in.number("rho"),
        in.amounts("penalties", rows),
        in.flag("adaptive"));
  }
}
