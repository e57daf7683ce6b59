package org.flowtensor.tensor;

import java.util.List;
import org.flowtensor.internal.store.Archive;
import org.flowtensor.internal.store.Codec;

/** Stores a tensor with its cells in row-major order; a sparse one with their positions. */
final class TensorCodec implements Codec<Tensor> {
  @Override
  public void write(Tensor tensor, Archive out) {
    out.putEach(
        "axes",
        tensor.axes(),
        (axis, to) -> {
          to.put("name", axis.name()).putWhole("size", axis.size());
          if (!axis.isNumbered()) {
            to.put("labels", axis.labels());
          }
        });
    out.put("values", tensor.isSparse() ? tensor.nonZeroValues() : tensor.values())
        .put("notes", tensor.notes());
    if (tensor.isSparse()) {
      out.putRows("indices", List.of(tensor.nonZeroIndices()));
    }
  }

  @Override
  public Tensor read(Archive in) {
    List<Axis> axes =
        in.each(
            "axes",
            from ->
                from.has("labels")
                    ? Axis.of(from.word("name"), from.text("labels"))
                    : Axis.of(from.word("name"), from.count("size")));
    Tensor tensor =
        in.has("indices")
            ? Tensor.builder(axes.toArray(Axis[]::new))
                .addAll(
                    in.rows("indices", Integer.MAX_VALUE, axes.size()).toArray(int[][]::new),
                    in.numbers("values"))
                .build()
                .sparse()
            : Tensor.of(in.numbers("values"), axes);
    return tensor.addNotes(in.text("notes"));
  }
}
