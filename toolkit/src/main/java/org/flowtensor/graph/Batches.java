package org.flowtensor.graph;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Stream;
import org.flowtensor.internal.Journal;
import org.flowtensor.optimize.Optimizer;
import org.flowtensor.optimize.internal.BoundedProblem;
import org.flowtensor.optimize.internal.Descent;
import org.flowtensor.optimize.internal.Epochs;
import org.flowtensor.tensor.Axis;

/** A loss over examples that are taken a few at a time, shuffled anew for each epoch. */
record Batches(Axis examples, int size, long seed, Function<List<String>, Expr> loss) {
  Descent start(Optimizer optimizer, FlatLoss whole) {
    BoundedProblem all = whole.problem();
    var random = new Random(Journal.seed("batches", seed));
    Deque<String> waiting = new ArrayDeque<>();
    Function<double[], BoundedProblem.Point> onNextBatch =
        x -> {
          if (waiting.isEmpty()) {
            List<String> shuffled = new ArrayList<>(examples.labels());
            Collections.shuffle(shuffled, random);
            waiting.addAll(shuffled);
          }
          return whole.pointOf(
              loss.apply(
                  Stream.generate(waiting::remove).limit(Math.min(size, waiting.size())).toList()),
              x);
        };
    return new Epochs(
        all,
        Descent.start(
            optimizer, new BoundedProblem(onNextBatch, all.lower(), all.upper()), whole.start()),
        (examples.size() - 1) / size + 1);
  }
}
