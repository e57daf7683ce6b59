package org.flowtensor.kernel;

import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import org.dflib.jjava.jupyter.channels.JupyterConnection;
import org.dflib.jjava.jupyter.channels.ShellHandler;
import org.dflib.jjava.jupyter.channels.ShellReplyEnvironment;
import org.dflib.jjava.jupyter.messages.Message;
import org.dflib.jjava.jupyter.messages.MessageType;
import org.dflib.jjava.jupyter.messages.reply.ExecuteReply;
import org.dflib.jjava.jupyter.messages.request.ExecuteRequest;
import org.dflib.jjava.shaded.org.zeromq.ZMQ;

/**
 * After an error or a Stop, answers the cells that are waiting with "aborted", as the protocol's
 * {@code stop_on_error} asks. Waiting are those that arrive before the shell's socket first runs
 * dry.
 */
final class CellQueue {
  /** Run All sends its cells together, but the last may still be on their way. */
  private static final long NANOSECONDS_FOR_STRAGGLERS = 150_000_000;

  private volatile boolean failed;
  private volatile boolean aborting;

  /** Tells of an error in the cell that is running. */
  void failed() {
    failed = true;
  }

  /** Wraps the handlers that the kernel has set. */
  void guard(JupyterConnection connection) {
    ShellHandler<ExecuteRequest> execute = connection.getHandler(MessageType.EXECUTE_REQUEST);
    connection.setHandler(
        MessageType.EXECUTE_REQUEST,
        (reply, request) -> {
          if (aborting) {
            aborting = waiting(reply);
            abort(reply, request);
            return;
          }
          failed = false;
          execute.handle(reply, request);
          if (failed && request.getContent().shouldStopOnError()) {
            LockSupport.parkNanos(NANOSECONDS_FOR_STRAGGLERS);
            aborting = waiting(reply);
          }
        });
    List.of(
            MessageType.INSPECT_REQUEST,
            MessageType.COMPLETE_REQUEST,
            MessageType.HISTORY_REQUEST,
            MessageType.IS_COMPLETE_REQUEST,
            MessageType.KERNEL_INFO_REQUEST,
            MessageType.COMM_INFO_REQUEST,
            MessageType.COMM_OPEN_COMMAND,
            MessageType.COMM_MSG_COMMAND,
            MessageType.COMM_CLOSE_COMMAND)
        .forEach(type -> pass(connection, type));
  }

  /** Other requests are answered, but may be the last of those that waited. */
  private <T> void pass(JupyterConnection connection, MessageType<T> type) {
    ShellHandler<T> handler = connection.getHandler(type);
    connection.setHandler(
        type,
        (reply, request) -> {
          aborting = aborting && waiting(reply);
          handler.handle(reply, request);
        });
  }

  private static boolean waiting(ShellReplyEnvironment reply) {
    return (reply.getShell().getEvents() & ZMQ.Poller.POLLIN) != 0;
  }

  /** JJava's own reply has no such status. */
  @SuppressWarnings({"unchecked", "rawtypes"})
  private static void abort(ShellReplyEnvironment reply, Message<ExecuteRequest> request) {
    reply.setBusyDeferIdle();
    reply.reply(new Message(request, ExecuteReply.MESSAGE_TYPE, Map.of("status", "aborted")));
  }
}
