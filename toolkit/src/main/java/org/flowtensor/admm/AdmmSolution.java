package org.flowtensor.admm;

import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.flowtensor.internal.display.Card;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.internal.display.Text;
import org.flowtensor.optimize.internal.AbstractSolution;
import org.flowtensor.optimize.internal.Run;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;

/**
 * Where ADMM ended. Check {@link #converged()}. Immutable. Its trace has {@code primal_residual},
 * {@code dual_residual}, {@code objective} and {@code rho}.
 */
public final class AdmmSolution extends AbstractSolution implements Iterate {
  private final State state;
  private final double rho;
  private final double[] weights;
  private final boolean adaptive;
  private final double[] last;

  AdmmSolution(Run run, State state, double rho, double[] weights, boolean adaptive) {
    super(run);
    this.state = state;
    this.rho = rho;
    this.weights = weights;
    this.adaptive = adaptive;
    last = run.rows().get(run.iterations());
  }

  @Override
  public String method() {
    return adaptive ? "adaptive ρ" : "ρ = " + Text.number(rho);
  }

  /** The sum of the blocks' objectives. */
  public double objective() {
    return state.objective();
  }

  /** The greatest violation of any row, relative to the size of its terms. */
  public double primalResidual() {
    return last[1];
  }

  /** The greatest distance of any variable from optimality, relative to the size of its prices. */
  public double dualResidual() {
    return last[2];
  }

  /** The last penalty; where the rows have their own, the geometric mean. */
  public double rho() {
    return rho;
  }

  @Override
  public Block.Answer answer(Block block) {
    return state.answer(block);
  }

  @Override
  public double[] prices(Coupling coupling) {
    return state.prices(coupling);
  }

  /**
   * A row for each row of each {@code coupling}: its {@code label}, its {@code price}, and its
   * {@code slack}, the right side less the left.
   */
  public Table prices() {
    List<Coupling> couplings = state.rows().couplings;
    double[] excess = state.excess();
    return Table.create(
        "prices",
        StringColumn.create(
            "coupling",
            couplings.stream()
                .flatMap(each -> Collections.nCopies(each.rows(), each.name()).stream())),
        StringColumn.create(
            "label",
            couplings.stream()
                .flatMap(each -> IntStream.range(0, each.rows()).mapToObj(each::label))),
        DoubleColumn.create("price", state.prices()),
        Tables.numbers("slack", excess.length, row -> 0 - excess[row]));
  }

  double[] weights() {
    return weights;
  }

  State state() {
    return state;
  }

  @Override
  protected Card card(Run finished) {
    List<Block> blocks = state.rows().blocks;
    Card card =
        finished
            .card("ADMM on " + Text.count(blocks.size(), "block"))
            .row("objective", objective());
    blocks.forEach(block -> card.row("of " + block, answer(block).objective()));
    return card.row("primal residual", primalResidual())
        .row("dual residual", dualResidual())
        .row("ρ", rho)
        .warnings(
            blocks.stream()
                .filter(block -> !answer(block).solved())
                .map(block -> "The last update of " + block + " was not solved.")
                .toList());
  }
}
