package org.flowtensor.admm;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.Workers;
import org.flowtensor.linalg.SparseMatrix;

/**
 * One iteration of ADMM (Boyd, Parikh, Chu, Peleato and Eckstein 2011, doi:10.1561/2200000016).
 *
 * <p>Two blocks under equalities are solved in turn, as in Eq. 38 to 40. Otherwise all blocks are
 * solved at once, each against its allotted part of every row, and the allotments are then
 * projected onto the couplings. Both forms converge for convex blocks.
 *
 * <p>A block that is not on the graph takes a penalty with one weight for each variable. That is
 * exact if no row holds two of its variables; if one does, the weights bound the penalty from
 * above. A closed form then repeats its step with momentum (Beck and Teboulle 2009,
 * doi:10.1137/080716542), until a step is a hundredth as long as the first, or 50 times.
 */
record Iteration(Rows rows, double relaxation, int threads) {
  /**
   * A variable that no row holds is kept near its last value by this share of the other weights.
   */
  static final double LOOSE = 1e-6;

  private static final int MOST_STEPS = 50;

  /** A block's answer, and the slope of the penalty that it met. */
  private record Solved(Block.Answer answer, double[] part, double[] pull) {}

  /** {@code weight} is the penalty of each row. */
  State next(State state, double[] weight) {
    Solved[] solved = new Solved[rows.blocks.size()];
    double[][] copies = new double[solved.length][];
    double[] prices;
    if (rows.isClassical()) {
      double[] left = Vectors.difference(rows.right, state.copies()[1]);
      solved[0] = solve(0, state, left, weight);
      copies[0] = relaxed(solved[0].part, left);
      solved[1] = solve(1, state, Vectors.difference(rows.right, copies[0]), weight);
      copies[1] = solved[1].part;
      prices =
          Vectors.of(
              rows.count,
              row ->
                  state.prices()[row]
                      + weight[row] * (copies[0][row] + copies[1][row] - rows.right[row]));
    } else {
      Workers.forEach(
          threads,
          solved.length,
          (worker, i) -> solved[i] = solve(i, state, state.copies()[i], weight));
      Arrays.setAll(copies, i -> relaxed(solved[i].part, state.copies()[i]));
      prices = allot(copies, state.prices(), weight);
    }
    List<Block.Answer> answers = Stream.of(solved).map(Solved::answer).toList();
    double[][] x = answers.stream().map(Block.Answer::shared).toArray(double[][]::new);
    return new State(
        rows,
        state.iterations() + 1,
        answers,
        x,
        copies,
        prices,
        Residuals.of(
            rows, x, Stream.of(solved).map(Solved::pull).toArray(double[][]::new), prices));
  }

  private double[] relaxed(double[] now, double[] before) {
    return Vectors.of(now.length, row -> relaxation * now[row] + (1 - relaxation) * before[row]);
  }

  /** Projects the blocks' terms onto the couplings, in place, and returns the new prices. */
  private double[] allot(double[][] copies, double[] before, double[] weight) {
    double[] sum = Vectors.total(copies);
    double[] prices = new double[rows.count];
    for (int row = 0; row < rows.count; row++) {
      double free = before[row] + weight[row] * (sum[row] - rows.right[row]) / rows.parties[row];
      prices[row] = rows.inequality[row] ? Math.max(0, free) : free;
      for (int i = 0; i < copies.length; i++) {
        copies[i][row] += rows.reach[i][row] > 0 ? (before[row] - prices[row]) / weight[row] : 0;
      }
    }
    return prices;
  }

  private Solved solve(int i, State state, double[] allotted, double[] weight) {
    Block block = rows.blocks.get(i);
    SparseMatrix matrix = rows.matrix[i];
    double[] target =
        Vectors.of(
            rows.count,
            row -> rows.reach[i][row] > 0 ? allotted[row] - state.prices()[row] / weight[row] : 0);
    Block.Answer earlier = state.answers().isEmpty() ? null : state.answers().get(i);
    GraphUpdate graph = block.kernel.graph();
    if (graph != null) {
      Block.Answer answer = graph.solve(matrix, weight, target, earlier);
      double[] part = matrix.times(answer.shared());
      return new Solved(
          answer,
          part,
          matrix.transposeTimes(Vectors.product(weight, Vectors.difference(part, target))));
    }
    // Each variable counts in the unit that gives it a penalty of 1, so the bound does not depend
    // on its own.
    double[] root = Arrays.stream(rows.squares[i].transposeTimes(weight)).map(Math::sqrt).toArray();
    double[] reach =
        rows.sizes[i].times(Vectors.of(root.length, j -> root[j] > 0 ? 1 / root[j] : 0));
    double[] bound =
        Vectors.product(root, rows.sizes[i].transposeTimes(Vectors.product(weight, reach)));
    if (block.kernel.oneWeight()) {
      Arrays.fill(bound, Vectors.largest(bound));
    }
    double least = LOOSE * Math.max(Vectors.largest(bound), Double.MIN_NORMAL / LOOSE);
    double[] own = Vectors.of(bound.length, j -> bound[j] > 0 ? bound[j] : least);
    boolean repeats =
        block.kernel.cheap()
            && IntStream.range(0, own.length).anyMatch(j -> bound[j] > 1.001 * root[j] * root[j]);
    double[] ahead = state.x()[i];
    double[] last = ahead;
    double first = 0;
    for (int step = 0, run = 0; ; step++) {
      double[] from = ahead;
      double[] slope =
          matrix.transposeTimes(
              Vectors.product(weight, Vectors.difference(matrix.times(from), target)));
      double[] centre = Vectors.of(own.length, j -> from[j] - slope[j] / own[j]);
      Block.Answer answer =
          Objects.requireNonNull(block.kernel.update()).solve(centre.clone(), own.clone(), earlier);
      double[] x = answer.shared();
      Checks.size("The answer of " + block, x.length, block.size(), "shared variables");
      double[] moved = Vectors.difference(x, from);
      double length = Vectors.dot(moved, Vectors.product(own, moved));
      first = step == 0 ? length : first;
      if (!repeats || step == MOST_STEPS || !(length > 1e-4 * first)) {
        return new Solved(
            answer, matrix.times(x), Vectors.product(own, Vectors.difference(x, centre)));
      }
      double[] momentum = Vectors.difference(x, last);
      run = Vectors.dot(moved, Vectors.product(own, momentum)) < 0 ? 0 : run + 1;
      ahead = x.clone();
      Vectors.add(ahead, Math.max(0, (run - 1.0) / (run + 2)), momentum);
      last = x;
    }
  }
}
