package org.flowtensor.graph.internal;

import org.flowtensor.InputException;
import org.flowtensor.graph.Expr;
import org.flowtensor.graph.TensorExpr;
import org.flowtensor.tensor.internal.Shape;

/** Guards the inputs that go by position against tensors, whose cells could be in another order. */
public final class FlatInputs {
  private FlatInputs() {}

  /** The expression, unless it is a tensor of more than one long axis. */
  public static Expr vector(String user, Expr input) {
    return checked(user, input, 1);
  }

  /** The expression, unless it is a tensor of more than one cell: its labels would go unread. */
  public static Expr unlabelled(String user, Expr input) {
    return checked(user, input, 0);
  }

  private static Expr checked(String user, Expr input, int mostAxes) {
    if (input instanceof TensorExpr tensor
        && tensor.axes().stream().filter(axis -> axis.size() > 1).count() > mostAxes) {
      throw new InputException(
          user
              + " goes by position, but "
              + input
              + " is "
              + new Shape(tensor.axes())
              + ". Use the tensor's own operations; or put its cells in the right order, and call"
              + " flatten().");
    }
    return input;
  }
}
