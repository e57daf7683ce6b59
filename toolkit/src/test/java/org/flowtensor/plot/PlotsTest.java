package org.flowtensor.plot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.imageio.ImageIO;
import javax.xml.parsers.DocumentBuilderFactory;
import org.apache.pdfbox.Loader;
import org.apache.pdfbox.rendering.PDFRenderer;
import org.apache.pdfbox.text.PDFTextStripper;
import org.flowtensor.Cases;
import org.flowtensor.Tensors;
import org.flowtensor.admm.Block;
import org.flowtensor.admm.Coupling;
import org.flowtensor.assign.Assignment;
import org.flowtensor.assign.Equilibrium;
import org.flowtensor.decompose.Cp;
import org.flowtensor.decompose.Tucker;
import org.flowtensor.estimate.Observation;
import org.flowtensor.estimate.OdEstimation;
import org.flowtensor.network.Link;
import org.flowtensor.network.Links;
import org.flowtensor.network.Network;
import org.flowtensor.network.Node;
import org.flowtensor.network.ZoneOutlines;
import org.flowtensor.tensor.Axis;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class PlotsTest {
  private static final Equilibrium UE = Assignment.of(Cases.grid(4, 1)).solve();

  @TempDir Path folder;

  static Stream<Figure> figures() {
    Equilibrium braess = Assignment.of(Cases.braess()).solve();
    return Stream.of(
        Plots.factors(Cp.of(Tensors.SEQ).rank(2).fit()),
        Plots.factors(Tucker.of(Tensors.SEQ).ranks(1, 2, 2).fit()),
        Plots.lines(
            Tensors.SEQ.select("a", 0).withAxis("b", Axis.of("day", "Mon", "Tue", "<Wed>"))),
        Plots.heatMap(Tensors.SEQ.hide(v -> v == 5).select("a", 0), "trips"),
        Plots.map(
            ZoneOutlines.of(
                Map.of(
                    "0",
                    List.of(new double[] {0, 0, 1, 0, 1, 1}),
                    "1",
                    List.of(new double[] {0, 0, 0, 1, 1, 1}))),
            Tensors.SEQ.sum("c"),
            "trips"),
        Plots.map(UE).zoom(0, 0, 2, 2),
        Plots.map(UE.chain()),
        Plots.map(braess).label(Links.all(), Link::id),
        Plots.map(Assignment.of(Cases.three()).solve()),
        Plots.map(UE.minus(UE)),
        Plots.map(UE.scenario()),
        Plots.map(UE.selectLink(Links.id("1"))),
        Plots.map(UE.scenario().network(), UE.linkTime(), "time"),
        Plots.convergence(UE, braess),
        Plots.graph(UE.chain().graph().odTime()),
        Plots.graph(UE.chain().graph().gapFunction()),
        Plots.fit(
            OdEstimation.of(Cases.three()).observe(Observation.count(Links.id("1"), 9)).solve()),
        Plots.lines(UE.trace(), "iteration", "paths"),
        Plots.scatter(UE.links(), "capacity", "volume").diagonal(),
        Plots.scatter("one", new double[] {1}, new double[] {1}).logX(),
        Plots.bars(UE.links(), "link_id", "volume", "capacity"),
        Plots.heatMap(UE.skims(), "o_zone_id", "d_zone_id", "travel_time"),
        Plots.chain(braess.chain(), Links.all()).oneColumn(),
        Plots.tensor(Tensors.SEQ, "trips"),
        Plots.couplings(
            Coupling.seats(Block.linear("people", 1, 2), Block.linear("buses", 3, 4), 40)),
        Plots.steps(UE.links().first(3).selectColumns("link_id", "volume")),
        Plots.slices(Tensors.SEQ, "a", slice -> Plots.bars(slice).horizontalLine(3, "three"))
            .twoColumns(),
        Plots.map(UE.scenario().network()).highlight(Links.id("1")));
  }

  private static long inked(BufferedImage image, IntPredicate colour) {
    return Arrays.stream(
            image.getRGB(0, 0, image.getWidth(), image.getHeight(), null, 0, image.getWidth()))
        .filter(colour)
        .count();
  }

  /** How many black pixels would hold as much ink. */
  private static double ink(BufferedImage image) {
    return Arrays.stream(
            image.getRGB(0, 0, image.getWidth(), image.getHeight(), null, 0, image.getWidth()))
        .mapToDouble(rgb -> 1 - (rgb & 0xFF) / 255.0)
        .sum();
  }

  @ParameterizedTest
  @MethodSource("figures")
  void everyFormatOpensAndRepeatsToTheByte(Figure plain) throws Exception {
    Figure figure = plain.title("β <script>alert(1)</script>");
    for (String ending : List.of(".png", ".svg", ".pdf")) {
      figure.save(folder.resolve("a" + ending));
      figure.save(folder.resolve("b" + ending).toString());
      assertThat(folder.resolve("a" + ending)).hasSameBinaryContentAs(folder.resolve("b" + ending));
    }
    BufferedImage png = ImageIO.read(folder.resolve("a.png").toFile());
    assertThat(png.getWidth()).isEqualTo(2 * figure.width());
    try (var pdf = Loader.loadPDF(folder.resolve("a.pdf").toFile())) {
      assertThat(ink(new PDFRenderer(pdf).renderImage(0, 2)))
          .isGreaterThan(2000)
          .isCloseTo(ink(png), withinPercentage(30));
      assertThat(new PDFTextStripper().getText(pdf)).contains(figure.title());
    }
    var parser = DocumentBuilderFactory.newInstance();
    parser.setFeature("http://apache.org/xml/features/nonvalidating/load-external-dtd", false);
    var svg = parser.newDocumentBuilder().parse(folder.resolve("a.svg").toFile());
    assertThat(svg.getElementsByTagName("script").getLength()).isZero();
    assertThat(svg.getDocumentElement().getTextContent()).contains(figure.title());
  }

  @Test
  void aPointLiesOnItsGridLines() throws IOException {
    Plots.scatter("", new double[] {0, 10}, new double[] {1e-8, 1})
        .add("", new double[] {6}, new double[] {1e-2})
        .logY()
        .save(folder.resolve("a.png"));
    BufferedImage image = ImageIO.read(folder.resolve("a.png").toFile());
    int[] hits =
        IntStream.range(100 * image.getWidth(), image.getWidth() * image.getHeight())
            .filter(
                at ->
                    image.getRGB(at % image.getWidth(), at / image.getWidth())
                        == Theme.series(1).getRGB())
            .toArray();
    int x = (int) Arrays.stream(hits).map(at -> at % image.getWidth()).average().orElseThrow();
    int y = (int) Arrays.stream(hits).map(at -> at / image.getWidth()).average().orElseThrow();
    assertThat(inked(image.getSubimage(x - 1, y + 20, 4, 1), rgb -> rgb != -1)).isPositive();
    assertThat(inked(image.getSubimage(x + 20, y - 1, 1, 4), rgb -> rgb != -1)).isPositive();
    assertThat(inked(image.getSubimage(x + 20, y + 20, 4, 4), rgb -> rgb != -1)).isZero();
  }

  @Test
  void ticksAreRoundAndSayWhereTheyAre() {
    assertThat(Scale.around(DoubleStream.of(0, 198), false).ticks(8))
        .extracting(Scale.Tick::label)
        .containsExactly("0", "50", "100", "150", "200");
    assertThat(Scale.around(DoubleStream.of(1e-10, 1), true).ticks(4))
        .containsExactly(
            new Scale.Tick(-10, "10⁻¹⁰"), new Scale.Tick(-5, "10⁻⁵"), new Scale.Tick(0, "1"));
    assertThat(Scale.around(DoubleStream.of(1, 10), true).ticks(8))
        .extracting(Scale.Tick::label)
        .containsExactly("1", "2", "5", "10");
  }

  @Test
  void aLayoutKeepsNeighboursNear() {
    Network grid = Cases.grid(8, 1).network();
    Network bare =
        Network.of(
            grid.nodes().stream().map(node -> Node.of(node.id())).toList(),
            grid.links(),
            grid.zones(),
            Set.of());
    double[][] place = Layout.of(bare);
    assertThat(bare.links())
        .allSatisfy(
            link -> {
              double[] a = place[bare.indexOfNode(link.from())];
              double[] b = place[bare.indexOfNode(link.to())];
              assertThat(Math.hypot(a[0] - b[0], a[1] - b[1])).isBetween(0.7, 1.6);
            });
  }

  @Test
  void badInputIsNamed() {
    assertThatThrownBy(() -> Plots.lines(UE.links(), "flow", "volume"))
        .hasMessageContainingAll("'flow'", "travel_time");
    assertThatThrownBy(() -> Plots.lines(UE.trace(), "iteration", "gap").logX())
        .hasMessageContaining("log axis");
    assertThatThrownBy(() -> Plots.map(UE).save(folder.resolve("map.jpg")))
        .hasMessageContaining(".png, .svg or .pdf");
  }
}
