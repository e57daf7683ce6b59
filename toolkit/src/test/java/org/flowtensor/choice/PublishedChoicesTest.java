package org.flowtensor.choice;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.flowtensor.Cases;
import org.flowtensor.io.Datasets;
import org.junit.jupiter.api.Test;

/** The references are Biogeme's and mlogit's results, and independent recomputations. */
class PublishedChoicesTest {
  private static void check(
      ChoiceFit fit,
      ToDoubleFunction<Estimate> part,
      double tolerance,
      String names,
      double... expected) {
    assertThat(fit.converged()).isTrue();
    assertThat(Stream.of(names.split(" ")).map(fit::estimate).mapToDouble(part).toArray())
        .containsExactly(expected, within(tolerance));
  }

  @Test
  void swissmetroLogit() {
    ChoiceFit fit = Surveys.swissmetroModel("b_time").fit(Surveys.swissmetro());
    String names = "asc_train asc_car b_time b_cost";
    assertThat(fit.observations()).isEqualTo(6768);
    assertThat(fit.logLikelihood()).isCloseTo(-5331.252007, within(1e-6));
    assertThat(fit.nullLogLikelihood()).isCloseTo(-6964.662979, within(1e-6));
    assertThat(fit.aic()).isCloseTo(10670.504, within(1e-3));
    assertThat(fit.bic()).isCloseTo(10697.784, within(1e-3));
    check(fit, Estimate::value, 3e-6, names, -0.701187, -0.154633, -1.277859, -1.083790);
    check(fit, Estimate::robustError, 1e-6, names, 0.082562, 0.058163, 0.104254, 0.068225);
    check(fit, Estimate::standardError, 1e-6, names, 0.054874, 0.043235, 0.056883, 0.051830);
    assertThat(fit.predict().share("train")).isCloseTo(908.0 / 6768, within(1e-6));
  }

  @Test
  void swissmetroNested() {
    ChoiceFit fit =
        Surveys.swissmetroModel("b_time").nest("lambda", "train", "car").fit(Surveys.swissmetro());
    String names = "asc_train asc_car b_time b_cost 1/lambda";
    assertThat(fit.logLikelihood()).isCloseTo(-5236.900014, within(1e-6));
    check(fit, Estimate::value, 5e-4, names, -0.511953, -0.167141, -0.898716, -0.856701, 2.053862);
    check(
        fit, Estimate::robustError, 1e-4, names, 0.079114, 0.054528, 0.107108, 0.060033, 0.164154);
  }

  @Test
  void swissmetroMixed() {
    ChoiceModel model = Surveys.swissmetroModel("b_time + s * z").parameters("s").normal("z");
    ChoiceFit fit = model.fit(Surveys.swissmetro());
    String names = "asc_train asc_car b_time s b_cost";
    assertThat(fit.logLikelihood()).isCloseTo(-5214.893053, within(1e-5));
    check(fit, Estimate::value, 1e-5, names, -0.401866, 0.137068, -2.259846, 1.657627, -1.285582);
    check(
        fit, Estimate::robustError, 1e-4, names, 0.065839, 0.051721, 0.117082, 0.131713, 0.086297);
    assertThat(fit.model().draws(500).fit(Surveys.swissmetro()).logLikelihood())
        .isCloseTo(-5214.893053, within(0.5));
  }

  private static Choices canada() {
    return Choices.longForm(Datasets.table(Cases.available("modecanada")), "case", "alt", "choice");
  }

  @Test
  void modeCanadaTextbook() {
    String names = "asc_train asc_air b_cost b_freq inc_train inc_air time_car time_train time_air";
    ChoiceFit fit =
        ChoiceModel.of(names.split(" "))
            .define("time", "ivt + ovt")
            .commonUtility("b_cost * cost + b_freq * freq")
            .alternative("car", "time_car * time")
            .alternative("train", "asc_train + inc_train * income + time_train * time")
            .alternative("air", "asc_air + inc_air * income + time_air * time")
            .fit(canada().where("noalt == 4").without("bus"));
    assertThat(fit.observations()).isEqualTo(2769);
    assertThat(fit.logLikelihood()).isCloseTo(-1951.343731, within(1e-6));
    check(
        fit,
        Estimate::value,
        1e-5,
        names,
        -0.9703444,
        -1.8985655,
        -0.0284971,
        0.0740290,
        -0.0064689,
        0.0282463,
        -0.0140241,
        -0.0109688,
        -0.0175512);
    check(
        fit,
        Estimate::standardError,
        1e-6,
        names,
        0.2651307,
        0.6841430,
        0.0065591,
        0.0047327,
        0.0031037,
        0.0036544,
        0.0013805,
        0.0008183,
        0.0039918);
    assertThat(fit.valueOfTime("time_air", "b_cost").value()).isCloseTo(36.954, within(1e-3));
  }

