package org.flowtensor.decompose.internal;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import org.flowtensor.decompose.Decomposition;
import org.flowtensor.internal.display.Card;
import org.flowtensor.internal.display.Text;
import org.flowtensor.optimize.internal.AbstractSolution;
import org.flowtensor.optimize.internal.Run;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.internal.Shape;

/** What all models share. */
public abstract class FittedModel extends AbstractSolution implements Decomposition {
  private final FitReport report;
  final Shape shape;

  FittedModel(FitReport report, List<Axis> axes) {
    super(report.run());
    this.report = report;
    this.shape = new Shape(axes);
  }

  public final FitReport report() {
    return report;
  }

  @Override
  public final String method() {
    return report.method();
  }

  @Override
  public final List<Axis> axes() {
    return shape.axes();
  }

  @Override
  public final double relativeError() {
    return report.relativeError();
  }

  @Override
  public final List<String> warnings() {
    return List.copyOf(report.warnings());
  }

  /** Ranks as a list for people. */
  public static String listed(int... ranks) {
    return Arrays.stream(ranks).mapToObj(Integer::toString).collect(Collectors.joining(", "));
  }

  @Override
  protected Card card(Run finished) {
    return finished
        .card(method() + " of " + shape)
        .row(ranks().length == 1 ? "rank" : "ranks", listed(ranks()))
        .row("relative error", relativeError())
        .row(
            "numbers held",
            Text.number((double) parameterCount())
                + " ("
                + Text.percent(parameterCount() / shape.cells())
                + " of the cells)")
        .warnings(warnings());
  }
}
