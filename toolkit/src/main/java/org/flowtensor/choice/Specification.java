package org.flowtensor.choice;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.flowtensor.InputException;
import org.flowtensor.internal.Workers;
import org.flowtensor.internal.formula.Formula;
import org.flowtensor.optimize.internal.StopRule;

/**
 * What a {@link ChoiceModel} says. Changed only between being copied and being handed to a model.
 */
final class Specification {
  record Alternative(String name, String code, Formula utility) {}

  record Nest(Formula coefficient, List<String> members) {}

  record Indicator(String column, Formula mean, Formula deviation) {}

  Map<String, Coefficient> parameters = Map.of();
  List<Alternative> alternatives = List.of();
  Formula common = Formula.of(0);
  Map<String, Formula> availability = Map.of();
  Map<String, Formula> definitions = Map.of();
  List<Nest> nests = List.of();
  List<String> randomTerms = List.of();
  List<Indicator> indicators = List.of();
  List<Double> noAnswer = List.of();
  int gridPoints;
  int draws;
  long seed = 1;
  int threads = Workers.available();
  StopRule stop = MaximumLikelihood.STOP;

  Specification copy() {
    var copy = new Specification();
    copy.parameters = parameters;
    copy.alternatives = alternatives;
    copy.common = common;
    copy.availability = availability;
    copy.definitions = definitions;
    copy.nests = nests;
    copy.randomTerms = randomTerms;
    copy.indicators = indicators;
    copy.noAnswer = noAnswer;
    copy.gridPoints = gridPoints;
    copy.draws = draws;
    copy.seed = seed;
    copy.threads = threads;
    copy.stop = stop;
    return copy;
  }

  boolean declares(String name) {
    return parameters.containsKey(name)
        || definitions.containsKey(name)
        || randomTerms.contains(name);
  }

  List<Coefficient> free() {
    return parameters.values().stream().filter(each -> !each.isFixed()).toList();
  }

  /** The formula with definitions written out, and fixed parameters as numbers. */
  Formula expand(Formula formula) {
    return expand(formula, new HashSet<>(), new HashMap<>());
  }

  /** Each definition is written out once, and shared by all that use it. */
  private Formula expand(Formula formula, Set<String> begun, Map<String, Formula> done) {
    return formula.replace(
        name -> {
          Formula definition = definitions.get(name);
          if (definition == null) {
            Coefficient parameter = parameters.get(name);
            return parameter != null && parameter.isFixed()
                ? Formula.of(parameter.start())
                : Formula.named(name);
          }
          if (begun.add(name)) {
            done.put(name, expand(definition, begun, done));
          }
          Formula whole = done.get(name);
          if (whole == null) {
            throw new InputException(
                "'" + name + "' is defined by itself; give the definition a name of its own.");
          }
          return whole;
        });
  }

  NormalDraws integration() {
    if (gridPoints > 0 && randomTerms.size() > 1) {
      throw new InputException("A grid serves one random term only; use draws(count) instead.");
    }
    if (randomTerms.isEmpty()) {
      return NormalDraws.NONE;
    }
    return draws == 0 && randomTerms.size() == 1
        ? NormalDraws.grid(gridPoints > 0 ? gridPoints : 201)
        : NormalDraws.sobol(randomTerms.size(), draws > 0 ? draws : 1000, seed);
  }

  String title() {
    if (!indicators.isEmpty()) {
      return "Logit with a latent variable";
    }
    if (randomTerms.isEmpty()) {
      return nests.isEmpty() ? "Multinomial logit" : "Nested logit";
    }
    return nests.isEmpty() ? "Mixed logit" : "Mixed nested logit";
  }
}
