package org.flowtensor.internal;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import org.flowtensor.InputException;
import org.flowtensor.internal.display.Text;

/** Refuses work that cannot fit in the heap, before anything is allocated. */
public final class Memory {
  /** The longest array that every JVM makes. */
  public static final int LONGEST_ARRAY = Integer.MAX_VALUE - 8;

  /** Below this, asking costs more than it can save. */
  private static final double TRIFLE = 1 << 22;

  private Memory() {}

  /** Checks that one array of this many doubles fits, and returns the count. */
  public static int doubles(String what, double count, String remedy) {
    if (count > LONGEST_ARRAY) {
      throw new InputException(
          what
              + " has "
              + Text.number(count)
              + " numbers and needs "
              + size(8 * count)
              + "; an array holds at most "
              + Text.number(LONGEST_ARRAY)
              + ". "
              + remedy);
    }
    require(what, 8 * count, remedy);
    return (int) count;
  }

  /** Checks that this many bytes fit. */
  public static void require(String what, double bytes, String remedy) {
    if (bytes < TRIFLE || bytes <= free()) {
      return;
    }
    if (bytes < Runtime.getRuntime().maxMemory()) {
      System.gc(); // What counts as used may be garbage.
    }
    if (bytes > free()) {
      throw new InputException(
          what
              + " needs "
              + size(bytes)
              + ", and Java has "
              + size(free())
              + " free. "
              + remedy
              + (bytes > 1e12
                  ? ""
                  : " Or give Java more, as with FTT_JAVA_OPTS=-Xmx"
                      + (long) Math.ceil(3 * bytes / 1e9 + 1)
                      + "g."));
    }
  }

  private static double free() {
    Runtime runtime = Runtime.getRuntime();
    return 0.9 * (runtime.maxMemory() - runtime.totalMemory() + runtime.freeMemory());
  }

  /** A number of bytes for people. */
  public static String size(double bytes) {
    List<String> units = List.of("bytes", "kB", "MB", "GB", "TB", "PB");
    int power = (int) Math.max(0, Math.min(units.size() - 1, Math.log10(bytes) / 3));
    double amount =
        BigDecimal.valueOf(Math.min(Double.MAX_VALUE, bytes / Math.pow(1000, power)))
            .round(new MathContext(3))
            .doubleValue();
    return Text.number(amount) + " " + units.get(power);
  }
}
