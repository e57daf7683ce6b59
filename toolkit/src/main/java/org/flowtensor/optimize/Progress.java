package org.flowtensor.optimize;

/**
 * A report from a running task.
 *
 * @param task what is being done
 * @param detail where it stands, such as "iteration 7, gap 3.1e-06"
 * @param fraction an estimate of the share done; exactly 1 in a task's last report, and only there
 * @param seconds the time since the task began
 */
public record Progress(String task, String detail, double fraction, double seconds) {}
