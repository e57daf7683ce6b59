package org.flowtensor.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.gson.Gson;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.File;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.flowtensor.Cases;
import org.flowtensor.ChildJvm;
import org.flowtensor.Tensors;
import org.flowtensor.assign.Assignment;
import org.flowtensor.io.Datasets;
import org.flowtensor.io.TensorFiles;
import org.flowtensor.optimize.Progress;
import org.flowtensor.tensor.Tensor;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tech.tablesaw.api.Table;

class CommandTest {
  @TempDir Path folder;
  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();

  private int ftt(Object... arguments) {
    return Main.run(
        new PrintWriter(out, true),
        new PrintWriter(err, true),
        Stream.of(arguments).map(String::valueOf).toArray(String[]::new));
  }

  private JsonObject json() {
    return JsonParser.parseString(out.toString()).getAsJsonObject();
  }

  @Test
  void assignPrintsOneJsonObjectAndWritesTheLinks() throws IOException {
    Path demand =
        Files.writeString(
            folder.resolve("trips.csv"), "o_zone_id,d_zone_id,volume\n1,3,5000\n3,1,7\n");
    assertThat(ftt("assign", "paper-example", "--demand", demand, "--json", "--out", folder))
        .isZero();
    assertThat(json().keySet())
        .contains("converged", "iterations", "solve_seconds", "objective", "gap");
    assertThat(json().get("total_time").getAsDouble())
        .isCloseTo(5000 * (15 + 12 + 6 * Math.pow(50 / 76.0, 4)), within(1e-6));
    assertThat(json().get("trips").getAsDouble()).isEqualTo(5007);
    assertThat(json().get("unassigned_trips").getAsDouble()).isEqualTo(7);
    assertThat(err.toString()).contains("have no path");
    assertThat(Files.readAllLines(folder.resolve("link_performance.csv"))).hasSize(9);
  }

  @Test
  void aRunThatFallsShortExitsWithThreeAndStillWrites() {
    assertThat(ftt("assign", "synthetic-city", "--max-iterations", 1, "--json", "--out", folder))
        .isEqualTo(3);
    assertThat(json().get("converged").getAsBoolean()).isFalse();
    assertThat(folder.resolve("link_performance.csv")).exists();
  }

  @ParameterizedTest
  @CsvSource({
    "assign nowhere, no data set 'nowhere'",
    "assign no/where, no such file",
    "assign paper-example --gap=-1, gap is -1",
    "assign paper-example --gap NaN, gap is NaN",
    "assign paper-example --gap x, --gap",
    "assign paper-example --toll-weight=-2, toll weight",
    "assign swissmetro, not a scenario",
    "assign, SCENARIO",
    "rotate paper-example --participation 1.5, participation is 1.5",
    "rotate paper-example --participation 0.5 --groups 0, --groups is 0",
    "rotate paper-example --participation 0.5 --guidance best, Known: blend",
    "rotate paper-example --participation 0.5 --max-loss 0.1, needs leader",
    "decompose sioux-falls --method cp --rank 2, not a tensor",
    "decompose x.npy --method pca --rank 2, Known: cp",
    "decompose x.npy --method cp --rank 2, no such file",
    "decompose x.npy --method cp --rank 2 --out m.txt, must end in .npz",
    "asign, asign",
    "data fetch nothing, no data set",
    "run no.jsh, no such file"
  })
  void badInputGetsOneLineAndExitCodeTwo(String command, String message) {
    assertThat(ftt((Object[]) command.split(" "))).isEqualTo(2);
    assertThat(out.toString()).isEmpty();
    assertThat(err.toString()).contains(message).hasLineCount(1);
  }

  @Test
  void dataListsTheCatalog() {
    assertThat(ftt("data", "--json")).isZero();
    assertThat(json().getAsJsonArray("datasets")).hasSize(Datasets.names().size());
  }

  @Test
  void aScriptHasTheKernelsImportsAndStopsAtItsFirstError() throws IOException {
    Path result = folder.resolve("t.txt");
    Path script =
        Files.writeString(
            folder.resolve("a.jsh"),
            "var ue = Assignment.of(Datasets.scenario(\"paper-example\"))\n"
                + "  .solve();\n"
                + "ue // a card\n\n"
                + "Files.writeString(Path.of("
                + new Gson().toJson(result.toString())
                + "), \"\" + ue.assignedTrips());\n// next\nue.linkFlow(Links.id(\"z\"))\n");
    assertThat(ftt("run", script)).isEqualTo(2);
    assertThat(result).hasContent("9000.0");
    assertThat(err.toString()).contains("a.jsh, line 7: There is no link with id 'z'");
  }

