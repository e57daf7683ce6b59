package org.flowtensor.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import jdk.jshell.JShell;
import jdk.jshell.Snippet;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;
import org.flowtensor.assign.Assignment;
import org.flowtensor.assign.Equilibrium;
import org.flowtensor.experiment.Sweep;
import org.flowtensor.experiment.Trial;
import org.flowtensor.network.Links;
import org.flowtensor.network.PerformanceFunction;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.SyntheticCity;
import org.flowtensor.network.UserClass;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import tech.tablesaw.api.Table;

/** A real standalone master with two worker processes, all on the loopback address. */
class SparkSweepTest {
  private static final String LOOPBACK = "127.0.0.1";
  private static final String CLASS_PATH = System.getProperty("java.class.path");

  @TempDir Path home;
  private final List<Process> daemons = new ArrayList<>();

  private void start(String... arguments) throws IOException {
    List<String> command =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx256m",
                "-XX:TieredStopAtLevel=1",
                "-Dspark.master.rest.enabled=false",
                "-cp",
                CLASS_PATH));
    command.addAll(List.of(arguments));
    command.addAll(List.of("--host", LOOPBACK, "--webui-port", "0"));
    var builder =
        new ProcessBuilder(command)
            .redirectErrorStream(true)
            .redirectOutput(home.resolve(daemons.size() + ".log").toFile());
    builder
        .environment()
        .putAll(Map.of("SPARK_HOME", home.toString(), "SPARK_SCALA_VERSION", "2.13"));
    daemons.add(builder.start());
  }

  private JavaSparkContext cluster() throws IOException, InterruptedException {
    Files.createDirectories(home.resolve("jars"));
    int port;
    try (var free = new ServerSocket(0, 1, InetAddress.getByName(LOOPBACK))) {
      port = free.getLocalPort();
    }
    String master = "spark://" + LOOPBACK + ":" + port;
    start("org.apache.spark.deploy.master.Master", "--port", Integer.toString(port));
    await(() -> !daemons.get(0).isAlive() || log(0).contains("elected leader"));
    for (int worker = 1; worker <= 2; worker++) {
      start(
          "org.apache.spark.deploy.worker.Worker",
          master,
          "--cores",
          "1",
          "--memory",
          "600m",
          "--work-dir",
          home.resolve("work" + worker).toString());
    }
    return new JavaSparkContext(
        new SparkConf()
            .setAppName("sweep")
            .setMaster(master)
            .set("spark.driver.host", LOOPBACK)
            .set("spark.ui.enabled", "false")
            .set("spark.log.level", "OFF")
            .set("spark.cores.max", "2")
            .set("spark.executor.memory", "512m")
            .set("spark.executor.extraJavaOptions", "-XX:TieredStopAtLevel=1")
            .set("spark.executor.extraClassPath", CLASS_PATH));
  }

  private String log(int daemon) throws IOException {
    return Files.readString(home.resolve(daemon + ".log"));
  }

  private interface Condition {
    boolean holds() throws IOException;
  }

  private static void await(Condition condition) throws IOException, InterruptedException {
    while (!condition.holds()) {
      Thread.sleep(50);
    }
  }

  private static void kill(Process daemon) {
    List<ProcessHandle> executors = daemon.descendants().toList();
    daemon.destroyForcibly();
    executors.forEach(ProcessHandle::destroyForcibly);
    daemon.onExit().join();
  }

  @AfterEach
  void stop() {
    daemons.forEach(SparkSweepTest::kill);
  }

  private static Map<String, ?> solve(Scenario city, Trial trial) {
    Equilibrium ue =
        Assignment.of(
                city.scaleDemand(trial.number("demand"))
                    .withToll(Links.type("bridge"), trial.number("toll")))
            .solve();
    return Map.of("run", ue, "objective", ue.objective(), "total_time", ue.totalTime());
  }

  /**
   * Signs in under its worker's process id, and holds its task until one of the workers is dead.
   */
  private static void waitForTheKill(Path gate) {
    try {
      Files.write(
          gate.resolve(Long.toString(ProcessHandle.current().parent().orElseThrow().pid())),
          new byte[0]);
      await(() -> Files.exists(gate.resolve("killed")));
    } catch (IOException | InterruptedException e) {
      throw new IllegalStateException(e);
    }
  }

  /**
   * The cells run in JShell, as a kernel's do, and reach this JVM's objects through its properties.
   */
  private static void aSweepFromCells(JavaSparkContext spark) {
    System.getProperties().put("test.spark", spark);
    try (JShell shell = JShell.builder().executionEngine("local").build()) {
      shell.addToClasspath(CLASS_PATH);
      for (String cell :
          List.of(
              "import java.util.*;",
              "import org.flowtensor.experiment.*;",
              "var spark = (org.apache.spark.api.java.JavaSparkContext)"
                  + " System.getProperties().remove(\"test.spark\");",
              "var city = org.flowtensor.network.SyntheticCity.ofSize(8).generate();",
              "double factor = 3;",
              "record Rule(double add) implements java.io.Serializable {}",
              "var rule = new Rule(0.5);",
              "double scaled(double x) { return factor * x + rule.add(); }",
              "var table = org.flowtensor.spark.SparkSweep.of(Sweep.over(\"k\", 1, 2),"
                  + " spark).run(city, (own, trial) -> Map.of(\"y\","
                  + " scaled(trial.number(\"k\"))));")) {
        assertThat(shell.eval(cell))
            .allSatisfy(
                event -> {
                  assertThat(event.status()).as(cell).isEqualTo(Snippet.Status.VALID);
                  assertThat(event.exception()).isNull();
                });
      }
      assertThat(shell.eval("table.printAll()").get(0).value()).contains("3.5", "6.5");
    } finally {
      System.getProperties().remove("test.spark");
    }
  }

  @Test
  @Timeout(300)
  void theTableIsTheSameThoughAWorkerDiesInMidRun() throws Exception {
    Scenario plain =
        SyntheticCity.ofSize(8)
            .generate()
            .edit(Links.type("arterial"), link -> link.function(PerformanceFunction.conical(4)));
    Scenario city =
        plain
            .withClasses(
                plain.classes().get(0),
                UserClass.of("truck", plain.demand().scale(0.05))
                    .carUnits(2)
                    .valueOfTime(20)
                    .extraToll(link -> -link.toll())
                    .barredFrom(Links.named("Bridge 1")))
            .withoutUTurns()
            .addNotes(List.of("Warning: a doubt."));
    Sweep sweep = Sweep.over("demand", 0.5, 1, -1).and("toll", 0, 1, 2);
    String gate = Files.createDirectory(home.resolve("gate")).toString();
    Table table;
    try (JavaSparkContext spark = cluster()) {
      var remote =
          CompletableFuture.supplyAsync(
              () ->
                  SparkSweep.of(sweep, spark)
                      .run(
                          city,
                          (scenario, trial) -> {
                            if (trial.number("demand") == 1) {
                              waitForTheKill(Path.of(gate));
                            }
                            return solve(scenario, trial);
                          }));
      await(
          () ->
              remote.isDone()
                  || daemons.stream()
                      .skip(1)
                      .allMatch(
                          worker -> Files.exists(Path.of(gate, Long.toString(worker.pid())))));
      assertThat(remote).isNotDone();
      kill(daemons.get(1));
      Files.createFile(Path.of(gate, "killed"));
      table = remote.get();
      assertThatThrownBy(
              () -> SparkSweep.of(sweep, spark).run(city, (ignored, trial) -> solve(city, trial)))
          .hasMessageContaining("holds on to a org.flowtensor.network.Scenario");
      aSweepFromCells(spark);
      assertThat(
              SparkSweep.of(Sweep.over("k", 1), spark)
                  .run(
                      city,
                      (scenario, trial) -> {
                        throw new Error("Spark gives up on this.");
                      })
                  .stringColumn("error")
                  .get(0))
          .contains("SparkException");
    }
    assertThat(table.stringColumn("status").countOccurrences("done")).isEqualTo(6);
    assertThat(table.removeColumns("seconds").printAll())
        .isEqualTo(sweep.run(trial -> solve(city, trial)).removeColumns("seconds").printAll());
  }
}
