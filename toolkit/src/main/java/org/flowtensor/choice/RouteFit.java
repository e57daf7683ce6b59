package org.flowtensor.choice;

import java.util.Map;
import org.flowtensor.choice.internal.likelihood.MaximumLikelihood;
import org.flowtensor.choice.internal.model.Coefficient;
import org.flowtensor.internal.display.Card;
import org.flowtensor.optimize.internal.Run;

/** A {@link RecursiveLogit} fitted to routes. Check {@link #converged()}. Immutable. */
public final class RouteFit extends LikelihoodFit {
  private final RecursiveLogit model;
  private final double travellers;

  RouteFit(
      RecursiveLogit model,
      Map<String, Coefficient> coefficients,
      MaximumLikelihood.Peak peak,
      double[][] scores,
      double travellers) {
    super(coefficients, peak, scores, travellers);
    this.model = model;
    this.travellers = travellers;
  }

  /** The model with every coefficient fixed at its estimate. */
  public RecursiveLogit model() {
    return model.with(fixed());
  }

  @Override
  protected Card card(Run finished) {
    return summary(
        finished
            .card("Recursive logit")
            .row("travellers", travellers)
            .row("log-likelihood", logLikelihood()));
  }
}