  @Test
  void modeCanadaWithFourModesAndWithAllChoiceSets() {
    ChoiceModel four =
        ChoiceModel.of("b_cost", "b_freq", "b_ovt")
            .commonUtility("b_cost * cost + b_freq * freq + b_ovt * ovt");
    ChoiceModel all = four.parameters("b_ivt").commonUtility("b_ivt * ivt").alternative("car", "0");
    four = four.parameters("ivt_train").alternative("train", "ivt_train * ivt");
    for (String mode : List.of("air", "bus", "car")) {
      four =
          four.parameters("asc_" + mode, "inc_" + mode, "ivt_" + mode)
              .alternative(mode, "asc_# + inc_# * income + ivt_# * ivt".replace("#", mode));
    }
    for (String mode : List.of("train", "air", "bus")) {
      all =
          all.parameters("asc_" + mode, "inc_" + mode)
              .alternative(mode, "asc_# + inc_# * income".replace("#", mode));
    }
    ChoiceFit fit = four.fit(canada().where("noalt == 4"));
    assertThat(fit.logLikelihood()).isCloseTo(-1874.342743, within(1e-6));
    check(
        fit,
        Estimate::value,
        2e-5,
        "b_cost asc_bus inc_air ivt_air",
        -0.0333389,
        -2.57582,
        0.0381466,
        0.0595097);
    fit = all.fit(canada());
    assertThat(fit.logLikelihood()).isCloseTo(-2711.824057, within(1e-6));
    assertThat(fit.nullLogLikelihood()).isCloseTo(-5456.205576, within(1e-6));
    check(
        fit,
        Estimate::value,
        1e-5,
        "b_cost b_ivt asc_bus inc_air",
        -0.0504616,
        -0.0090712,
        -2.673148,
        0.0252063);
  }

  private static Choices optima() {
    return Choices.wide(Datasets.table(Cases.available("optima")), "Choice")
        .where(
            "Choice != -1 && (OccupStat == 1 || OccupStat == 2) && NbTrajects != 1 && NbCar != -1")
        .where(
            "TimePT != 0 && TimeCar != 0 && distance_km != 0 && !(Choice == 1 && CarAvail == 3)");
  }

  private static ChoiceModel optimaModel(String attitude) {
    return ChoiceModel.of("k", "asc_pt", "t_pt", "asc_car", "t_car", "d_work", "d_other")
        .start("k", 0.1)
        .alternative(0, "pt", "k * (asc_pt + t_pt * TimePT / 60 - MarginalCostPT)")
        .alternative(
            1, "car", "k * (asc_car + t_car * TimeCar / 60 - CostCarCHF + " + attitude + ")")
        .alternative(
            2,
            "slow",
            "k * distance_km * (d_work * (TripPurpose == 1) + d_other * (TripPurpose != 1))")
        .available("car", "CarAvail != 3");
  }

  @Test
  void optimaLogit() {
    ChoiceFit fit = optimaModel("0").fit(optima());
    assertThat(fit.observations()).isEqualTo(889);
    assertThat(fit.logLikelihood()).isCloseTo(-486.612064, within(1e-5));
    check(
        fit,
        Estimate::value,
        0.02,
        "k asc_pt t_pt asc_car t_car d_work d_other",
        0.070267,
        -9.400998,
        -14.974005,
        -2.669523,
        -30.947933,
        -2.932912,
        -4.692437);
  }

  @Test
  void optimaWithALatentAttitude() {
    ChoiceModel model =
        optimaModel("b * A")
            .parameters("b", "g0", "g1", "g2", "g3", "g4", "g5", "sA", "s_Envir01")
            .start("sA", 1)
            .start("s_Envir01", 1)
            .normal("z")
            .define(
                "A",
                "g0 + g1 * (SocioProfCat == 1) + g2 * (FreqCarPar == 4) + g3 * (Education >= 6) +"
                    + " g4 * (Education <= 3) + g5 * (ModeToSchool == 1) + sA * z")
            .indicator("Envir01", "-A", "s_Envir01")
            .noAnswer(6, -1);
    for (String m : "Envir02 Envir06 Mobil03 Mobil05 Mobil08 Mobil09 Mobil10 LifSty07".split(" ")) {
      model =
          model
              .parameters("a_" + m, "l_" + m, "s_" + m)
              .start("s_" + m, 1)
              .indicator(m, "a_" + m + " + l_" + m + " * A", "s_" + m);
    }
    ChoiceFit fit = model.fit(optima());
    assertThat(fit.table().rowCount()).isEqualTo(40);
    assertThat(fit.logLikelihood()).isCloseTo(-11152.3408, within(1e-4));
    check(
        fit,
        Estimate::value,
        2e-4,
        "g0 g3 abs(sA) a_Envir02 l_Mobil10 s_Envir06",
        -2.6709,
        -0.4711,
        0.9688,
        1.6876,
        0.5702,
        0.6699);
    assertThat(fit.value("b")).isCloseTo(12.51, withinPercentage(3));
    assertThat(fit.value("k")).isCloseTo(0.0633, withinPercentage(3));
  }
}
