package org.flowtensor.internal.display;

import java.util.Map;
import org.flowtensor.Displayable;

/** A value that shows itself, as HTML and as text, through a {@link Card}. */
public abstract class Summarised implements Displayable {
  protected Summarised() {}

  protected abstract Card card();

  @Override
  public final Map<String, String> mimeBundle() {
    return card().mimeBundle();
  }

  @Override
  public final String toString() {
    return card().toString();
  }
}
