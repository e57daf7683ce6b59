package org.flowtensor.linalg;

import java.util.Map;
import org.flowtensor.internal.Workers;
import org.flowtensor.internal.display.Card;
import org.flowtensor.internal.display.Summarised;
import org.flowtensor.linalg.internal.Device;
import org.flowtensor.linalg.internal.Nd4jDevice;

/** Where dense tensor work runs. Equilibria, the graph and sparse tensors use plain Java arrays. */
public final class Backend extends Summarised {
  private final Map<String, String> facts;

  private Backend(Map<String, String> facts) {
    this.facts = facts;
  }

  /**
   * The backend in use: the CPU, unless the variable {@code FTT_BACKEND} is {@code cuda}.
   *
   * @throws org.flowtensor.InputException if it is, and there is no GPU
   */
  public static Backend current() {
    Device.Kind kind = Device.Kind.chosen();
    kind.start();
    return new Backend(
        !Device.Kind.isOffloaded()
            ? Map.of(
                "backend",
                "CPU",
                "blas.vendor",
                kind == Device.Kind.CPU ? "OPENBLAS" : "plain Java")
            : Nd4jDevice.environment());
  }

  /** The kind of device: "CPU" or "CUDA". */
  public String device() {
    return facts.getOrDefault("backend", "unknown");
  }

  /**
   * The library that multiplies matrices, such as "OPENBLAS"; "plain Java" where no native one
   * loads.
   */
  public String blas() {
    return facts.getOrDefault("blas.vendor", "unknown");
  }

  @Override
  protected Card card() {
    return new Card("Dense backend")
        .row("device", device())
        .row("BLAS", blas())
        .row("cores", Workers.available());
  }
}
