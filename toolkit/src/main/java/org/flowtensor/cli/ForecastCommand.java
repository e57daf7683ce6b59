package org.flowtensor.cli;

import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.Callable;
import org.flowtensor.InputException;
import org.flowtensor.decompose.PredictedTensor;
import org.flowtensor.decompose.TensorForecast;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.Workers;
import org.flowtensor.io.TensorFiles;
import org.flowtensor.tensor.Tensor;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code ftt forecast}. */
@Command(
    name = "forecast",
    description = "Forecasts the next steps of a tensor.",
    sortOptions = false)
final class ForecastCommand implements Callable<Integer> {
  @Option(
      names = "--time",
      required = true,
      split = ",",
      paramLabel = "AXIS",
      description = "The axes of time, the slowest first.")
  String[] time = {};

  @Option(
      names = "--season",
      required = true,
      split = ",",
      paramLabel = "S",
      description = "The steps after which the pattern repeats, such as 24,168.")
  int[] seasons = {};

  @Option(
      names = "--steps",
      required = true,
      paramLabel = "N",
      description = "The steps to forecast.")
  int steps;

  @Option(
      names = "--out",
      required = true,
      paramLabel = "F",
      description = "Where to write: a .npy, .npz, .mat, .tns or .csv file.")
  Path out = Path.of("");

  @Mixin TensorOptions options = new TensorOptions();
  @Mixin Reporter reporter = new Reporter();

  @Override
  public Integer call() {
    options.checkOutput(out, ".npy", ".npz", ".mat", ".tns", ".tns.gz", ".csv");
    if (options.tolerance != null || options.maxIterations != null) {
      throw new InputException(
          "A forecast does not iterate; leave out --tolerance and --max-iterations.");
    }
    Tensor tensor = options.read();
    PredictedTensor result =
        Workers.within(
            Checks.atLeast("threads", options.threads, 1),
            Double.POSITIVE_INFINITY,
            TensorForecast.of(tensor, time).seasons(seasons).steps(steps)::predict);
    TensorFiles.write(result.toTensor(), out);
    tensor.notes().forEach(reporter::say);
    reporter.say("Wrote " + out);
    reporter.say(result);
    reporter.printJson(
        Map.of(
            "back_test_rmse",
            result.backTest().doubleColumn("rmse").getDouble(0),
            "warnings",
            result.warnings()));
    return 0;
  }
}