  @Test
  void theTerminalBarRedrawsOneLineAndWipesIt() {
    var bar = new TerminalProgress(new PrintWriter(out));
    bar.report(new Progress("Task", "half", 0.5, 1));
    bar.report(new Progress("Task", "done", 1, 2));
    assertThat(out.toString()).isEqualTo("\r\033[K[##########----------] Task: half\r\033[K");
  }

  @Test
  void sensitivityAddsTwoColumns() throws IOException {
    assertThat(ftt("assign", "paper-example", "--sensitivity", "--out", folder)).isZero();
    Table links = Table.read().csv(folder.resolve("link_performance.csv").toFile());
    // Link a carries 5,000 whatever its capacity or toll, so its slope is -x t0 alpha beta / c.
    assertThat(links.numberColumn("d_total_time_d_capacity").getDouble(0))
        .isCloseTo(-12, within(1e-9));
    assertThat(links.numberColumn("d_total_time_d_toll").getDouble(0)).isZero();
  }

  @Test
  void estimateWritesADemandThatReadsBack() throws IOException {
    Path counts =
        Files.writeString(
            folder.resolve("counts.csv"), "from_node_id,to_node_id,count\n1,5,6000\n");
    assertThat(ftt("estimate", "paper-example", "--counts", counts, "--out", folder, "--json"))
        .isZero();
    assertThat(json().get("count_rmse_before").getAsDouble()).isCloseTo(1000, within(1e-9));
    double flow =
        Assignment.of(Datasets.scenario("paper-example", folder.resolve("demand.csv")))
            .solve()
            .linkFlow()[0];
    assertThat(json().get("count_rmse_after").getAsDouble())
        .isCloseTo(Math.abs(6000 - flow), within(1e-6))
        .isLessThan(10);
    assertThat(
            ftt(
                "estimate",
                "paper-example",
                "--counts",
                counts,
                "--demand",
                folder.resolve("demand.csv"),
                "--out",
                folder))
        .isEqualTo(2);
    assertThat(err.toString()).contains("is an input");
    assertThat(
            ftt(
                "estimate",
                "paper-example",
                "--counts",
                Files.writeString(counts, "from_node_id,to_node_id,count\n1,5,1\n5,1,2\n"),
                "--out",
                folder))
        .isEqualTo(2);
    assertThat(err.toString())
        .contains("counts.csv, line 3: There is no link from node 5 to node 1");
  }

  @ParameterizedTest
  @CsvSource({"cp, 3", "ncp, 3", "tucker, 2", "tt, '2,2'", "tr, '1,2,2'"})
  void decomposeSavesAModelWhoseErrorItReports(String method, String rank) {
    Tensor data = Tensors.noisy(Tensors.planted(1, 2, 6, 5, 7).toTensor(), 0.05, 1);
    TensorFiles.write(data, folder.resolve("x.npy"));
    Path saved = folder.resolve("model.npz");
    assertThat(
            ftt(
                "decompose",
                folder.resolve("x.npy"),
                "--method",
                method,
                "--rank",
                rank,
                "--out",
                saved,
                "--json"))
        .isZero();
    double error = data.minus(TensorFiles.readModel(saved).toTensor()).norm() / data.norm();
    assertThat(json().get("relative_error").getAsDouble())
        .isCloseTo(error, within(1e-12))
        .isLessThan(0.05);
  }

  @Test
  void completeFillsOnlyTheGapsAndKeepsItsInput() {
    Tensor truth = Tensors.planted(2, 1, 12, 10, 11).toTensor();
    Tensor gappy = truth.hideAtRandom(0.2, 1);
    Path input = folder.resolve("x.npy");
    TensorFiles.write(gappy, input);
    assertThat(ftt("complete", input, "--out", folder.resolve("y.npy"), "--json")).isZero();
    assertThat(json().get("filled_cells").getAsInt()).isEqualTo(gappy.missingCount());
    Tensor filled = TensorFiles.read(folder.resolve("y.npy"));
    assertThat(filled.minus(gappy).norm()).isZero();
    assertThat(filled.minus(truth).norm() / truth.norm()).isLessThan(1e-2);
    assertThat(ftt("complete", input, "--out", input)).isEqualTo(2);
  }

