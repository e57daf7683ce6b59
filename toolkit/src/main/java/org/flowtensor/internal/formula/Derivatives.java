package org.flowtensor.internal.formula;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The first and second derivatives of a term by the parameters, as terms.
 *
 * <p>The gradient is found in reverse. The Hessian is a sum of outer products: each curved node
 * adds its adjoint, times its own second derivative, times the gradients of its inputs. Those
 * gradients are sparse, so an alternative pays only for the parameters in its utility.
 */
public final class Derivatives {
  /** A gradient: the parameters that a term depends on, rising, and its slope by each. */
  public record Sparse(int[] parameters, Term[] slopes) {}

  /** {@code weight × left leftᵀ}; or, with a right side, that cross product and its transpose. */
  public record Outer(Term weight, Sparse left, @Nullable Sparse right) {}

  private final Terms terms;
  private final Partials partials;

  /** From the root down, each term that the root has a slope by. */
  private final Map<Term, Term> adjoints = new LinkedHashMap<>();

  private final Map<Term, Sparse> forward = new HashMap<>();

  Derivatives(Terms terms, Term root) {
    this.terms = terms;
    partials = new Partials(terms);
    Map<Term, List<Term>> parts = new HashMap<>();
    parts.put(root, List.of(terms.constant(1), terms.constant(1)));
    for (int id = root.id; id >= 0; id--) {
      Term term = terms.all.get(id);
      List<Term> own = parts.remove(term);
      if (own != null) {
        Term adjoint = terms.chain(own);
        adjoints.put(term, adjoint);
        for (Partials.Partial partial : partials.of(term)) {
          parts
              .computeIfAbsent(partial.input(), input -> new ArrayList<>())
              .addAll(List.of(adjoint, partial.slope()));
        }
      }
    }
  }

  Term by(int parameter) {
    return adjoints.getOrDefault(terms.parameter(parameter), terms.constant(0));
  }

  List<Outer> hessian() {
    adjoints.keySet().stream()
        .sorted(Comparator.comparingInt(term -> term.id))
        .forEachOrdered(term -> forward.put(term, gradientOf(term)));
    List<Outer> hessian = new ArrayList<>();
    adjoints.forEach((term, adjoint) -> addCurvature(term, adjoint, hessian));
    hessian.removeIf(outer -> outer.weight.is(0));
    return hessian;
  }

  private void addCurvature(Term term, Term adjoint, List<Outer> hessian) {
    Term[] in = term.inputs;
    if (!term.variesBy(Term.BY_PARAMETER) || term.operator.isTest()) {
      return;
    }
    switch (term.kind) {
      case SUM, CHAIN -> {
        for (int k = 0; k < in.length; k += 2) {
          if (in[k].variesBy(Term.BY_PARAMETER) && in[k + 1].variesBy(Term.BY_PARAMETER)) {
            hessian.add(new Outer(adjoint, slopes(in[k]), slopes(in[k + 1])));
          }
        }
      }
      case CALL -> {
        for (int j = 0; j < in.length; j++) {
          for (int i = 0; i <= j; i++) {
            if (in[i].variesBy(Term.BY_PARAMETER) && in[j].variesBy(Term.BY_PARAMETER)) {
              Term weight = terms.chain(List.of(adjoint, partials.second(term, i, j)));
              hessian.add(new Outer(weight, slopes(in[i]), i == j ? null : slopes(in[j])));
            }
          }
        }
      }
      case LOG_SUM -> {
        partials.of(term).forEach(each -> hessian.add(square(adjoint, each.slope(), each.input())));
        hessian.add(square(adjoint, terms.constant(-1), term));
      }
      default -> {}
    }
  }

  private Outer square(Term adjoint, Term curvature, Term of) {
    return new Outer(terms.chain(List.of(adjoint, curvature)), slopes(of), null);
  }

  private Sparse slopes(Term term) {
    return Objects.requireNonNull(forward.get(term));
  }

  /** From the gradients of its inputs. */
  private Sparse gradientOf(Term term) {
    Map<Integer, List<Term>> parts = new TreeMap<>();
    if (term.kind == Term.Kind.PARAMETER) {
      parts.put((int) term.number, List.of(terms.constant(1), terms.constant(1)));
    }
    for (Partials.Partial partial : partials.of(term)) {
      Sparse inner = slopes(partial.input());
      for (int k = 0; k < inner.parameters.length; k++) {
        parts
            .computeIfAbsent(inner.parameters[k], parameter -> new ArrayList<>())
            .addAll(List.of(partial.slope(), inner.slopes[k]));
      }
    }
    return new Sparse(
        parts.keySet().stream().mapToInt(parameter -> parameter).toArray(),
        parts.values().stream().map(terms::chain).toArray(Term[]::new));
  }
}
