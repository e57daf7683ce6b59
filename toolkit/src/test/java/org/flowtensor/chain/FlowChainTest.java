package org.flowtensor.chain;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import org.flowtensor.Cases;
import org.flowtensor.io.Datasets;
import org.flowtensor.network.Links;
import org.flowtensor.network.Scenario;
import org.junit.jupiter.api.Test;

class FlowChainTest {
  private final Scenario example = Datasets.scenario("paper-example");
  private final FlowChainBuilder threePairs =
      FlowChain.builder(example).path(1, 5, 6, 3).path(1, 5, 6, 4).path(2, 5, 6, 3);
  private final FlowChain chain =
      threePairs.path(2, 5, 6, 4).share(0.3).path(2, 4).share(0.7).build();

  @Test
  void givesThePapersSixLayers() {
    assertThat(chain.odFlow()).containsExactly(4000, 1000, 2000, 2000);
    assertThat(chain.pathFlow()).containsExactly(4000, 1000, 2000, 600, 1400);
    assertThat(chain.linkFlow()).startsWith(5000, 7600, 1400);
    assertThat(chain.linkTime()).startsWith(15, 18, 10);
    assertThat(chain.pathTime()).containsExactly(33, 33, 18, 18, 10);
    assertThat(chain.odTime()).containsExactly(new double[] {33, 33, 18, 12.4}, within(1e-12));
  }

  @Test
  void givesThePapersTables() {
    assertThat(chain.tableA(Links.id("a", "b", "c")).doubleColumn("b").asDoubleArray())
        .containsExactly(1, 1, 1, 1, 0);
    assertThat(chain.tableB().doubleColumn("p5").asDoubleArray()).containsExactly(0, 0, 0, 0.7);
    assertThat(chain.paths().getString(3, "node_sequence")).isEqualTo("2;5;6;4");
    assertThat(chain.nodeBalance(3).doubleColumn("net_outflow").asDoubleArray())
        .containsExactly(2000, 0, 0, -2000);
  }

  @Test
  void selectLinkCountsATripOnce() {
    SelectLink selected = chain.selectLink(Links.id("a", "b"));
    assertThat(selected.trips()).isEqualTo(7600);
    assertThat(selected.odPairs().doubleColumn("volume").asDoubleArray())
        .containsExactly(4000, 2000, 1000, 600);
    assertThat(chain.selectLink(Links.id("a")).linkFlow()).startsWith(5000, 5000, 0);
  }

  @Test
  void logitSharesFollowTheFormulaAndDoNotOverflow() {
    assertThat(chain.withLogitShares(0.1).shares()[3])
        .isCloseTo(1 / (1 + Math.exp(0.8)), within(1e-15));
    assertThat(chain.withLogitShares(1e6).shares()).containsExactly(1, 1, 1, 0, 1);
  }

  @Test
  void badPathsAndSharesAreNamed() {
    assertThatThrownBy(threePairs::build).hasMessageContaining("2→4 has no path");
    assertThatThrownBy(() -> threePairs.path(2, 4).share(0.5).build())
        .hasMessageContainingAll("2→4", "sum to 0.5");
    assertThatThrownBy(() -> threePairs.path(2, 4).share(1).path(2, 5, 6, 4).build())
        .hasMessageContaining("Only some paths");
    assertThatThrownBy(() -> threePairs.path(2, 4).path(1, 2, 4).build())
        .hasMessageContaining("passes through centroid 2");
    assertThatThrownBy(() -> threePairs.path(2, 6))
        .hasMessageContaining("no link from node 2 to node 6");
    assertThatThrownBy(() -> threePairs.path(5, 6).build())
        .hasMessageContaining("No trips run from node 5");
    assertThatThrownBy(() -> threePairs.pathOver(Links.id("d"), Links.id("f")).build())
        .hasMessageContaining("breaks before link f");
    assertThatThrownBy(() -> FlowChain.builder(Cases.three()).path(1, 2))
        .hasMessageContaining("3 links");
  }
}
