package org.flowtensor.choice.internal.model;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.flowtensor.InputException;
import org.flowtensor.choice.ChoiceModel;
import org.flowtensor.choice.internal.likelihood.MaximumLikelihood;
import org.flowtensor.choice.internal.likelihood.NormalDraws;
import org.flowtensor.internal.Workers;
import org.flowtensor.internal.formula.Formula;
import org.flowtensor.optimize.internal.StopRule;

/**
 * What a {@link ChoiceModel} says. Changed only between being copied and being handed to a model.
 */
public final class Specification {
  /** An alternative, known in the data by its name or its code. */
  public record Alternative(String name, String code, Formula utility) {}

  /** Alternatives that are alike. */
  public record Nest(Formula coefficient, List<String> members) {}

  /** A survey answer that is normal about a formula in the latent variable. */
  public record Indicator(String column, Formula mean, Formula deviation) {}

  public Map<String, Coefficient> parameters = Map.of();
  public List<Alternative> alternatives = List.of();
  public Formula common = Formula.of(0);
  public Map<String, Formula> availability = Map.of();
  public Map<String, Formula> definitions = Map.of();
  public List<Nest> nests = List.of();
  public List<String> randomTerms = List.of();
  public List<Indicator> indicators = List.of();
  public List<Double> noAnswer = List.of();
  public int gridPoints;
  public int draws;
  public long seed = 1;
  public int threads = Workers.available();
  public StopRule stop = MaximumLikelihood.STOP;

  public Specification copy() {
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

  public boolean declares(String name) {
    return parameters.containsKey(name)
        || definitions.containsKey(name)
        || randomTerms.contains(name);
  }

  public List<Coefficient> free() {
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

  public NormalDraws integration() {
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

  public String title() {
    if (!indicators.isEmpty()) {
      return "Logit with a latent variable";
    }
    if (randomTerms.isEmpty()) {
      return nests.isEmpty() ? "Multinomial logit" : "Nested logit";
    }
    return nests.isEmpty() ? "Mixed logit" : "Mixed nested logit";
  }
}
