package org.flowtensor.plot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.util.function.ToDoubleFunction;
import org.flowtensor.Cases;
import org.flowtensor.assign.Assignment;
import org.flowtensor.assign.Difference;
import org.flowtensor.graph.Parameter;
import org.flowtensor.network.Link;
import org.flowtensor.network.Links;
import org.flowtensor.network.Network;
import org.flowtensor.network.Scenario;
import org.flowtensor.network.SyntheticCity;
import org.flowtensor.tensor.Axis;
import org.flowtensor.tensor.Tensor;
import org.junit.jupiter.api.Test;

class MapTest {
  private static Network road(double x, double y, double span, double length, String shape) {
    return Scenario.builder("road")
        .node(1, x, y)
        .node(2, x + span, y)
        .link(Link.of(1, 2).freeFlowTime(1).length(length).geometry(shape))
        .trips(1, 2, 1)
        .build()
        .network();
  }

  private static JsonObject spec(Figure figure) {
    return JsonParser.parseString(figure.interactive().mimeBundle().get(LiveView.MIME_TYPE))
        .getAsJsonObject();
  }

  @Test
  void aLinkFollowsItsShapeFromTailToHead() {
    double[] bent = {0, 0, 500, 300, 1000, 0};
    assertThat(new MapPlane(road(0, 0, 1000, 1, "LINESTRING (0 0, 500 300, 1000 0)")).lines[0])
        .isEqualTo(bent);
    assertThat(new MapPlane(road(0, 0, 1000, 1, "LINESTRING (1000 0, 500 300, 0 0)")).lines[0])
        .isEqualTo(bent);
    assertThat(new MapPlane(road(0, 0, 1000, 1, "LINESTRING (-111 33, -111.1 33.1)")).lines[0])
        .containsExactly(0, 0, 1000, 0);
  }

  @Test
  void theScaleIsInKilometresOnlyIfTheCoordinatesSaySo() {
    ToDoubleFunction<Network> km =
        network -> {
          var plane = new MapPlane(network);
          assertThat(plane.scale.unit()).isEqualTo("km");
          return Polylines.length(plane.lines[0]) * plane.scale.size();
        };
    assertThat(km.applyAsDouble(road(0, 0, 2000, 2, ""))).isCloseTo(2, within(1e-9));
    assertThat(km.applyAsDouble(road(0, 0, 5280, 1, ""))).isCloseTo(1.609344, within(1e-9));
    assertThat(km.applyAsDouble(road(10, 60, 0.1, 0, ""))).isCloseTo(5.56, within(0.02));
    assertThat(new MapPlane(road(0, 0, 2000, 77, "")).scale.unit()).isEqualTo("units of x and y");
    assertThat(new MapPlane(road(0, 0, 1, 0, "")).scale.unit()).isEmpty();
  }

  @Test
  void aDifferenceKeepsTheRiverAndLeavesOutTheConnectors() {
    Scenario city = SyntheticCity.ofSize(8).generate();
    Difference change =
        Assignment.of(city.close(Links.named("Bridge 1")))
            .solve()
            .minus(Assignment.of(city).solve());
    var plane = new MapPlane(change.network());
    assertThat(plane.river).isNotEmpty().isEqualTo(new MapPlane(city.network()).river);
    assertThat(plane.connectors)
        .isEqualTo(city.network().indicesOf(Links.type("connector")).length);
  }

  @Test
  void anInteractiveMapHasItsLinksAndItsPictureAndNoNull() {
    NetworkMap map = Plots.map(Assignment.of(Cases.three()).solve());
    assertThat(map.mimeBundle()).containsOnlyKeys("text/plain", "image/png");
    assertThat(map.interactive().title("t").mimeBundle())
        .containsOnlyKeys("text/plain", "image/png", LiveView.MIME_TYPE);
    assertThat(spec(map).toString()).doesNotContain("null", "NaN");
    assertThat(spec(map).getAsJsonObject("data").getAsJsonArray("values").asList())
        .extracting(row -> row.getAsJsonObject().get("size").getAsDouble())
        .containsExactly(150.0, 100.0, 50.0);
  }

  @Test
  void aTensorIsPairedByLinkAndGetsASlider() {
    Network network = Cases.three().network();
    Tensor values =
        Tensor.of(
            new double[] {30, 10, 31, Double.NaN},
            Axis.of("period", "am", "p\"m"),
            Axis.of("link", "3", "1"));
    JsonObject spec = spec(Plots.map(network, values, "flow"));
    assertThat(spec.getAsJsonArray("params").toString())
        .contains("\"input\":\"range\"", "\"max\":1", "period");
    assertThat(spec.getAsJsonObject("data").getAsJsonArray("values").asList())
        .extracting(row -> String.valueOf(row.getAsJsonObject().get("value")))
        .containsExactly("10.0", "null", "30.0", "null", "null", "31.0");
    assertThatThrownBy(
            () -> Plots.map(network, Tensor.of(new double[1], Axis.of("link", "9")), "flow"))
        .hasMessageContainingAll("link", "9");
  }

  @Test
  void whatCannotBeInteractiveSaysSo() {
    assertThatThrownBy(() -> Plots.graph(Parameter.of("x", 1).square()).interactive())
        .hasMessageContaining("Only maps");
    assertThatThrownBy(
            () ->
                Plots.heatMap(
                        Tensor.builder(Axis.of("a", 500), Axis.of("b", 500)).build(at -> 1), "x")
                    .interactive())
        .hasMessageContaining("250,000 marks");
  }
}
