package org.flowtensor.internal.formula;

import java.util.Arrays;

/**
 * Runs a {@link Program} on a batch of points at once: on a block of rows, or on all the draws of
 * one row. A term that is the same at all of them is computed once. One instance is one thread's
 * scratch space.
 */
public final class BatchEvaluator {
  /** By random term, its value at each point. */
  public final double[][] draws;

  private final Program program;
  private final int across;
  private final double[][] values;

  /** Whether this batch has met a value that is not finite. Until then, plain products serve. */
  private boolean singular;

  /** The points are draws if there are random terms, and else rows. */
  public BatchEvaluator(Program program, int width, int randomTerms) {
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

  public double[] of(Term output) {
    return values[output.id];
  }

  /** Runs one stage, after the earlier ones, on this many points from a row. */
  public void run(int order, double[] parameters, int row, int count) {
    singular &= order > 0;
    for (Term term : program.stages[order]) {
      double[] out = values[term.id];
      int n = term.variesBy(across) ? count : 1;
      switch (term.kind) {
        case CONSTANT -> {
          out[0] = term.number;
          singular |= !Double.isFinite(term.number);
        }
        case PARAMETER -> out[0] = parameters[(int) term.number];
        case COLUMN ->
            System.arraycopy(program.terms.columns.get((int) term.number), row, out, 0, n);
        case SUM, CHAIN -> {
          if (singular) {
            singularSum(term, out, n);
          } else {
            sum(term.inputs, out, n);
          }
        }
        case LOG_SUM -> logSum(term, out, n);
        case CALL -> call(term, out, n);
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

  private static void addMultiple(double[] out, double factor, double[] a, int n) {
    for (int i = 0; factor != 0 && i < n; i++) {
      out[i] += factor * a[i];
    }
  }

  private void singularSum(Term term, double[] out, int n) {
    Arrays.fill(out, 0, n, 0);
    for (int k = 0; k < term.inputs.length; k += 2) {
      Term a = term.inputs[k];
      Term b = term.inputs[k + 1];
      for (int i = 0; i < n; i++) {
        out[i] += Term.product(term.kind, values[a.id][i * stride(a)], values[b.id][i * stride(b)]);
      }
    }
  }

  private void call(Term term, double[] out, int n) {
    double[] a = values[term.first().id];
    double[] b = values[term.last().id];
    int strideA = stride(term.first());
    int strideB = stride(term.last());
    Operator operator = term.operator;
    double all = 0;
    for (int i = 0; i < n; i++) {
      out[i] =
          operator == Operator.EXP
              ? Math.exp(a[i])
              : Term.call(operator, a[i * strideA], b[i * strideB]);
      all += out[i];
    }
    singular |= !Double.isFinite(all);
  }

  private int stride(Term term) {
    return term.variesBy(across) ? 1 : 0;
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
    int valueStep = stride(exponent);
    int flagStep = stride(counts);
    for (int i = 0; i < n; i++) {
      out[i] = flag[i * flagStep] == 0 ? Double.NEGATIVE_INFINITY : value[i * valueStep];
      largest[i] = out[i] > largest[i] ? out[i] : largest[i];
    }
  }
}
