package org.flowtensor.choice;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The first and second derivatives of a term by the parameters, as terms.
 *
 * <p>The gradient is found in reverse. The Hessian is a sum of outer products: each curved node
 * adds its adjoint, times its own second derivative, times the gradients of its inputs. Those
 * gradients are sparse, so an alternative pays only for the parameters in its utility.
 */
final class Derivatives {
  /** A gradient: the parameters that a term depends on, rising, and its slope by each. */
  record Sparse(int[] parameters, Term[] slopes) {}

  /** {@code weight × left leftᵀ}; or, with a right side, that cross product and its transpose. */
  record Outer(Term weight, Sparse left, @Nullable Sparse right) {}

  private record Partial(Term input, Term slope) {}

  final Term[] gradient;
  final List<Outer> hessian = new ArrayList<>();
  private final Terms terms;
  private final Map<Term, Sparse> forward = new HashMap<>();

  Derivatives(Terms terms, Term root, int parameters) {
    this.terms = terms;
    gradient = new Term[parameters];
    Arrays.fill(gradient, terms.constant(0));
    Map<Term, List<Term>> parts = new HashMap<>();
    parts.put(root, List.of(terms.constant(1), terms.constant(1)));
    for (int id = root.id; id >= 0; id--) {
      Term term = terms.all.get(id);
      List<Term> own = parts.get(term);
      if (own != null) {
        Term adjoint = terms.sum(own);
        if (term.kind == Term.Kind.PARAMETER) {
          gradient[(int) term.number] = adjoint;
        }
        for (Partial partial : partials(term)) {
          parts
              .computeIfAbsent(partial.input, input -> new ArrayList<>())
              .addAll(List.of(adjoint, partial.slope));
        }
        addCurvature(term, adjoint);
      }
    }
  }

  private List<Partial> partials(Term term) {
    List<Partial> partials = new ArrayList<>();
    for (int k = 0; k < term.inputs.length; k++) {
      Term input = term.inputs[k];
      if (input.variesBy(Term.BY_PARAMETER) && term.kind != Term.Kind.STEP) {
        Term slope =
            switch (term.kind) {
              case SUM -> term.inputs[k ^ 1];
              case EXP -> term;
              case LOG -> terms.power(input, -1);
              case POWER -> scaledPower(term.number, input, term.number - 1);
              case LOG_SUM -> terms.of(Term.Kind.SHARE, k >> 1, term);
              default -> throw new IllegalStateException(term.kind + " has no derivative.");
            };
        partials.add(new Partial(input, slope));
      }
    }
    return partials;
  }

  private Term scaledPower(double factor, Term base, double exponent) {
    return terms.times(terms.constant(factor), terms.power(base, exponent));
  }

  private void addCurvature(Term term, Term adjoint) {
    if (!term.variesBy(Term.BY_PARAMETER)) {
      return;
    }
    Term[] in = term.inputs;
    double power = term.number;
    switch (term.kind) {
      case SUM -> {
        for (int k = 0; k < in.length; k += 2) {
          if (in[k].variesBy(Term.BY_PARAMETER) && in[k + 1].variesBy(Term.BY_PARAMETER)) {
            hessian.add(new Outer(adjoint, slopes(in[k]), slopes(in[k + 1])));
          }
        }
      }
      case EXP -> square(adjoint, term, in[0]);
      case LOG -> square(adjoint, scaledPower(-1, in[0], -2), in[0]);
      case POWER -> square(adjoint, scaledPower(power * (power - 1), in[0], power - 2), in[0]);
      case LOG_SUM -> {
        partials(term).forEach(partial -> square(adjoint, partial.slope, partial.input));
        square(adjoint, terms.constant(-1), term);
      }
      default -> {}
    }
  }

  private void square(Term adjoint, Term curvature, Term of) {
    hessian.add(new Outer(terms.times(adjoint, curvature), slopes(of), null));
  }

  private Sparse slopes(Term term) {
    Sparse known = forward.get(term);
    if (known != null) {
      return known;
    }
    Map<Integer, List<Term>> parts = new TreeMap<>();
    if (term.kind == Term.Kind.PARAMETER) {
      parts.put((int) term.number, List.of(terms.constant(1), terms.constant(1)));
    }
    for (Partial partial : partials(term)) {
      Sparse inner = slopes(partial.input);
      for (int k = 0; k < inner.parameters.length; k++) {
        parts
            .computeIfAbsent(inner.parameters[k], parameter -> new ArrayList<>())
            .addAll(List.of(partial.slope, inner.slopes[k]));
      }
    }
    var found =
        new Sparse(
            parts.keySet().stream().mapToInt(parameter -> parameter).toArray(),
            parts.values().stream().map(terms::sum).toArray(Term[]::new));
    forward.put(term, found);
    return found;
  }
}
