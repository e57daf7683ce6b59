package org.flowtensor.rotation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;

class RotationTest {
  @Test
  void schedulesGiveTheirMatrices() {
    assertThat(Rotation.days(4).alternate().participation(1).build().tensor().values())
        .containsExactly(1, 0, 1, 0, 0, 1, 0, 1);
    Rotation plates = Rotation.days(10).byWeekday().participation(0.5).build();
    assertThat(plates.tensor().select("group", "Wednesday").nonZeroIndices()[0])
        .containsExactly(2, 7);
    assertThat(plates.onDuty().values()).containsOnly(0.1);
    Rotation listed =
        Rotation.days(3)
            .group("<school>", 1, 3)
            .matrix(new int[] {0, 1, 1})
            .shares(0.25, 0.75)
            .participation(0.4, 0.2)
            .build();
    assertThat(listed.onDuty().values())
        .containsExactly(new double[] {0.1, 0.15, 0.25}, within(1e-15));
    assertThat(
            Rotation.days(3)
                .matrix(listed.tensor().reorder("day", "group"))
                .participation(1)
                .build()
                .tensor()
                .values())
        .containsExactly(listed.tensor().values());
    assertThat(listed.mimeBundle().get("text/html")).contains("●", "&lt;school&gt;");
  }

  @Test
  void badSchedulesAreNamed() {
    RotationBuilder two = Rotation.days(4).alternate();
    assertThatThrownBy(() -> two.participation(0.1, 1.2).build())
        .hasMessageContaining("group 'P2' is 1.2");
    assertThatThrownBy(() -> two.participation(Double.NaN).build())
        .hasMessageContaining("participation is NaN");
    assertThatThrownBy(() -> two.participation(1).shares(0.5, 0.4).build())
        .hasMessageContaining("sum to 0.9");
    assertThatThrownBy(() -> two.participation(1).shares(-0.5, 1.5).build())
        .hasMessageContaining("group 'P1' is -0.5");
    assertThatThrownBy(() -> two.participation(1).shares(1).build())
        .hasMessageContaining("2 groups");
    assertThatThrownBy(two::build).hasMessageContaining("no participation");
    assertThatThrownBy(() -> two.group("late", 5))
        .hasMessageContaining("day 5, but the days run from 1 to 4");
    assertThatThrownBy(() -> Rotation.days(2).matrix(new int[] {0, 2}))
        .hasMessageContaining("on day 2 is 2");
    assertThatThrownBy(() -> Rotation.days(2).matrix(new int[] {0})).hasMessageContaining("2 days");
    assertThatThrownBy(() -> Rotation.days(2).byWeekday()).hasMessageContaining("Lengthen");
  }
}
