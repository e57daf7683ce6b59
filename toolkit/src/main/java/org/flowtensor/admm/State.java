package org.flowtensor.admm;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.flowtensor.internal.Vectors;

/**
 * What one iteration leaves.
 *
 * @param answers for each block, its last answer; none at the start
 * @param x for each block, its shared variables
 * @param copies for each block, the part of each row that is allotted to it
 */
record State(
    Rows rows,
    int iterations,
    List<Block.Answer> answers,
    double[][] x,
    double[][] copies,
    double[] prices,
    Residuals residuals)
    implements Iterate {

  static State zero(Rows rows) {
    return new State(
        rows,
        0,
        List.of(),
        rows.blocks.stream().map(block -> new double[block.size()]).toArray(double[][]::new),
        new double[rows.blocks.size()][rows.count],
        new double[rows.count],
        Residuals.none(rows));
  }

  State at(double[][] otherX, double[][] otherCopies, double[] otherPrices) {
    return new State(rows, iterations, answers, otherX, otherCopies, otherPrices, residuals);
  }

  double objective() {
    return answers.stream().mapToDouble(Block.Answer::objective).sum();
  }

  /** Each row's left side less its right. */
  double[] excess() {
    return Vectors.difference(
        Vectors.total(
            IntStream.range(0, x.length)
                .mapToObj(i -> rows.matrix[i].times(x[i]))
                .toArray(double[][]::new)),
        rows.right);
  }

  @Override
  public Block.Answer answer(Block block) {
    return answers.get(rows.indexOf(block));
  }

  @Override
  public double[] prices(Coupling coupling) {
    return Arrays.copyOfRange(prices, rows.start(coupling), rows.start(coupling) + coupling.rows());
  }
}