  @Test
  void forecastsTheNextSteps() {
    Path input = folder.resolve("days.npy");
    Path next = folder.resolve("next.npy");
    TensorFiles.write(
        Tensor.builder()
            .axis("day", 5)
            .axis("sensor", 2)
            .axis("slot", 4)
            .build(i -> 10 * i[1] + i[2]),
        input);
    assertThat(
            ftt(
                "forecast",
                input,
                "--time",
                "axis_0,axis_2",
                "--season",
                "4",
                "--steps",
                "3",
                "--out",
                next))
        .isZero();
    assertThat(TensorFiles.read(next).values())
        .containsExactly(new double[] {0, 1, 2, 10, 11, 12}, within(1e-9));
  }

  @Test
  void rotateReportsTheThreeTotalsAndTheLosers() {
    assertThat(
            ftt(
                "rotate",
                Cases.available("sioux-falls"),
                "--participation",
                1,
                "--groups",
                4,
                "--json",
                "--out",
                folder))
        .isZero();
    assertThat(json().get("total_time").getAsDouble()).isCloseTo(7378115.82, within(0.01));
    assertThat(json().get("ue_total_time").getAsDouble()).isCloseTo(7480225.34, within(0.01));
    assertThat(json().get("so_total_time").getAsDouble()).isCloseTo(7194256.05, within(0.01));
    assertThat(json().get("trips_worse_off").getAsDouble())
        .isCloseTo(
            Table.read()
                .csv(folder.resolve("od_pairs.csv").toFile())
                .numberColumn("trips_worse_off")
                .sum(),
            within(1e-6));
  }

  @Test
  void convertedFilesSolveWithFlagsAndAreNeverOverwritten() {
    Path town = folder.resolve("town");
    assertThat(ftt("convert", "paper-example", "--to", "gmns", "--out", town)).isZero();
    assertThat(ftt("convert", town, "--to", "omx", "--out", town)).isZero();
    assertThat(ftt("convert", town, "--to", "omx", "--out", town)).isEqualTo(2);
    assertThat(
            ftt(
                "assign",
                town,
                "--period-hours",
                2,
                "--routes",
                "--skims",
                "--geojson",
                "--out",
                folder))
        .isZero();
    assertThat(List.of("skims.omx", "links.geojson"))
        .allMatch(name -> Files.exists(folder.resolve(name)));
    out.getBuffer().setLength(0);
    assertThat(
            ftt(
                "assign",
                town,
                "--period-hours",
                2,
                "--demand",
                town.resolve("demand.omx"),
                "--warm-start",
                folder.resolve("route_assignment.csv"),
                "--json",
                "--out",
                folder))
        .isZero();
    assertThat(json().get("iterations").getAsInt()).isZero();
    assertThat(json().get("total_time").getAsDouble())
        .isLessThan(Assignment.of(Datasets.scenario("paper-example")).solve().totalTime());
  }

  @Test
  void withoutNativeLibrariesDenseWorkRunsInPlainJavaAndSaysSo()
      throws IOException, InterruptedException {
    Path script =
        Files.writeString(
            folder.resolve("both.jsh"),
            """
            Assignment.of(Datasets.scenario("paper-example")).solve().converged()

            Tucker.of(Tensor.of(new Random(1).doubles(2500).toArray(), Axis.of("a", 50), Axis.of("b", 50))).ranks(2).fit()
            """);
    String bare =
        Stream.of(ChildJvm.CLASS_PATH.split(File.pathSeparator))
            .filter(jar -> !jar.matches(".*-(linux|macosx|windows)-\\w+\\.jar"))
            .collect(Collectors.joining(File.pathSeparator));
    Process child =
        ChildJvm.of(
                bare,
                "-XX:TieredStopAtLevel=1",
                "-Duser.home=" + folder,
                Main.class.getName(),
                "run",
                script.toString())
            .start();
    assertThat(new String(child.getInputStream().readAllBytes(), StandardCharsets.UTF_8))
        .contains("true", "runs in plain Java", "Tucker (HOOI)");
    assertThat(child.waitFor()).isZero();
  }

  @Test
  void estimateWritesAFolderForEachPeriod() throws IOException {
    Path counts =
        Files.writeString(
            folder.resolve("counts.csv"),
            "from_node_id,to_node_id,count,period\n1,5,6000,AM\n1,5,4000,../pm\n");
    assertThat(ftt("estimate", "paper-example", "--counts", counts, "--out", folder)).isZero();
    Map.of("period_am", 6000, "period____pm", 4000)
        .forEach(
            (name, count) ->
                assertThat(
                        Assignment.of(
                                Datasets.scenario(
                                    "paper-example", folder.resolve(name).resolve("demand.csv")))
                            .solve()
                            .linkFlow()[0])
                    .isCloseTo(count, within(20.0)));
  }
}
