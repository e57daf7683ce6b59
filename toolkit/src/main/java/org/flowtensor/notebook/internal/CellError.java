package org.flowtensor.notebook.internal;

import java.util.List;

/**
 * Why a cell failed, in plain lines with no colours, which read in a light theme and a dark one.
 */
public final class CellError extends RuntimeException {
  private static final long serialVersionUID = 1L;

  CellError(List<String> lines) {
    super(String.join("\n", lines), null, false, false);
  }
}
