package org.flowtensor.internal.formula;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A term and its derivatives in the order of computing: a stage for each order. Immutable. */
public final class Program {
  public final Term root;
  public final Term[] gradient;
  public final List<Derivatives.Outer> hessian;

  final Terms terms;
  final Term[][] stages = new Term[3][];

  /** The terms that are read from outside, and so must fill a whole batch. */
  final BitSet outputs = new BitSet();

  public Program(Terms terms, Term root, int parameters) {
    this.terms = terms;
    this.root = root;
    var derivatives = new Derivatives(terms, root);
    gradient = IntStream.range(0, parameters).mapToObj(derivatives::by).toArray(Term[]::new);
    hessian = derivatives.hessian();
    List<Term> second = new ArrayList<>();
    for (Derivatives.Outer outer : hessian) {
      second.add(outer.weight());
      Stream.of(outer.left(), outer.right())
          .filter(Objects::nonNull)
          .forEach(side -> second.addAll(List.of(side.slopes())));
    }
    List<List<Term>> wanted = List.of(List.of(root), List.of(gradient), second);
    var done = new BitSet();
    for (int order = 0; order < stages.length; order++) {
      wanted.get(order).forEach(term -> outputs.set(term.id));
      BitSet needed = terms.needed(wanted.get(order));
      needed.andNot(done);
      done.or(needed);
      stages[order] = needed.stream().mapToObj(terms.all::get).toArray(Term[]::new);
    }
  }

  /** The number of terms that it computes. */
  public int size() {
    return Stream.of(stages).mapToInt(stage -> stage.length).sum();
  }
}
