package org.flowtensor;

import java.util.Map;

/** A value that shows itself in a notebook. */
public interface Displayable {
  /**
   * The value's forms by MIME type. Binary forms are Base64; {@code text/plain} is always there.
   */
  Map<String, String> mimeBundle();
}
