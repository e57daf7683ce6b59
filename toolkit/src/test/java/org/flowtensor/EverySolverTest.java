package org.flowtensor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.flowtensor.dynamic.QueueFit;
import org.flowtensor.internal.Workers;
import org.flowtensor.optimize.Progress;
import org.flowtensor.optimize.ProgressListener;
import org.flowtensor.optimize.Solution;
import org.flowtensor.optimize.StopReason;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import tech.tablesaw.api.Table;

/** The contract of every public solver. {@link SizesTest} holds its last clause. */
class EverySolverTest {
  static Stream<EverySolver> solvers() {
    return EverySolver.all();
  }

  private static Object with(Object builder, String setting, Class<?> type, Object value) {
    try {
      return builder.getClass().getMethod(setting, type).invoke(builder, value);
    } catch (ReflectiveOperationException e) {
      throw new AssertionError(builder.getClass() + " has no usable " + setting, e);
    }
  }

  private static boolean converged(Object result) {
    if (result instanceof Table table) {
      return table.stringColumn("status").asList().stream()
          .allMatch(List.of("done", "converged")::contains);
    }
    return result instanceof QueueFit fit ? fit.converged() : ((Solution) result).converged();
  }

  private static String bits(Object result) {
    Table table =
        result instanceof Table own
            ? own
            : result instanceof QueueFit fit ? fit.table() : ((Solution) result).trace();
    return table.columns().stream()
        .filter(column -> !column.name().equals("seconds"))
        .map(column -> column.asList().toString())
        .collect(Collectors.joining());
  }

  @ParameterizedTest
  @MethodSource("solvers")
  void keepsTheContract(EverySolver solver) {
    List<Progress> heard = new CopyOnWriteArrayList<>();
    Object one =
        solver
            .run()
            .apply(
                with(
                    with(solver.builder(), "threads", int.class, 1),
                    "progress",
                    ProgressListener.class,
                    (ProgressListener) heard::add));
    assertThat(converged(one)).as("%s", one).isTrue();
    solver.check().accept(one);
    assertThat(heard.get(heard.size() - 1).fraction()).as("the last report").isEqualTo(1);
    assertThat(bits(solver.run().apply(with(solver.builder(), "threads", int.class, 3))))
        .isEqualTo(bits(one));

    Object hurried =
        solver
            .run()
            .apply(with(solver.builder(), "timeLimit", Duration.class, Duration.ofNanos(1)));
    if (converged(hurried)) {
      assertThat(((Solution) hurried).iterations())
          .as("only a start that is the answer can converge in no time")
          .isLessThanOrEqualTo(1);
      solver.check().accept(hurried);
    } else if (hurried instanceof Solution solution) {
      assertThat(solution.stopReason()).isEqualTo(StopReason.TIME_LIMIT);
    }

    Thread caller = Thread.currentThread();
    Object interrupted =
        with(
            solver.builder(),
            "progress",
            ProgressListener.class,
            (ProgressListener) progress -> caller.interrupt());
    try {
      assertThatThrownBy(() -> solver.run().apply(with(interrupted, "threads", int.class, 1)))
          .isInstanceOf(CancellationException.class);
    } finally {
      assertThat(Thread.interrupted()).isTrue();
    }
  }

  @Test
  void theCalibrationOfQueuesKeepsItToo() {
    keepsTheContract(EverySolver.queues());
  }

  @Test
  void anInterruptReachesTheThreadsThatWorkForTheCaller() {
    Thread caller = Thread.currentThread();
    var begun = new CountDownLatch(2);
    var deaf = new AtomicBoolean();
    try {
      assertThatThrownBy(
              () ->
                  Workers.forEach(
                      2,
                      2,
                      (worker, task) -> {
                        begun.countDown();
                        for (long end = System.nanoTime() + 60_000_000_000L;
                            System.nanoTime() < end;
                            Workers.checkInterrupt()) {
                          if (worker == 0 && begun.getCount() == 0) {
                            caller.interrupt();
                          }
                        }
                        deaf.set(true);
                      }))
          .isInstanceOf(CancellationException.class);
      assertThat(deaf).isFalse();
    } finally {
      assertThat(Thread.interrupted()).isTrue();
    }
  }

  @Test
  void noSolverIsLeftOut() {
    List<String> found =
        new ClassFileImporter()
                .withImportOption(place -> !place.contains("test-classes"))
                .importPackages("org.flowtensor")
                .stream()
                .filter(
                    type ->
                        !type.getPackageName().contains("internal")
                            && type.getModifiers().contains(JavaModifier.PUBLIC)
                            && !type.isInterface())
                .filter(
                    type ->
                        type.getMethods().stream()
                            .anyMatch(
                                method ->
                                    method.getName().matches("solve|fit")
                                        && method
                                            .getModifiers()
                                            .equals(Set.of(JavaModifier.PUBLIC))))
                .map(JavaClass::getSimpleName)
                .toList();
    assertThat(Stream.concat(solvers().map(EverySolver::toString), Stream.of("QueueCalibration")))
        .containsAll(found);
  }
}
