package org.flowtensor.io.internal.gmns;

import java.util.HashMap;
import java.util.Map;
import org.flowtensor.InputException;
import org.flowtensor.internal.display.Text;
import org.flowtensor.network.PerformanceFunction;

/**
 * A link's performance function: BPR, one of TAPLite's by its {@code vdf_type}, or a {@code
 * vdf_formula}.
 */
final class GmnsFunctions {
  private static final String CONIC =
      "t0 * (2 + sqrt((alpha * (1 - x / c))^2 + beta^2) - alpha * (1 - x / c) - beta)";
  private static final Map<Integer, String> BY_TYPE =
      Map.of(
          3, "t0 * (1 + alpha * (x / c)^beta * max(1, (x / c)^beta))",
          4, "t0 * (1.1 - alpha * min(x / c, 1)) / (1.1 - min(x / c, 1)) * max(1, x / c)^2",
          5, "t0 + alpha * (x / c - 1 + sqrt((x / c - 1)^2 + beta * x / c))");

  private final LinkRow link;
  private final boolean ours;
  private final Map<String, PerformanceFunction> parsed = new HashMap<>();

  GmnsFunctions(LinkRow link, boolean ours) {
    this.link = link;
    this.ours = ours;
  }

  PerformanceFunction read() {
    double type = LinkRow.orElse(link.amount("vdf_type"), 0);
    String formula = link.text("vdf_formula");
    if (formula.isEmpty() && type > 1 && !(type == (int) type && BY_TYPE.containsKey((int) type))) {
      throw link.error(
          "vdf_type is "
              + link.text("vdf_type")
              + ", but only 0 (BPR), 1 (conical), 3, 4 and 5 can be read. Give the link a"
              + " vdf_formula; or, for BPR, ignore the column with ignore(…) or --ignore"
              + " vdf_type.");
    }
    double linear = LinkRow.orElse(link.amount("vdf_A"), 0);
    boolean conical = type == 1 && formula.isEmpty();
    double alpha =
        conical && link.amount("conic_a") > 0
            ? link.amount("conic_a")
            : parameter("alpha", conical ? Double.NaN : 0.15);
    double beta =
        conical
            ? link.amount(link.amount("conic_a") > 0 ? "conic_b" : "conic_b vdf_beta")
            : parameter("beta", 4);
    if (conical && !(alpha > 1)) {
      throw link.error("vdf_type 1 is the conical function, whose conic_a must exceed 1.");
    }
    try {
      if (conical) {
        link.count("Function", "conical");
        // Files round Spiess's b, which follows from a.
        return !(Math.abs(beta / ((2 * alpha - 1) / (2 * alpha - 2)) - 1) > 1e-3) || beta == 0
            ? PerformanceFunction.conical(alpha)
            : of(CONIC, alpha, beta);
      }
      if (formula.isEmpty() && type == 0 && linear == 0) {
        return PerformanceFunction.bpr(alpha, beta);
      }
      link.count(
          "Function",
          !formula.isEmpty()
              ? "vdf_formula"
              : type == 0 ? "BPR with the linear term vdf_A" : "vdf_type " + (int) type);
      return of(
          !formula.isEmpty()
              ? formula
              : BY_TYPE.getOrDefault(
                  (int) type,
                  "t0 * (1 + " + Text.exact(linear) + " * x / c + alpha * (x / c)^beta)"),
          alpha,
          beta);
    } catch (InputException e) {
      throw link.error(String.valueOf(e.getMessage()));
    }
  }

  private PerformanceFunction of(String formula, double alpha, double beta) {
    return parsed
        .computeIfAbsent(formula, text -> PerformanceFunction.of(text, alpha, beta))
        .withParameters(alpha, beta);
  }

  private double parameter(String name, double standard) {
    double value = link.first("BPR " + name, GmnsLinks.names(name, ours));
    if (Double.isNaN(value)) {
      link.count("BPR " + name, "the default " + Text.exact(standard));
    }
    return LinkRow.orElse(value, standard);
  }
}
