package org.flowtensor.estimate;

import java.math.BigInteger;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.flowtensor.assign.Equilibrium;
import org.flowtensor.internal.store.Archive;
import org.flowtensor.internal.store.Codec;
import org.flowtensor.network.Link;
import org.flowtensor.network.Links;
import org.flowtensor.optimize.internal.Run;

/** Stores an estimate with its settings, and each period's observations and equilibria. */
final class OdEstimateCodec implements Codec<OdEstimate> {
  @Override
  public void write(OdEstimate result, Archive out) {
    OdEstimation.Model model = result.model;
    out.in("settings")
        .put("zone_deviation", model.zoneDeviation())
        .put("cell_deviation", model.cellDeviation())
        .put("hold_out", model.holdOut())
        .put("seed", Long.toString(model.seed()))
        .putFlag("fixed_shares", model.fixedShares());
    out.put("seconds", result.solveSeconds())
        .put("warnings", result.warnings)
        .putEach(
            "periods",
            result.fits,
            (fit, to) -> {
              to.put("label", fit.period())
                  .put("run", Run.class, fit.search())
                  .put("before", Equilibrium.class, fit.before())
                  .put("after", Equilibrium.class, fit.after())
                  .putWhole("held_out", fit.heldOut().stream().toArray());
              write(
                  fit.measurements().observations,
                  fit.before().scenario().network().links(),
                  to.in("observations"));
            });
  }

  private static void write(List<Observation> all, List<Link> links, Archive out) {
    out.putText("kind", all, Observation::kindName)
        .putText("place", all, Observation::place)
        .putNumbers("value", all, each -> each.value)
        .putNumbers("deviation", all, each -> each.deviation)
        .putWhole("ceiling", all.stream().mapToInt(each -> each.ceiling ? 1 : 0).toArray())
        .putText("source", all, each -> each.origin.source())
        .putText("detector", all, each -> each.origin.detector())
        .putText("link_label", all, each -> each.origin.linkLabel())
        .putText("zone", all, each -> each.zones.isEmpty() ? "" : each.zones.get(0))
        .putText("to_zone", all, each -> each.zones.size() < 2 ? "" : each.zones.get(1))
        .putRows(
            "links",
            all.stream()
                .map(
                    each ->
                        IntStream.range(0, each.zones.isEmpty() ? links.size() : 0)
                            .filter(a -> each.links.matches(links.get(a)))
                            .toArray())
                .toList());
  }

  @Override
  public OdEstimate read(Archive in) {
    Archive settings = in.in("settings");
    if (!settings.word("seed").matches("-?\\d{1,19}") || in.count("periods.count") == 0) {
      throw in.fault("settings.seed", "or the list of periods is faulty");
    }
    var model =
        new OdEstimation.Model(
            settings.amounts("zone_deviation", 1)[0],
            settings.amounts("cell_deviation", 1)[0],
            settings.number("hold_out"),
            new BigInteger(settings.word("seed")).longValue(),
            settings.flag("fixed_shares"));
    return new OdEstimate(
        in.each("periods", from -> fit(model, from)),
        in.number("seconds"),
        model,
        in.text("warnings"));
  }

  private static PeriodFit fit(OdEstimation.Model model, Archive in) {
    Equilibrium before = in.get("before", Equilibrium.class);
    List<Observation> seen =
        observations(in.word("label"), before.scenario().network().links(), in.in("observations"));
    var heldOut = new BitSet();
    Arrays.stream(in.indices("held_out", seen.size())).forEach(heldOut::set);
    return PeriodFit.of(
        in.word("label"),
        in.get("run", Run.class),
        model,
        before,
        in.get("after", Equilibrium.class),
        new Measurements(before.scenario(), seen),
        heldOut);
  }

  private static List<Observation> observations(String period, List<Link> links, Archive in) {
    int count = in.numbers("value").length;
    List<Observation.Kind> kinds = in.constants("kind", Observation.Kind.class, count);
    List<int[]> chosen = in.rows("links", links.size(), count);
    int[] ceiling = in.indices("ceiling", 2, count);
    double[] value = in.amounts("value", count);
    return IntStream.range(0, count)
        .mapToObj(
            i -> {
              Set<Link> own =
                  Arrays.stream(chosen.get(i)).mapToObj(links::get).collect(Collectors.toSet());
              Function<String, String> cell = name -> in.text(name, count).get(i);
              int zones =
                  switch (kinds.get(i)) {
                    case COUNT, LINK_TIME -> 0;
                    case PRODUCTION, ATTRACTION -> 1;
                    case OD_TIME, SHARE -> 2;
                  };
              return new Observation(
                      kinds.get(i),
                      Links.where(own::contains),
                      List.of(cell.apply("zone"), cell.apply("to_zone")).subList(0, zones),
                      value[i],
                      1,
                      ceiling[i] == 1,
                      new Observation.Origin(
                          cell.apply("source"),
                          cell.apply("detector"),
                          period,
                          cell.apply("link_label"),
                          cell.apply("place")))
                  .deviation(in.numbers("deviation", count)[i]);
            })
        .toList();
  }
}
