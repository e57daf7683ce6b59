package org.flowtensor.bench;

import java.util.Locale;
import java.util.Optional;
import org.flowtensor.internal.display.Text;

/**
 * The table of the side-by-side benchmark: a row for each piece of work, held against its target.
 */
final class Scoreboard {
  private Scoreboard() {}

  static void header() {
    System.out.println(
        "| work | ours (s) | peer | its seconds | ratio | target |\n|---|---|---|---|---|---|");
  }

  /** The ratio's range runs from our slowest against its fastest to the reverse. A miss is bold. */
  static void row(String work, Timing ours, String peer, Optional<Timing> theirs, double target) {
    String figures =
        theirs
            .map(
                its -> {
                  var ratio =
                      new Timing(
                          its.least() / ours.most(),
                          its.median() / ours.median(),
                          its.most() / ours.least());
                  return its + " | " + (ratio.median() < target ? "**" + ratio + "**" : ratio);
                })
            .orElse("absent or failed | ");
    System.out.printf(
        Locale.ROOT, "| %s | %s | %s | %s | %s |%n", work, ours, peer, figures, Text.exact(target));
  }

  /** Fails unless a peer's answer is ours within a share of it. */
  static void agree(String what, double theirs, double ours, double share) {
    if (!(Math.abs(theirs - ours) <= share * Math.abs(ours))) {
      throw new IllegalStateException(what + " is " + theirs + ", and ours is " + ours + ".");
    }
  }
}
