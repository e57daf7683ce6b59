package org.flowtensor.decompose.internal.fitting;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import org.flowtensor.internal.Journal;
import org.flowtensor.internal.Vectors;
import org.flowtensor.internal.Workers;
import org.flowtensor.linalg.internal.Dense;
import org.flowtensor.optimize.Progress;
import org.flowtensor.optimize.ProgressListener;
import org.flowtensor.optimize.StopReason;
import org.flowtensor.optimize.internal.Monitor;
import org.flowtensor.optimize.internal.Run;
import org.flowtensor.optimize.internal.StopRule;
import org.jspecify.annotations.Nullable;

/**
 * Runs a {@link AlternatingMethod} from several starts.
 *
 * <p>Each sweep starts from a point extrapolated along the last sweep's step; if that does not
 * lower the loss, a plain sweep is made instead (Ang, Cohen, Gillis and Hien 2021). A run stops
 * when the loss has fallen by no more than the tolerance in each of the last few sweeps. Rival
 * starts, and sweeps on a sketch or in single precision, stop at a looser tolerance; the best goes
 * on in double precision.
 */
public final class MultiStart {
  private static final double LOOSE = 1e-5;
  private static final int PLAIN_AT_FIRST = 5;
  private static final int MOST_SWEEPS_OF_A_RIVAL = 200;
  private static final int CALM_SWEEPS = 3;

  private final String task;
  private final String lossName;
  private final Settings settings;
  private final long begun = System.nanoTime();
  private int stage;
  private boolean staged;
  private boolean outOfTime;

  /**
   * The best model, and the record of the start that led to it. The seconds are those of all
   * starts.
   */
  public record Outcome(double[][] blocks, double loss, Run run) {}

  public MultiStart(String task, String lossName, Settings settings) {
    this.task = task;
    this.lossName = lossName;
    this.settings = settings;
  }

  public Outcome run(Function<Dense, AlternatingMethod> method) {
    try (Dense exact = Dense.inDouble(settings.threads())) {
      return run(exact, null, method);
    }
  }

  /** {@code rough}, if given, stands in for the method until the looser tolerance is met. */
  public Outcome run(
      Dense exact, @Nullable AlternatingMethod rough, Function<Dense, AlternatingMethod> method) {
    StopRule rule = settings.rule();
    var random = new SplittableRandom(Journal.seed("starts of a decomposition", settings.seed()));
    try (Dense rounded = Dense.inSingle(settings.threads())) {
      AlternatingMethod last = method.apply(exact);
      AlternatingMethod first =
          rough != null ? rough : settings.single() ? method.apply(rounded) : last;
      var best = new Attempt(first.start(random));
      staged = settings.starts() > 1 || settings.single() || rough != null;
      if (staged) {
        double loose = Math.max(LOOSE, rule.target());
        // One sweep is held back, so that the last is in double precision.
        int sweeps = Math.min(MOST_SWEEPS_OF_A_RIVAL, Math.max(0, rule.maxIterations() - 1));
        best.advance(first, loose, sweeps);
        for (int start = 1; start < settings.starts() && seconds() < rule.maxSeconds(); start++) {
          var rival = new Attempt(first.start(random));
          rival.advance(first, loose, sweeps);
          best = rival.loss < best.loss ? rival : best;
        }
      }
      StopReason reason = best.advance(last, rule.target(), rule.maxIterations());
      return new Outcome(
          best.blocks,
          best.loss,
          new Run(reason, seconds(), List.of("change", lossName), List.copyOf(best.rows)));
    } finally {
      rule.listener().report(new Progress(task, "", 1, seconds()));
    }
  }

  /**
   * For a method that needs no iteration: reports one of its parts, and says whether there is time
   * for it.
   */
  public boolean begins(int part, int parts) {
    settings
        .rule()
        .listener()
        .report(
            new Progress(
                task, "part " + (part + 1) + " of " + parts, (double) part / parts, seconds()));
    Workers.checkInterrupt();
    outOfTime = seconds() >= settings.rule().maxSeconds();
    return !outOfTime;
  }

  /** The record of such a method. */
  public Run direct(double error) {
    double seconds = seconds();
    settings.rule().listener().report(new Progress(task, "", 1, seconds));
    return new Run(
        outOfTime ? StopReason.TIME_LIMIT : StopReason.CONVERGED,
        seconds,
        List.of("change", lossName),
        List.of(new double[] {0, error, seconds}));
  }

  private double seconds() {
    return (System.nanoTime() - begun) * 1e-9;
  }

  /** Reports a stage's progress as a part of the whole. */
  private ProgressListener nextStage() {
    int own = stage++;
    double stages = staged ? settings.starts() + 1 : 1;
    String prefix =
        own < settings.starts() && settings.starts() > 1
            ? "start " + (own + 1) + " of " + settings.starts() + ", "
            : "";
    return progress ->
        settings
            .rule()
            .listener()
            .report(
                new Progress(
                    task,
                    prefix + progress.detail(),
                    Math.min(0.99, (own + progress.fraction()) / stages),
                    seconds()));
  }

  /** One start, and how far it has come. */
  private final class Attempt {
    private final List<double[]> rows = new ArrayList<>();
    private double[][] blocks;
    private double[][] before;
    private double loss;
    private double step = 0.5;

    Attempt(double[][] start) {
      blocks = start;
      before = start;
    }

    StopReason advance(AlternatingMethod sweeper, double target, int maxSweeps) {
      double offset = seconds();
      int made = Math.max(0, rows.size() - 1);
      var rule =
          new StopRule(
              target,
              maxSweeps - made,
              Math.max(Double.MIN_NORMAL, settings.rule().maxSeconds() - offset),
              nextStage());
      loss = sweeper.loss(blocks);
      double[] falls = Vectors.filled(settings.plain() ? 1 : CALM_SWEEPS, loss);
      try (var monitor = new Monitor(task, rule, "change", lossName)) {
        for (int sweep = 0;
            monitor.proceed(Math.min(loss, Vectors.largest(falls)), loss);
            sweep++) {
          double earlier = loss;
          sweep(sweeper, made + sweep);
          falls[sweep % falls.length] = Math.max(0, earlier - loss);
        }
        Run run = monitor.run();
        run.rows().stream()
            .skip(rows.isEmpty() ? 0 : 1)
            .forEach(row -> rows.add(new double[] {change(row[1]), row[1], offset + row[2]}));
        return run.reason();
      }
    }

    /**
     * For the trace: the greatest fall in the last few sweeps that were really made, of whatever
     * stage.
     */
    private double change(double now) {
      double most = rows.isEmpty() ? now : 0;
      double later = now;
      for (int back = 1;
          back <= Math.min(rows.size(), settings.plain() ? 1 : CALM_SWEEPS);
          back++) {
        double earlier = rows.get(rows.size() - back)[1];
        most = Math.max(most, earlier - later);
        later = earlier;
      }
      return Math.min(now, most);
    }

    private void sweep(AlternatingMethod sweeper, int made) {
      double[][] now = blocks;
      double[][] last = before;
      before = now;
      blocks = new double[now.length][];
      if (!settings.plain() && made >= PLAIN_AT_FIRST) {
        Arrays.setAll(
            blocks,
            n -> Vectors.of(now[n].length, i -> sweeper.ahead(now[n][i], last[n][i], step)));
        double reached = sweeper.sweep(blocks);
        if (reached < loss) {
          loss = reached;
          step = Math.min(1, 1.1 * step);
          return;
        }
        step = Math.max(0.1, step / 2);
      }
      Arrays.setAll(blocks, n -> now[n].clone());
      loss = sweeper.sweep(blocks);
    }
  }
}
