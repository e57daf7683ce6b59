package org.flowtensor.choice.internal.model;

import java.util.List;
import org.flowtensor.choice.internal.likelihood.RowSum;
import org.flowtensor.internal.formula.Program;
import org.flowtensor.internal.formula.Term;

/** A fixed model's probabilities and log-sum in each case, with their slopes by some columns. */
public final class Response {
  private final Specification model;
  private final Sample sample;
  private final ModelTerms terms;
  private final int columns;

  /** The slopes are by a column's value; or, if {@code relative}, by its logarithm. */
  public Response(Specification model, Sample sample, List<String> columns, boolean relative) {
    this.model = model;
    this.sample = sample;
    this.columns = columns.size();
    terms = new ModelTerms(model, sample, columns, relative);
  }

  public RowSum.Result probability(int alternative) {
    return of(terms.probability(alternative));
  }

  public RowSum.Result logSum() {
    return of(terms.logSum);
  }

  private RowSum.Result of(Term term) {
    RowSum.Result result =
        new RowSum(
                new Program(terms.terms, term, columns),
                model.integration(),
                RowSum.Scale.PLAIN,
                sample.firstCase,
                sample.weights,
                model.threads)
            .byUnit(new double[columns], columns > 0 ? 1 : 0);
    for (int n = 0; n < sample.size(); n++) {
      double all = result.values()[n];
      for (double[] slope : result.slopes()) {
        all += slope[n];
      }
      if (!Double.isFinite(all)) {
        throw sample.cases.error(
            n,
            "a utility or its slope is not finite. Check what the formulas divide by, or take the"
                + " logarithm of.");
      }
    }
    return result;
  }
}
