package org.flowtensor.spark;

import java.io.Serializable;
import java.util.HashMap;
import org.flowtensor.internal.store.Archive;
import org.flowtensor.network.Scenario;
import org.jspecify.annotations.Nullable;

/** A scenario as the arrays of a saved result, which can travel. A worker unpacks it once. */
final class PackedScenario implements Serializable {
  private static final long serialVersionUID = 2L;

  private final HashMap<String, Archive.Entry> entries = new HashMap<>();
  private transient @Nullable Scenario unpacked;

  PackedScenario(Scenario scenario) {
    new Archive(entries).put("scenario", Scenario.class, scenario);
  }

  synchronized Scenario unpacked() {
    if (unpacked == null) {
      unpacked = new Archive(entries).get("scenario", Scenario.class);
    }
    return unpacked;
  }
}
