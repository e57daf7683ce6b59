package org.flowtensor.linalg;

import java.util.Map;
import org.flowtensor.internal.Card;
import org.flowtensor.internal.Summarised;
import org.flowtensor.internal.Workers;
import org.flowtensor.linalg.internal.Device;

/** Where dense tensor work runs. Equilibria, the graph and sparse tensors use plain Java arrays. */
public final class Backend extends Summarised {
  private final Map<String, String> facts;

  private Backend(Map<String, String> facts) {
    this.facts = facts;
  }

  /** The backend in use. The first call loads ND4J, which takes about a second. */
  public static Backend current() {
    return new Backend(Device.environment());
  }

  /** The kind of device, as ND4J names it: "CPU" or "CUDA". */
  public String device() {
    return facts.getOrDefault("backend", "unknown");
  }

  /** The library that multiplies matrices, such as "OPENBLAS". */
  public String blas() {
    return facts.getOrDefault("blas.vendor", "unknown");
  }

  @Override
  protected Card card() {
    return new Card("Dense backend: ND4J")
        .row("device", device())
        .row("BLAS", blas())
        .row("cores", Workers.available());
  }
}
