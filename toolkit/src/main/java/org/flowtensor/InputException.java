package org.flowtensor;

/** Bad input. The message names the place, the cause and the way out. */
public final class InputException extends IllegalArgumentException {
  private static final long serialVersionUID = 1L;

  /** An error with a message fit to show to a user as it is. */
  public InputException(String message) {
    super(message);
  }

  /** An error with a message fit to show to a user, and the failure behind it. */
  public InputException(String message, Throwable cause) {
    super(message, cause);
  }
}
