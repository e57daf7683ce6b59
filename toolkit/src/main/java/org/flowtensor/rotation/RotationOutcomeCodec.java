package org.flowtensor.rotation;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.flowtensor.assign.Equilibrium;
import org.flowtensor.chain.internal.FixedInputs;
import org.flowtensor.chain.internal.StoredPaths;
import org.flowtensor.internal.store.Archive;
import org.flowtensor.internal.store.Codec;
import org.flowtensor.network.LinkAttribute;
import org.flowtensor.network.Scenario;
import org.flowtensor.optimize.ProgressListener;
import org.flowtensor.optimize.StopReason;
import org.flowtensor.optimize.internal.Run;
import org.flowtensor.tensor.CpTensor;
import org.flowtensor.tensor.Tensor;

/** Stores a rotation's inputs, its baselines, and the routes of each kind of day. */
final class RotationOutcomeCodec implements Codec<RotationOutcome> {
  @Override
  public void write(RotationOutcome result, Archive out) {
    FixedInputs inputs = result.cycle.conditions.inputs;
    Rotation rotation = result.rotation();
    out.put("scenario", Scenario.class, inputs.scenario())
        .put("run", Run.class, result.run())
        .putEach(
            "demand",
            Stream.ofNullable(inputs.demand()).toList(),
            (trips, to) -> to.put("tensor", Tensor.class, trips))
        .putEach(
            "attributes",
            List.copyOf(inputs.attributes().entrySet()),
            (each, to) ->
                to.put("name", each.getKey()).put("tensor", Tensor.class, each.getValue()));
    out.in("settings")
        .put("guidance", result.guidance)
        .put("max_loss", result.leader.maxLoss())
        .put("tolerance", result.leader.tolerance())
        .putWhole("max_rounds", result.leader.maxRounds());
    out.in("rotation")
        .put("duty", Tensor.class, rotation.tensor())
        .put("shares", rotation.shares())
        .put("participation", rotation.participation())
        .putEach(
            "components",
            Stream.ofNullable(rotation.components).toList(),
            (model, to) -> to.put("model", CpTensor.class, model));
    List<Cycle.Slot> slots = Stream.of(result.cycle.slots).flatMap(Stream::of).toList();
    List<Baselines> bases = slots.stream().map(Cycle.Slot::base).distinct().toList();
    List<Day> days = slots.stream().map(Cycle.Slot::day).distinct().toList();
    List<Baselines> baseOfDay =
        days.stream()
            .map(
                day ->
                    slots.stream()
                        .filter(slot -> slot.day().equals(day))
                        .findFirst()
                        .orElseThrow()
                        .base())
            .toList();
    out.putWhole("kind_of_day", slots.stream().mapToInt(slot -> days.indexOf(slot.day())).toArray())
        .putEach(
            "baselines",
            bases,
            (base, to) ->
                to.put("user_equilibrium", Equilibrium.class, base.ue)
                    .put("system_optimum", Equilibrium.class, base.so))
        .putEach(
            "kinds",
            days,
            (day, to) -> {
              Baselines base = baseOfDay.get(days.indexOf(day));
              to.putWhole("baseline", bases.indexOf(base))
                  .put("share_on_duty", day.share)
                  .put("link_time", day.linkTime)
                  .put("total_time", day.totalTime)
                  .put("gap", day.gap)
                  .put("stop_reason", day.reason);
              StoredPaths.write(day.onDuty, base.scenario, to.in("on_duty"));
              StoredPaths.write(day.offDuty, base.scenario, to.in("off_duty"));
            });
  }

  @Override
  public RotationOutcome read(Archive in) {
    FixedInputs inputs = FixedInputs.of(in.get("scenario", Scenario.class));
    for (Archive from : in.each("demand", Function.identity())) {
      inputs = inputs.withDemand(from.get("tensor", Tensor.class));
    }
    for (Archive from : in.each("attributes", Function.identity())) {
      inputs =
          inputs.with(from.constant("name", LinkAttribute.class), from.get("tensor", Tensor.class));
    }
    Rotation rotation = rotation(in.in("rotation"));
    var conditions = new Conditions(inputs, rotation.tensor().axis("day"));
    int pairs = conditions.scenario.pairs().size();
    List<Baselines> bases =
        in.each(
            "baselines",
            from ->
                new Baselines(
                    from.get("user_equilibrium", Equilibrium.class),
                    from.get("system_optimum", Equilibrium.class)));
    List<Baselines> baseOfKind =
        in.each("kinds", from -> bases.get(from.indices("baseline", bases.size(), 1)[0]));
    List<Day> days =
        in.each(
            "kinds",
            from -> {
              Scenario own = bases.get(from.count("baseline")).scenario;
              from.numbers("share_on_duty", own.pairs().size());
              return new Day(
                  own,
                  from.amounts("share_on_duty", pairs),
                  StoredPaths.read(own, from.in("on_duty")),
                  StoredPaths.read(own, from.in("off_duty")),
                  from.number("gap"),
                  from.constant("stop_reason", StopReason.class));
            });
    List<String> notes = new ArrayList<>();
    double[][][][] participants = rotation.participants(conditions, notes);
    int periods = conditions.periods.size();
    var slots = new Cycle.Slot[rotation.dayCount()][periods];
    int[] kind = in.indices("kind_of_day", days.size(), slots.length * periods);
    for (int k = 0; k < kind.length; k++) {
      slots[k / periods][k % periods] =
          new Cycle.Slot(
              baseOfKind.get(kind[k]), participants[k / periods][k % periods], days.get(kind[k]));
    }
    Archive settings = in.in("settings");
    return new RotationOutcome(
        in.get("run", Run.class),
        settings.constant("guidance", Guidance.class),
        new Leader.Options(
            settings.number("max_loss"),
            settings.number("tolerance"),
            settings.count("max_rounds"),
            ProgressListener.SILENT),
        new Cycle(conditions, rotation, slots),
        notes);
  }

  private static Rotation rotation(Archive in) {
    Tensor duty = in.get("duty", Tensor.class);
    RotationBuilder builder =
        Rotation.days(duty.axis("day").size())
            .matrix(duty)
            .shares(in.numbers("shares"))
            .participation(in.numbers("participation"));
    for (Archive from : in.each("components", Function.identity())) {
      builder = builder.components(from.get("model", CpTensor.class));
    }
    return builder.build();
  }
}
