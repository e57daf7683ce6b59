package org.flowtensor.plot;

import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.geom.Rectangle2D;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.flowtensor.chain.FlowChain;
import org.flowtensor.internal.display.Text;
import org.flowtensor.network.Links;
import org.flowtensor.network.Network;
import org.flowtensor.network.OdPairs;

/**
 * Draws a flow chain as the paper's Fig. 1: flows run right along the top, φ turns them into times,
 * and those run back along the bottom. Each layer lists its first entries.
 */
final class ChainDiagram implements Drawing.Painter {
  private static final int MOST_ROWS = 8;
  private static final double HEAD = 38;
  private static final double TURN = 46;

  private final List<Box> flows;
  private final List<Box> times;

  private record Box(String symbol, String meaning, List<String> labels, List<String> values) {
    static Box of(
        String symbol, String meaning, int[] chosen, IntFunction<String> label, double[] values) {
      int shown = chosen.length <= MOST_ROWS ? chosen.length : MOST_ROWS - 1;
      List<String> labels =
          new ArrayList<>(Arrays.stream(chosen).limit(shown).mapToObj(label).toList());
      if (shown < chosen.length) {
        labels.add(Text.number(chosen.length - shown) + " more");
      }
      return new Box(
          symbol,
          meaning,
          labels,
          Arrays.stream(chosen).limit(shown).mapToObj(i -> Theme.number(values[i])).toList());
    }
  }

  ChainDiagram(FlowChain chain, Links chosen) {
    OdPairs pairs = chain.scenario().pairs();
    Network network = chain.scenario().network();
    int[] od = IntStream.range(0, pairs.size()).toArray();
    int[] paths = IntStream.range(0, chain.pathCount()).toArray();
    int[] links = network.indicesOf(chosen);
    IntFunction<String> path = p -> "p" + (p + 1);
    IntFunction<String> link = a -> network.links().get(a).id();
    flows =
        List.of(
            Box.of("f_OD", "OD flows", od, pairs::label, chain.odFlow()),
            Box.of("f_P", "path flows", paths, path, chain.pathFlow()),
            Box.of("f_L", "link flows", links, link, chain.linkFlow()));
    times =
        List.of(
            Box.of("t_OD", "OD times (min)", od, pairs::label, chain.odTime()),
            Box.of("t_P", "path times (min)", paths, path, chain.pathTime()),
            Box.of("t_L", "link times (min)", links, link, chain.linkTime()));
  }

  private double boxHeight() {
    return HEAD + 6 + 13 * flows.stream().mapToInt(box -> box.labels.size()).max().orElse(0);
  }

  @Override
  public boolean isRigid() {
    return true;
  }

  @Override
  public double heightAt(double width) {
    return 2 * boxHeight() + TURN + 12;
  }

  @Override
  public void draw(Graphics2D g, double width, double height) {
    double broad = Math.min(130, 0.255 * width);
    double step = Math.min(broad + 100, (width - 12 - broad) / 2);
    double left = (width - 2 * step - broad) / 2;
    double tall = boxHeight();
    double top = (height - 2 * tall - TURN) / 2;
    double low = top + tall + TURN;
    for (int k = 0; k < 3; k++) {
      drawBox(
          g, flows.get(k), new Rectangle2D.Double(left + k * step, top, broad, tall), Theme.FLOW);
      drawBox(
          g, times.get(k), new Rectangle2D.Double(left + k * step, low, broad, tall), Theme.TIME);
    }
    for (int k = 0; k < 2; k++) {
      double from = left + k * step + broad + 3;
      double to = left + (k + 1) * step - 3;
      Theme.arrow(g, from, top + tall / 2, to, top + tall / 2);
      Lettering.text(
          g, k == 0 ? "Bᵀ" : "Aᵀ", Lettering.TITLE, (from + to) / 2, top + tall / 2 - 13, 0.5);
      Theme.arrow(g, to, low + tall / 2, from, low + tall / 2);
      Lettering.text(
          g, k == 0 ? "B" : "A", Lettering.TITLE, (from + to) / 2, low + tall / 2 - 13, 0.5);
    }
    double turn = left + 2 * step + broad / 2;
    Theme.arrow(g, turn, top + tall + 3, turn, low - 3);
    Lettering.text(g, "φ", Lettering.TITLE, turn + 8, low - TURN / 2 - 2, 0);
    Lettering.text(g, "flows go forward", Lettering.SMALL, left, top + tall + 11, 0);
    Lettering.text(g, "times come back", Lettering.SMALL, left, low - 11, 0);
  }

  private static void drawBox(Graphics2D g, Box layer, Rectangle2D.Double box, Color fill) {
    Theme.box(g, box, fill);
    Lettering.text(g, layer.symbol, Lettering.TITLE, box.getCenterX(), box.y + 11, 0.5);
    Lettering.fitted(
        g, layer.meaning, Lettering.SMALL, box.getCenterX(), box.y + 28, box.width - 4);
    double room = box.width - 22 - Lettering.widest(layer.values, Lettering.SMALL);
    List<String> labels =
        IntStream.range(0, layer.labels.size())
            .mapToObj(
                i ->
                    Lettering.shortened(
                        layer.labels.get(i),
                        Lettering.SMALL,
                        i < layer.values.size() ? room : box.width - 18))
            .toList();
    Lettering.lines(g, labels, Lettering.SMALL, box.x + 9, box.y + HEAD + 7, 0);
    Lettering.lines(g, layer.values, Lettering.SMALL, box.getMaxX() - 9, box.y + HEAD + 7, 1);
  }
}
