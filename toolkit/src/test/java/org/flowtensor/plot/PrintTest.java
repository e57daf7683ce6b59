package org.flowtensor.plot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.awt.geom.AffineTransform;
import java.awt.geom.Path2D;
import java.awt.geom.Rectangle2D;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.apache.pdfbox.Loader;
import org.apache.pdfbox.text.PDFTextStripper;
import org.apache.pdfbox.text.TextPosition;
import org.flowtensor.Cases;
import org.flowtensor.Tensors;
import org.flowtensor.admm.Block;
import org.flowtensor.admm.Coupling;
import org.flowtensor.assign.Assignment;
import org.flowtensor.chain.FlowChain;
import org.flowtensor.internal.Vectors;
import org.flowtensor.network.Link;
import org.flowtensor.network.Links;
import org.flowtensor.network.SyntheticCity;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;
import org.junit.jupiter.api.Test;
import org.knowm.xchart.XYChartBuilder;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;

/** Figures as a journal gets them. Text is judged by where PDFBox finds it in the PDF. */
class PrintTest {
  private static final double[] X = {1, 2, 3};
  private static final String ROAD =
      "Northbound carriageway between the river bridge and the airport junction, section ";

  /** A stretch of text on the page, with y upwards. */
  private record Word(String text, double size, Path2D outline) {
    Rectangle2D box() {
      return outline.getBounds2D();
    }
  }

