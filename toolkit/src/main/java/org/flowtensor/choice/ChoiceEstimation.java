package org.flowtensor.choice;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.choice.internal.likelihood.HessianSum;
import org.flowtensor.choice.internal.likelihood.MaximumLikelihood;
import org.flowtensor.choice.internal.likelihood.NormalDraws;
import org.flowtensor.choice.internal.likelihood.RowSum;
import org.flowtensor.choice.internal.model.Coefficient;
import org.flowtensor.choice.internal.model.ModelTerms;
import org.flowtensor.choice.internal.model.Sample;
import org.flowtensor.choice.internal.model.Specification;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.display.Text;
import org.flowtensor.internal.formula.Program;
import org.flowtensor.optimize.internal.Monitor;
import org.flowtensor.optimize.internal.Newton;

/** One fit of a model to choices. It first comes near on a few of the draws, or of many rows. */
final class ChoiceEstimation {
  private static final int FEW_PEOPLE = 20;

  private static final int ROUGH_POINTS = 48;
  private static final int MANY_ROWS = 40_000;
  private static final int FINEST_GRID = 4000;
  private static final double GRID_ERROR = 0.01;

  private final Specification model;
  private final Sample sample;
  private final double meanWeight;
  private NormalDraws draws;
  private final ModelTerms terms;
  private final Program program;
  private final List<Coefficient> parameters;

  private ChoiceEstimation(Specification model, Choices choices) {
    this.model = model;
    sample = new Sample(model, choices.data, false);
    meanWeight = Vectors.sum(sample.weights) / sample.size();
    draws = model.integration();
    parameters = model.free();
    terms = new ModelTerms(model, sample, List.of(), false);
    program = new Program(terms.terms, terms.logLikelihood(), parameters.size());
    terms.requireAllUsed();
    if (draws.terms() > 0) {
      sample.requireWeightsByPerson();
    }
    if (sample.nullLogLikelihood() == 0) {
      throw new InputException(
          "No choice has two alternatives available, so there is nothing to learn. Check the"
              + " availability.");
    }
  }

  static ChoiceFit fit(Specification model, Choices choices) {
    try (Monitor monitor = MaximumLikelihood.monitor(model.title(), model.stop)) {
      return new ChoiceEstimation(model, choices).fit(choices, monitor);
    }
  }

  private ChoiceFit fit(Choices choices, Monitor monitor) {
    double[] start = MaximumLikelihood.start(parameters);
    if (draws.count() > 2 * ROUGH_POINTS) {
      RowSum rough = sum(program, draws.withCount(ROUGH_POINTS));
      start = search(rough, rough::total, start).approach();
    } else if (draws.terms() == 0 && sample.size() > MANY_ROWS) {
      RowSum all = sum(program, draws);
      start = search(all, (x, order) -> all.sampled(x, order, 16), start).approach();
    }
    while (model.gridPoints == 0
        && 2 * draws.count() < FINEST_GRID
        && gridError(start) > GRID_ERROR / 10) {
      draws = draws.withCount(2 * draws.count() - 1);
    }
    RowSum sum = sum(program, draws);
    MaximumLikelihood.Peak peak =
        search(sum, sum::total, start).solve(monitor, model.stop.target());
    List<String> warnings = new ArrayList<>();
    if (sample.people() < sample.size() && sample.people() < FEW_PEOPLE) {
      warnings.add(
          "The panel has only "
              + Text.count(sample.people(), "respondent")
              + ", too few for robust errors. Read the classical ones.");
    }
    List<String> notes = new ArrayList<>(sample.notes);
    if (draws.simulated) {
      notes.add(
          "Simulated with "
              + Text.count(draws.count(), "draw")
              + " a person, from seed "
              + model.seed
              + ".");
    } else if (draws.terms() > 0) {
      double error = gridError(peak.x());
      (error > GRID_ERROR ? warnings : notes)
          .add(
              "Integrated on a grid of "
                  + draws.count()
                  + " points; twice as many move the log-likelihood by "
                  + Text.number(Text.rounded(error, 2))
                  + (error > GRID_ERROR ? ". Raise grid(points)." : "."));
    }

    if (Math.abs(meanWeight - 1) > 0.01) {
      notes.add(
          "The weights sum to "
              + Text.number(meanWeight * sample.size())
              + ", which the classical errors take for the number of choices."
              + " For sampling weights, read the robust ones.");
    }
    double ofChoices =
        model.indicators.isEmpty()
            ? peak.logLikelihood()
            : sum(new Program(terms.terms, terms.logChoice(), parameters.size()), draws)
                .total(peak.x(), 0)
                .value();
    return new ChoiceFit(
        model,
        choices,
        peak,
        scores(sum.byUnit(peak.x(), 1).slopes()),
        new ChoiceFit.Facts(
            sample.size(),
            sample.people(),
            sample.nullLogLikelihood(),
            ofChoices,
            warnings,
            notes));
  }

  /** How far a grid of twice the points moves the log-likelihood; 0 if there is no grid. */
  private double gridError(double[] x) {
    return draws.simulated || draws.terms() == 0
        ? 0
        : Math.abs(
                sum(program, draws.withCount(2 * draws.count())).total(x, 0).value()
                    - sum(program, draws).total(x, 0).value())
            / meanWeight;
  }

  private int[] firstRows() {
    return draws.terms() > 0 ? sample.firstCase : IntStream.rangeClosed(0, sample.size()).toArray();
  }

  private RowSum sum(Program of, NormalDraws points) {
    return new RowSum(
        of, points, RowSum.Scale.LOGARITHM, firstRows(), sample.weights, model.threads);
  }

  private MaximumLikelihood search(
      RowSum sum, BiFunction<double[], Integer, RowSum.Result> total, double[] start) {
    double factor = -1 / meanWeight;
    return new MaximumLikelihood(
        (x, order) -> {
          RowSum.Result at = total.apply(x, order);
          return new Newton.Expansion(
              factor * at.value(),
              Vectors.scaled(at.gradient(), k -> factor),
              at.hessian().matrix(factor));
        },
        meanWeight,
        parameters,
        start,
        () -> undefined(sum.byUnit(start, 1)));
  }

  private InputException undefined(RowSum.Result at) {
    double[] all =
        Vectors.total(
            Stream.concat(Stream.of(at.values()), Stream.of(at.slopes())).toArray(double[][]::new));
    int unit =
        IntStream.range(0, all.length).filter(u -> !Double.isFinite(all[u])).findFirst().orElse(0);
    return sample.cases.error(
        firstRows()[unit],
        "the likelihood or its slope is not finite at the starting values. A parameter that"
            + " divides, or stands under a logarithm, must not start at 0: use start(name, value)."
            + " A power with a parameter as its exponent needs a base that is not negative.");
  }

  /** The weighted score of each person, by parameter. */
  private double[][] scores(double[][] slopes) {
    int[] first = firstRows();
    int[] person = new int[first.length - 1];
    for (int unit = 1; unit < person.length; unit++) {
      person[unit] =
          person[unit - 1] + (first[unit] == sample.firstCase[person[unit - 1] + 1] ? 1 : 0);
    }
    double[] weight = Vectors.of(person.length, unit -> sample.weights[first[unit]]);
    for (int k = 0; k < slopes.length; k++) {
      HessianSum.multiply(slopes[k], weight, slopes[k], weight.length);
      slopes[k] =
          person.length == sample.people()
              ? slopes[k]
              : Vectors.sumByGroup(slopes[k], person, sample.people());
    }
    return slopes;
  }
}
