package org.flowtensor.choice;

import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.flowtensor.Cases;
import org.flowtensor.internal.Draws;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Tables;
import org.flowtensor.io.Datasets;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;

/** The models that the public surveys are known by, and generated surveys. */
public final class Surveys {
  private Surveys() {}

  public static Choices swissmetro() {
    return Choices.wide(Datasets.table(Cases.available("swissmetro")), "CHOICE")
        .where("(PURPOSE == 1 || PURPOSE == 3) && CHOICE != 0");
  }

  /** The standard model, with a formula for the coefficient of time. */
  public static ChoiceModel swissmetroModel(String time) {
    return ChoiceModel.of("asc_train", "asc_car", "b_time", "b_cost")
        .define("time", time)
        .alternative(
            1, "train", "asc_train + time * TRAIN_TT / 100 + b_cost * TRAIN_CO * (GA == 0) / 100")
        .alternative(2, "sm", "time * SM_TT / 100 + b_cost * SM_CO * (GA == 0) / 100")
        .alternative(3, "car", "asc_car + time * CAR_TT / 100 + b_cost * CAR_CO / 100")
        .available("train", "TRAIN_AV")
        .available("sm", "SM_AV")
        .available("car", "CAR_AV");
  }

  /**
   * Logit choices among a, b and c with utilities {@code -x_a}, {@code 0.5 - x_b} and {@code -x_c}.
   * A person makes three. Where {@code has_c} is 0, c is absent and {@code x_c} is missing.
   */
  static Table generated(int rows, long seed) {
    var random = new SplittableRandom(seed);
    double[][] x =
        Stream.generate(() -> random.doubles(rows, 0.2, 3).toArray())
            .limit(3)
            .toArray(double[][]::new);
    double[] has = Vectors.of(rows, n -> random.nextInt(4) == 0 ? 0 : 1);
    StringColumn mode =
        Tables.text(
            "mode",
            rows,
            n -> {
              double[] weight = {
                Math.exp(-x[0][n]), Math.exp(0.5 - x[1][n]), has[n] * Math.exp(-x[2][n])
              };
              return List.of("a", "b", "c").get(Draws.inProportion(weight, random).getAsInt());
            });
    return Table.create(
        "survey",
        mode,
        DoubleColumn.create("x_a", x[0]),
        DoubleColumn.create("x_b", x[1]),
        Tables.numbers("x_c", rows, n -> has[n] == 0 ? Double.NaN : x[2][n]),
        DoubleColumn.create("has_c", has),
        Tables.numbers("person", rows, n -> n % (rows / 3)),
        Tables.numbers("w", rows, n -> 1 + n % (rows / 3) % 3),
        Tables.numbers("answer", rows, n -> n % 5 == 0 ? -1 : random.nextGaussian()));
  }

  static ChoiceModel generatedModel() {
    return ChoiceModel.of("asc", "b")
        .alternative("a", "b * x")
        .alternative("b", "asc + b * x")
        .alternative("c", "b * x")
        .available("c", "has_c");
  }
}