  private static List<Word> words(Figure figure) {
    List<Word> words = new ArrayList<>();
    var finder =
        new PDFTextStripper() {
          @Override
          protected void processTextPosition(TextPosition letter) {
            AffineTransform place = letter.getTextMatrix().createAffineTransform();
            try {
              double width = letter.getFont().getWidth(letter.getCharacterCodes()[0]) / 1000;
              words.add(
                  new Word(
                      letter.getUnicode(),
                      Math.sqrt(Math.abs(place.getDeterminant())),
                      new Path2D.Double(
                          new Rectangle2D.Double(0.15 * width, 0, 0.7 * width, 0.65), place)));
            } catch (IOException e) {
              throw new UncheckedIOException(e);
            }
          }
        };
    try (var pdf = Loader.loadPDF(ImageFormats.pdf(figure))) {
      finder.getText(pdf);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return words;
  }

  private static String text(Figure figure) {
    return words(figure).stream().map(Word::text).collect(Collectors.joining());
  }

  private static void assertFits(Figure figure) {
    List<Word> letters = words(figure).stream().filter(each -> !each.text.isBlank()).toList();
    var page = new Rectangle2D.Double(0, 0, figure.width(), figure.height());
    assertThat(letters).isNotEmpty().allMatch(each -> page.contains(each.box()));
    for (int i = 0; i < letters.size(); i++) {
      // A letter's own neighbours are left out, since slanted ones share their bounds.
      for (int j = i + 4; j < letters.size(); j++) {
        assertThat(
                letters.get(i).outline.intersects(letters.get(j).box())
                    && letters.get(j).outline.intersects(letters.get(i).box()))
            .as(
                "%s at %s covers %s",
                letters.get(i).text, letters.get(i).box(), letters.get(j).text)
            .isFalse();
      }
    }
  }

  @Test
  void longNamesStayInsideAndKeepWhatTellsThemApart() {
    Chart lines =
        Plots.lines(
                ROAD + "one, weekdays in March, before the works began", X, new double[] {4, 6, 5})
            .add(
                "The same during the works, with one lane closed and the speed limit lowered to"
                    + " forty miles an hour",
                X,
                new double[] {5, 8, 7});
    Chart bars =
        Plots.bars(
            Table.create(
                "t",
                StringColumn.create("road", ROAD + "one of the works", ROAD + "two of the works"),
                DoubleColumn.create("flow", 3.0, 4)),
            "road",
            "flow");
    Stream.of(lines, bars, lines.oneColumn(), bars.oneColumn(), lines.size(252, 190))
        .forEach(PrintTest::assertFits);
    assertThat(text(bars)).contains("one", "two");
  }

  @Property(tries = 25, seed = "1")
  void textOfAnyLengthFits(
      @ForAll long seed,
      @ForAll @IntRange(min = 1, max = 30) int count,
      @ForAll @IntRange(min = 252, max = 700) int width) {
    var random = new Random(seed);
    Supplier<String> name =
        () ->
            random
                .ints(1 + random.nextInt(14), 1, 12)
                .mapToObj("n"::repeat)
                .collect(Collectors.joining(" "));
    Tensor values =
        Tensor.builder(
                Axis.of(
                    name.get(), IntStream.range(0, count).mapToObj(k -> k + name.get()).toList()),
                Axis.of("b", "x" + name.get(), "y" + name.get()))
            .build(at -> 1e4 * random.nextGaussian());
    Stream.of(
            Plots.bars(values).yLabel(name.get()),
            Plots.lines(values),
            Plots.heatMap(values, name.get()))
        .forEach(figure -> assertFits(figure.title(name.get()).size(width, width * 3 / 4)));
  }

  @Test
  void aColumnHasItsWidthAndItsFontSize() {
    Chart chart = Plots.lines("flow", X, X);
    assertThat(chart.oneColumn().width()).isEqualTo(252);
    assertThat(chart.twoColumns().width()).isEqualTo(522);
    Map.of(
            chart.oneColumn(),
            8.0,
            chart.twoColumns(),
            9.0,
            chart.fontSize(10).oneColumn(),
            10.0,
            chart.size(252, 190),
            8.0)
        .forEach(
            (figure, size) ->
                assertThat(words(figure).stream().mapToDouble(Word::size).max().orElseThrow())
                    .isCloseTo(size, within(0.01)));
    assertThatThrownBy(() -> chart.oneColumn().fontSize(40).mimeBundle())
        .hasMessageContaining("smaller fontSize");
  }

  @Test
  void seriesDifferWithoutTheirColours() {
    assertThat(IntStream.range(0, 7).mapToObj(k -> Arrays.toString(Theme.dashes(k))))
        .doesNotHaveDuplicates();
    assertThat(
            new String(
                ImageFormats.svg(Plots.lines("a", X, X).add("b", x -> 2 * x)),
                StandardCharsets.UTF_8))
        .contains("stroke-dasharray:7");
  }

  @Test
  void panelsShareTheScalesOfOneQuantityAlone() {
    Tensor low = Tensors.SEQ.select("a", 0);
    Tensor high = low.times(100);
    assertThat(
            Plots.panels(Plots.heatMap(low, "trips"), Plots.heatMap(high, "trips"))
                .colours()
                .high())
        .isEqualTo(1200);
    assertThat(Plots.panels(Plots.heatMap(low, "trips"), Plots.heatMap(high, "minutes")).colours())
        .isNull();
    Chart small = Plots.lines("flow", X, X);
    assertThat(small.sharing(List.of(small, Plots.lines("flow", X, x -> 100 * x))).data.up().high())
        .isGreaterThan(300);
    assertThat(small.sharing(List.of(small, Plots.lines("time", X, x -> 100 * x))).data.up().high())
        .isLessThan(4);
  }

  @Test
  void bandsAndReferenceLinesAreInView() {
    Chart chart =
        Plots.lines("flow", X, X)
            .band("flow", X, new double[] {2, 3, 9})
            .horizontalLine(-5, "floor")
            .verticalLine(7, "p*");
    assertThat(chart.data.up().low()).isLessThan(-5);
    assertThat(chart.data.up().high()).isGreaterThan(9);
    assertThat(text(chart)).contains("floor", "p*");
    assertThatThrownBy(() -> chart.band("flow", X, new double[3])).hasMessageContaining("Row 0");
    assertThatThrownBy(() -> chart.band("time", X, X)).hasMessageContainingAll("time", "flow");
  }

  @Test
  void aColourBarSaysWhereValuesLieBeyondIt() {
    double[] changes = Vectors.of(1000, k -> k < 2 ? 5000 * (2 * k - 1) : k - 500);
    assertThat(Scale.labels(ColourScale.signed("change", changes).ticks(7)))
        .startsWith("≤ -500")
        .endsWith("≥ 500");
  }

  @Test
  void aBlankTickOfAnXChartIsDrawn() {
    var chart = new XYChartBuilder().build();
    chart.addSeries("buses", X, new double[] {2, 3, 2});
    Function<Double, String> format = y -> y == 3 ? "full" : "";
    chart.getStyler().setyAxisTickLabelsFormattingFunction(format);
    assertThat(ImageFormats.png(Plots.of(chart), 1)).hasSizeGreaterThan(5000);
    assertThat(chart.getStyler().getyAxisTickLabelsFormattingFunction()).isSameAs(format);
  }

  @Test
  void diagramsShowTheirObjectsNumbers() {
    FlowChain chain = Assignment.of(Cases.three()).solve().chain();
    assertThat(text(Plots.chain(chain, Links.all()))).contains("Bᵀ", "Aᵀ", "φ", "300", "150", "25");
    assertThat(text(Plots.tensor(Tensors.SEQ.times(1.5).hide(v -> v == 3), "x")))
        .contains("1.5–4.5", "34.536");
    assertThat(
            text(
                Plots.couplings(
                    Coupling.seats(Block.linear("people", 1, 2), Block.linear("buses", 3, 4), 40))))
        .contains("people", "buses", "× −40", "sum ≤ 0 in 2 rows");
  }

  @Test
  void aMapsLabelsStayApartAndThoseLeftOutAreCounted() {
    NetworkMap all = Plots.map(SyntheticCity.ofSize(10).generate()).label(Links.all(), Link::id);
    Stream.of(all, all.oneColumn()).forEach(PrintTest::assertFits);
    assertThat(text(all)).contains("No room for", "Connectors are not drawn", "500 m");
  }
}
