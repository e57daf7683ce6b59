package org.flowtensor.admm;

import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.flowtensor.InputException;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Card;
import org.flowtensor.internal.display.Text;
import org.flowtensor.optimize.internal.AbstractSolution;
import org.flowtensor.optimize.internal.Run;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;
import org.jspecify.annotations.Nullable;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;

/**
 * Where ADMM ended. Check {@link #converged()}. Immutable. Its trace has {@code primal_residual},
 * {@code dual_residual}, {@code objective} and {@code rho}.
 */
public final class AdmmSolution extends AbstractSolution implements Iterate {
  final List<Part> parts;
  final List<Priced> couplings;
  final double[] weights;
  final boolean adaptive;
  private final double rho;
  private final double[] last;

  /**
   * Where a block ended, with the part of each row that is allotted to it. The block is null after
   * loading.
   */
  record Part(
      String name, @Nullable Block block, List<Axis> axes, Block.Answer answer, double[] copies) {}

  /** The rows of one coupling. */
  record Priced(String name, List<String> labels, double[] prices, double[] slack) {}

  AdmmSolution(
      Run run,
      List<Part> parts,
      List<Priced> couplings,
      double rho,
      double[] weights,
      boolean adaptive) {
    super(run);
    this.parts = parts;
    this.couplings = couplings;
    this.rho = rho;
    this.weights = weights;
    this.adaptive = adaptive;
    last = run.rows().get(run.iterations());
  }

  static AdmmSolution of(Run run, State state, double rho, double[] weights, boolean adaptive) {
    Rows rows = state.rows();
    double[] excess = state.excess();
    return new AdmmSolution(
        run,
        IntStream.range(0, rows.blocks.size())
            .mapToObj(
                i ->
                    new Part(
                        rows.blocks.get(i).name(),
                        rows.blocks.get(i),
                        rows.blocks.get(i).axes(),
                        state.answers().get(i),
                        state.copies()[i]))
            .toList(),
        rows.couplings.stream()
            .map(
                each ->
                    new Priced(
                        each.name(),
                        IntStream.range(0, each.rows()).mapToObj(each::label).toList(),
                        state.prices(each),
                        Vectors.of(each.rows(), row -> 0 - excess[rows.start(each) + row])))
            .toList(),
        rho,
        weights,
        adaptive);
  }

  @Override
  public String method() {
    return adaptive ? "adaptive ρ" : "ρ = " + Text.number(rho);
  }

  /** The sum of the blocks' objectives. */
  public double objective() {
    return parts.stream().mapToDouble(part -> part.answer.objective()).sum();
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
    Part part = part(block.name());
    if (part.block == null ? !part.axes.equals(block.axes()) : !part.block.equals(block)) {
      throw new InputException(
          "No coupling has " + block + ". Note that labelled or withAxes makes a new block.");
    }
    return part.answer;
  }

  /**
   * The shared variables of the block of this name, on its axes.
   *
   * @throws InputException if no block has that name
   */
  public Tensor value(String block) {
    return Tensor.of(part(block).answer.shared(), part(block).axes);
  }

  private Part part(String name) {
    return parts.stream()
        .filter(part -> part.name.equals(name))
        .findFirst()
        .orElseThrow(() -> Checks.unknown("block", name, parts.stream().map(Part::name).toList()));
  }

  @Override
  public double[] prices(Coupling coupling) {
    return couplings.stream()
        .filter(each -> each.name.equals(coupling.name()))
        .findFirst()
        .orElseThrow(
            () ->
                Checks.unknown(
                    "coupling", coupling.name(), couplings.stream().map(Priced::name).toList()))
        .prices
        .clone();
  }

  /**
   * A row for each row of each {@code coupling}: its {@code label}, its {@code price}, and its
   * {@code slack}, the right side less the left.
   */
  public Table prices() {
    return Table.create(
        "prices",
        StringColumn.create(
            "coupling",
            couplings.stream()
                .flatMap(each -> Collections.nCopies(each.labels.size(), each.name).stream())),
        StringColumn.create("label", couplings.stream().flatMap(each -> each.labels.stream())),
        DoubleColumn.create("price", allPrices()),
        DoubleColumn.create(
            "slack", Vectors.joined(couplings.stream().map(Priced::slack).toList())));
  }

  double[] allPrices() {
    return Vectors.joined(couplings.stream().map(Priced::prices).toList());
  }

  Run run() {
    return runOf(this);
  }

  @Override
  protected Card card(Run finished) {

    Card card =
        finished.card("ADMM on " + Text.count(parts.size(), "block")).row("objective", objective());
    parts.forEach(part -> card.row("of block '" + part.name + "'", part.answer.objective()));
    return card.row("primal residual", primalResidual())
        .row("dual residual", dualResidual())
        .row("ρ", rho)
        .warnings(
            parts.stream()
                .filter(part -> !part.answer.solved())
                .map(part -> "The last update of block '" + part.name + "' was not solved.")
                .toList());
  }
}
