package org.flowtensor.choice;

import java.util.Arrays;

/**
 * Runs a {@link Program} on many lanes at once: on a block of rows, or on all the draws of one row.
 * A term that is the same in all lanes is computed once. One instance is one thread's scratch
 * space.
 */
final class Lanes {
  /** By random term, its value in each lane. */
  final double[][] draws;

  private final Program program;
  private final int across;
  private final double[][] values;

  /** The lanes are draws if there are random terms, and else rows. */
  Lanes(Program program, int width, int randomTerms) {
    this.program = program;
    across = randomTerms > 0 ? Term.BY_DRAW : Term.BY_ROW;
    draws = new double[randomTerms][width];
    values = new double[program.terms.all.size()][];
    for (Term[] stage : program.stages) {
      for (Term term : stage) {
        int shares = term.kind == Term.Kind.LOG_SUM ? term.inputs.length / 2 : 0;
        for (int id = term.id; id <= term.id + shares; id++) {
          values[id] = new double[term.variesBy(across) || program.outputs.get(id) ? width : 1];
        }
        if (term.kind == Term.Kind.DRAW) {
          values[term.id] = draws[(int) term.number];
        }
      }
    }
  }

  double[] of(Term output) {
    return values[output.id];
  }

  /** Runs one stage, after the earlier ones, on this many lanes from a row. */
  void run(int order, double[] parameters, int row, int count) {
    for (Term term : program.stages[order]) {
      double[] out = values[term.id];
      int n = term.variesBy(across) ? count : 1;
      switch (term.kind) {
        case CONSTANT -> out[0] = term.number;
        case PARAMETER -> out[0] = parameters[(int) term.number];
        case COLUMN ->
            System.arraycopy(program.terms.columns.get((int) term.number), row, out, 0, n);
        case SUM -> sum(term.inputs, out, n);
        case LOG_SUM -> logSum(term, out, n);
        case EXP, LOG, POWER, STEP -> map(term, values[term.inputs[0].id], out, n);
        case DRAW, SHARE -> {}
      }
      if (n == 1
          && out.length > 1
          && Double.compare(out[0], out[out.length - 1]) != 0
          && !term.variesBy(across)) {
        Arrays.fill(out, out[0]);
      }
    }
  }

  private void sum(Term[] factors, double[] out, int n) {
    double common = 0;
    for (int k = 0; k < factors.length; k += 2) {
      if (!factors[k].variesBy(across) && !factors[k + 1].variesBy(across)) {
        common += values[factors[k].id][0] * values[factors[k + 1].id][0];
      }
    }
    Arrays.fill(out, 0, n, common);
    for (int k = 0; k < factors.length; k += 2) {
      double[] a = values[factors[k].id];
      double[] b = values[factors[k + 1].id];
      boolean wideA = factors[k].variesBy(across);
      boolean wideB = factors[k + 1].variesBy(across);
      if (wideA && wideB) {
        addProducts(out, a, b, n);
      } else if (wideA || wideB) {
        addMultiple(out, wideA ? b[0] : a[0], wideA ? a : b, n);
      }
    }
  }

  private static void addProducts(double[] out, double[] a, double[] b, int n) {
    for (int i = 0; i < n; i++) {
      out[i] += a[i] * b[i];
    }
  }

  static void addMultiple(double[] out, double factor, double[] a, int n) {
    for (int i = 0; factor != 0 && i < n; i++) {
      out[i] += factor * a[i];
    }
  }

  private static void map(Term term, double[] in, double[] out, int n) {
    double power = term.number;
    for (int i = 0; i < n; i++) {
      double x = in[i];
      out[i] =
          switch (term.kind) {
            case EXP -> Math.exp(x);
            case LOG -> Math.log(x);
            case STEP -> x > 0 ? 1 : 0;
            default -> power == -1 ? 1 / x : power == -2 ? 1 / (x * x) : Math.pow(x, power);
          };
    }
  }

  /** Also leaves the shares. The largest exponent is taken out, so that nothing overflows. */
  private void logSum(Term term, double[] out, int n) {
    int count = term.inputs.length / 2;
    Arrays.fill(out, 0, n, Double.NEGATIVE_INFINITY);
    for (int j = 0; j < count; j++) {
      exponents(term.inputs[2 * j], term.inputs[2 * j + 1], values[term.id + 1 + j], out, n);
    }
    for (int i = 0; i < n; i++) {
      double total = 0;
      for (int id = term.id + 1; id <= term.id + count; id++) {
        double below = values[id][i] - out[i];
        double weight = below == 0 ? 1 : below < -500 ? 0 : Math.exp(below);
        values[id][i] = weight;
        total += weight;
      }
      double part = 1 / total;
      for (int id = term.id + 1; id <= term.id + count; id++) {
        values[id][i] *= part;
      }
      out[i] += Math.log(total);
    }
  }

  private void exponents(Term exponent, Term counts, double[] out, double[] largest, int n) {
    double[] value = values[exponent.id];
    double[] flag = values[counts.id];
    int valueStep = exponent.variesBy(across) ? 1 : 0;
    int flagStep = counts.variesBy(across) ? 1 : 0;
    for (int i = 0; i < n; i++) {
      out[i] = flag[i * flagStep] == 0 ? Double.NEGATIVE_INFINITY : value[i * valueStep];
      largest[i] = out[i] > largest[i] ? out[i] : largest[i];
    }
  }
}
