package org.flowtensor.choice;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** A term and its derivatives in the order of computing: a stage for each order. Immutable. */
final class Program {
  final Terms terms;
  final Term root;
  final Derivatives derivatives;
  final Term[][] stages = new Term[3][];

  /** The terms that are read from outside, and so must fill all lanes. */
  final BitSet outputs = new BitSet();

  Program(Terms terms, Term root, int parameters) {
    this.terms = terms;
    this.root = root;
    derivatives = new Derivatives(terms, root, parameters);
    List<Term> second = new ArrayList<>();
    for (Derivatives.Outer outer : derivatives.hessian) {
      second.add(outer.weight());
      Stream.of(outer.left(), outer.right())
          .filter(Objects::nonNull)
          .forEach(side -> second.addAll(List.of(side.slopes())));
    }
    List<List<Term>> wanted = List.of(List.of(root), List.of(derivatives.gradient), second);
    var done = new BitSet();
    for (int order = 0; order < stages.length; order++) {
      var needed = new BitSet();
      wanted.get(order).forEach(term -> needed.set(term.id));
      outputs.or(needed);
      for (int id = needed.length() - 1; id >= 0; id = needed.previousSetBit(id - 1)) {
        Stream.of(terms.all.get(id).inputs).forEach(input -> needed.set(input.id));
      }
      needed.andNot(done);
      done.or(needed);
      stages[order] = needed.stream().mapToObj(terms.all::get).toArray(Term[]::new);
    }
  }
}
