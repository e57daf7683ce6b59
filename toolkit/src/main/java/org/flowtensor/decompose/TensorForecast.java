package org.flowtensor.decompose;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.decompose.internal.forecast.BackTest;
import org.flowtensor.decompose.internal.forecast.SeasonalRegression;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Memory;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Text;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;
import org.flowtensor.tensor.internal.Shape;

/**
 * Forecasts a tensor along its axes of time. Immutable: each setting returns a new builder.
 *
 * <pre>{@code
 * TensorForecast.of(metro, "day", "time").seasons(108, 756).steps(6).predict()
 * }</pre>
 *
 * <p>Each cell of the other axes is a series. Its forecast is its seasonal mean, corrected by one
 * regression for each lead over all series. Missing cells are skipped. The cost grows with the
 * number of cells, and with the steps beyond a hundred.
 */
public final class TensorForecast {
  private final Tensor tensor;
  private final List<String> timeAxes;
  private final int[] seasons;
  private final int steps;
  private final int tested;

  private TensorForecast(
      Tensor tensor, List<String> timeAxes, int[] seasons, int steps, int tested) {
    this.tensor = tensor;
    this.timeAxes = timeAxes;
    this.seasons = seasons;
    this.steps = steps;
    this.tested = tested;
  }

  /**
   * Starts a forecast along these axes, which run together as one time, the slowest first. Their
   * positions must be evenly spaced.
   *
   * @throws InputException if no axis is named, one is unknown, or times of day come before dates
   */
  public static TensorForecast of(Tensor tensor, String... timeAxes) {
    Checks.atLeast("The number of time axes", timeAxes.length, 1);
    List<String> firsts = Stream.of(timeAxes).map(name -> tensor.axis(name).label(0)).toList();
    if (firsts.stream()
        .dropWhile(label -> !label.matches("\\d\\d?:\\d\\d.*"))
        .anyMatch(label -> label.matches("\\d{4}-\\d\\d-\\d\\d"))) {
      throw new InputException(
          "Of the axes "
              + String.join(", ", timeAxes)
              + ", times of day come before dates. Name the slowest first.");
    }
    return new TensorForecast(tensor, List.of(timeAxes), new int[0], 1, 0);
  }

  /**
   * The steps after which the pattern repeats, such as 24 and 168 for hours. There is no default.
   *
   * @throws InputException if a length is under 2
   */
  public TensorForecast seasons(int... lengths) {
    int[] rising =
        Arrays.stream(lengths)
            .map(length -> Checks.atLeast("A season", length, 2))
            .distinct()
            .sorted()
            .toArray();
    return new TensorForecast(tensor, timeAxes, rising, steps, tested);
  }

  /** How many steps to forecast; 1 by default. */
  public TensorForecast steps(int count) {
    return new TensorForecast(
        tensor, timeAxes, seasons, Checks.atLeast("The number of steps", count, 1), tested);
  }

  /**
   * How many of the last steps the back-test forecasts. By default it is the longest season or the
   * steps, whichever is more, but at most a third of all.
   */
  public TensorForecast backTest(int lastSteps) {
    return new TensorForecast(
        tensor, timeAxes, seasons, steps, Checks.atLeast("The back-test's steps", lastSteps, 1));
  }

  /**
   * Makes the forecast and its back-test.
   *
   * @throws InputException if a series has no value, or fewer than two short seasons precede the
   *     back-test
   */
  public PredictedTensor predict() {
    if (seasons.length == 0) {
      throw new InputException(
          "No season is set. Give the steps after which the pattern repeats, as in seasons(24,"
              + " 168).");
    }
    List<Axis> others =
        tensor.axes().stream().filter(axis -> !timeAxes.contains(axis.name())).toList();
    double[][] series = series(others);
    int known = series[0].length;
    int last =
        tested > 0 ? tested : Math.min(known / 3, Math.max(steps, seasons[seasons.length - 1]));
    if (last == 0 || known - last < 2L * seasons[0]) {
      throw new InputException(
          "There are "
              + Text.count(known, "step")
              + ", and the back-test takes "
              + last
              + ". Two seasons of "
              + seasons[0]
              + " must come before it; give a longer history or a shorter season.");
    }
    int[] seen = Arrays.stream(seasons).filter(season -> season < known).toArray();
    var test = new BackTest(series, last, seen, steps, value -> true);
    if (test.cells() == 0) {
      throw new InputException(
          "The last "
              + Text.count(last, "step")
              + " are all missing. Leave them out, and forecast further.");
    }
    var model = new SeasonalRegression(series, known, seen, steps);
    List<String> warnings = new ArrayList<>();
    tensor.notes().stream()
        .filter(
            note ->
                timeAxes.stream()
                    .anyMatch(
                        name ->
                            note.startsWith("Axis " + name + " has")
                                || note.contains("axis " + name + " is in")))
        .forEach(
            note ->
                warnings.add(
                    "Seasons count positions, so they slip where time is uneven. " + note));
    if (seen.length < seasons.length) {
      warnings.add(
          "A season of "
              + seasons[seen.length]
              + " is as long as the history or longer, and is not used.");
    }
    if (last < steps) {
      warnings.add(
          "The back-test reaches only "
              + Text.count(last, "step")
              + " ahead, so later intervals may be too narrow.");
    }
    List<Axis> axes = new ArrayList<>(others);
    axes.add(
        Axis.range(
            others.stream().anyMatch(axis -> axis.name().equals("step")) ? "lead" : "step",
            1,
            steps));
    return new PredictedTensor(
        Tensor.of(
            Vectors.of(
                series.length * steps, cell -> model.forecast(cell / steps, known, cell % steps)),
            axes),
        test,
        model.floor(),
        warnings);
  }

  private double[][] series(List<Axis> others) {
    double count = new Shape(others).cells();
    Memory.require(
        "A forecast of " + new Shape(tensor.axes()),
        80 * (new Shape(tensor.axes()).cells() + count * steps),
        "Select or sum over an axis first, or take fewer steps.");
    double[] values =
        tensor
            .reorder(
                Stream.concat(others.stream().map(Axis::name), timeAxes.stream())
                    .toArray(String[]::new))
            .values();
    int known = values.length / (int) count;
    double[][] series = new double[(int) count][];
    Arrays.setAll(series, s -> Arrays.copyOfRange(values, s * known, (s + 1) * known));
    long empty =
        Stream.of(series).filter(own -> Arrays.stream(own).allMatch(Double::isNaN)).count();
    if (empty > 0) {
      throw new InputException(
          empty + " of the series have no value at all. Leave them out, or fill them first.");
    }
    return series;
  }

  @Override
  public String toString() {
    return "A forecast of " + new Shape(tensor.axes()) + ", not yet made; call predict()";
  }
}
