package org.flowtensor.bench;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.StringJoiner;
import java.util.function.IntBinaryOperator;
import java.util.stream.IntStream;
import org.flowtensor.choice.ChoiceFit;
import org.flowtensor.choice.ChoiceModel;
import org.flowtensor.choice.Choices;
import org.flowtensor.choice.Surveys;
import org.flowtensor.internal.Draws;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.io.ResultFiles;
import org.flowtensor.io.TensorFiles;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.Table;

/** Fits choice models beside xlogit and Biogeme, from a table in memory to the estimates. */
final class ChoiceBenchmark {
  private static final int CHOICES = 100_000;
  private static final int ALTERNATIVES = 5;
  private static final int PARAMETERS = 88;

  private ChoiceBenchmark() {}

  static void run(Peer peer) throws IOException, InterruptedException {
    Path folder = Peer.scratch();
    System.out.println(
        "model | first fit (s) | warm (s) | log-likelihood | peer (s) | peer's log-likelihood |"
            + " peer / warm");
    Choices survey = Surveys.swissmetro();
    ResultFiles.writeCsv(survey.table(), folder.resolve("swissmetro.csv"));
    row(
        "Swissmetro nested, Biogeme",
        Surveys.swissmetroModel("b_time").nest("lambda", "train", "car"),
        survey,
        peer.run(folder, "choice.py", "nested"));
    row(
        "Swissmetro mixed, 1,000 draws, xlogit",
        Surveys.swissmetroModel("b_time + s * z").parameters("s").normal("z").draws(1000),
        survey,
        peer.run(folder, "choice.py", "mixed"));
    generated(
        peer,
        folder,
        "22 traits x 4 alternatives",
        (j, k) -> j > 0 && k / 22 == j - 1 ? k % 22 : -1);
    generated(peer, folder, "88 attributes of every alternative", (j, k) -> j * PARAMETERS + k);
  }

  /** {@code source} gives the column that an alternative's parameter multiplies; -1 for none. */
  private static void generated(Peer peer, Path folder, String name, IntBinaryOperator source)
      throws IOException, InterruptedException {
    var random = new SplittableRandom(1);
    double[] truth = random.doubles(PARAMETERS, -0.3, 0.3).toArray();
    Table table = Table.create("generated");
    ChoiceModel model =
        ChoiceModel.of(
            IntStream.range(0, PARAMETERS).mapToObj(k -> "b" + k).toArray(String[]::new));
    double[][] utility = new double[ALTERNATIVES][CHOICES];
    double[] design = new double[CHOICES * ALTERNATIVES * PARAMETERS];
    for (int j = 0; j < ALTERNATIVES; j++) {
      var formula = new StringJoiner(" + ").setEmptyValue("0");
      for (int k = 0; k < PARAMETERS; k++) {
        String column = "x" + source.applyAsInt(j, k);
        if (source.applyAsInt(j, k) >= 0) {
          if (!table.containsColumn(column)) {
            table.addColumns(Tables.numbers(column, CHOICES, n -> random.nextGaussian()));
          }
          double[] x = table.doubleColumn(column).asDoubleArray();
          Vectors.add(utility[j], truth[k], x);
          for (int n = 0; n < CHOICES; n++) {
            design[(n * ALTERNATIVES + j) * PARAMETERS + k] = x[n];
          }
          formula.add("b" + k + " * " + column);
        }
      }
      model = model.alternative(j, "m" + j, formula.toString());
    }
    double[] chosen =
        Vectors.of(
            CHOICES,
            n ->
                Draws.inProportion(Vectors.of(ALTERNATIVES, j -> Math.exp(utility[j][n])), random)
                    .getAsInt());
    TensorFiles.write(
        Tensor.of(design, Axis.of("row", CHOICES * ALTERNATIVES), Axis.of("parameter", PARAMETERS)),
        folder.resolve("x.npy"));
    TensorFiles.write(Tensor.of(chosen, Axis.of("choice", CHOICES)), folder.resolve("y.npy"));
    row(
        name + ", xlogit without errors",
        model,
        Choices.wide(table.addColumns(DoubleColumn.create("y", chosen)), "y"),
        peer.run(folder, "choice.py", "large"));
  }

  private static void row(String name, ChoiceModel model, Choices choices, double[] peer) {
    double cold = Timing.seconds(() -> model.fit(choices));
    ChoiceFit first = model.fit(choices);
    Timing warm = Timing.of(3, () -> model.fit(choices));
    System.out.printf(
        Locale.ROOT,
        "%s | %.3g | %s | %.3f%s | %s%n",
        name,
        cold,
        warm,
        first.logLikelihood(),
        first.converged() ? "" : ", not converged",
        peer.length == 0
            ? "absent"
            : String.format(
                Locale.ROOT, "%.3g | %.3f | %.1f", peer[0], peer[1], peer[0] / warm.median()));
  }
}
