package org.flowtensor.tensor;

import org.flowtensor.internal.store.Archive;
import org.flowtensor.internal.store.Codec;

/** Stores a tensor in CP form. */
final class CpTensorCodec implements Codec<CpTensor> {
  @Override
  public void write(CpTensor model, Archive out) {
    out.put("weights", model.weights())
        .putEach(
            "factors",
            model.axes(),
            (axis, to) -> new TensorCodec().write(model.factor(axis.name()), to));
  }

  @Override
  public CpTensor read(Archive in) {
    return CpTensor.of(
        in.numbers("weights"), in.each("factors", new TensorCodec()::read).toArray(Tensor[]::new));
  }
}
