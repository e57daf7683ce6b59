package org.flowtensor.experiment;

import java.io.Serializable;
import java.util.Map;
import org.flowtensor.InputException;
import org.flowtensor.internal.Checks;
import org.flowtensor.internal.display.Text;

/** The settings of one run of a {@link Sweep}. Immutable. */
public final class Trial implements Serializable {
  private static final long serialVersionUID = 1L;

  @SuppressWarnings("serial") // A linked map of numbers, text, enums and booleans.
  final Map<String, Object> settings;

  Trial(Map<String, Object> settings) {
    this.settings = settings;
  }

  /**
   * This run's value of a numeric setting.
   *
   * @throws InputException if the setting is unknown or is no number
   */
  public double number(String name) {
    return get(name, Number.class).doubleValue();
  }

  /**
   * A setting that is a whole number, such as a rank or a seed.
   *
   * @throws InputException if the setting is unknown or is no {@code int}
   */
  public int integer(String name) {
    double value = number(name);
    if (value != (int) value) {
      throw new InputException(
          "Setting '"
              + name
              + "' is "
              + Text.exact(value)
              + ", which is no whole number; use number(name).");
    }
    return (int) value;
  }

  /**
   * This run's value of any setting, as text.
   *
   * @throws InputException if the setting is unknown
   */
  public String text(String name) {
    return SweepRecord.plain(get(name, Object.class)).getAsString();
  }

  /**
   * A setting of any kind, as in {@code get("guidance", Guidance.class)}.
   *
   * @throws InputException if the setting is unknown or of another kind
   */
  public <T> T get(String name, Class<T> kind) {
    Object value = settings.get(name);
    if (value == null) {
      throw Checks.unknown("setting", name, settings.keySet());
    }
    if (!kind.isInstance(value)) {
      throw new InputException(
          "Setting '" + name + "' is " + value + ", which is no " + kind.getSimpleName() + ".");
    }
    return kind.cast(value);
  }

  @Override
  public String toString() {
    return settings.toString();
  }
}
