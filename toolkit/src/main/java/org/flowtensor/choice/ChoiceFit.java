package org.flowtensor.choice;

import java.util.List;
import java.util.Locale;
import org.flowtensor.choice.internal.likelihood.MaximumLikelihood;
import org.flowtensor.choice.internal.model.Specification;
import org.flowtensor.internal.display.Card;
import org.flowtensor.internal.display.Text;
import org.flowtensor.optimize.internal.Run;

/** A {@link ChoiceModel} fitted to choices. Check {@link #converged()}. Immutable. */
public final class ChoiceFit extends LikelihoodFit {
  private final Specification model;
  private final Choices choices;
  private final Facts facts;

  record Facts(
      int choices,
      int people,
      double nullLogLikelihood,
      double choiceLogLikelihood,
      List<String> warnings,
      List<String> notes) {}

  ChoiceFit(
      Specification model,
      Choices choices,
      MaximumLikelihood.Peak peak,
      double[][] scores,
      Facts facts) {
    super(model.parameters, peak, scores, facts.choices);
    this.model = model;
    this.choices = choices;
    this.facts = facts;
  }

  /** The number of choices fitted. */
  public int observations() {
    return facts.choices;
  }

  /** The log-likelihood of equal shares among the available alternatives. */
  public double nullLogLikelihood() {
    return facts.nullLogLikelihood;
  }

  /** McFadden's {@code 1 − LL / LL₀}. It is of the choices alone, without any indicators. */
  public double rhoSquared() {
    return 1 - facts.choiceLogLikelihood / facts.nullLogLikelihood;
  }

  /** The model with every parameter fixed at its estimate. */
  public ChoiceModel model() {
    Specification fitted = model.copy();
    fitted.parameters = fixed();
    return new ChoiceModel(fitted);
  }

  /**
   * The probabilities, shares and elasticities at the estimates, for the choices that were fitted.
   */
  public ChoicePrediction predict() {
    return predict(choices);
  }

  /**
   * The probabilities, shares and elasticities at the estimates, for other choices, such as those
   * after a change of fare.
   */
  public ChoicePrediction predict(Choices others) {
    return model().predict(others);
  }

  @Override
  protected Card card(Run finished) {
    Card card = finished.card(model.title()).row("choices", facts.choices);
    if (facts.people < facts.choices) {
      card.row("people", facts.people);
    }
    card.row("log-likelihood", String.format(Locale.ROOT, "%,.3f", logLikelihood()));
    if (!model.indicators.isEmpty()) {
      card.row("of the choices alone", facts.choiceLogLikelihood);
    }
    return summary(
            card.row("at equal shares", nullLogLikelihood())
                .row("ρ²", Text.rounded(rhoSquared(), 4)))
        .warnings(facts.warnings)
        .notes(facts.notes);
  }
}
