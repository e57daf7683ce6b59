package org.flowtensor.tensor;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.flowtensor.InputException;
import org.flowtensor.internal.display.Text;
import org.flowtensor.internal.table.Timestamps;

/**
 * Orders the labels that occur in a column of records, and says what an axis of them leaves out.
 */
final class RecordLabels {
  private static final Pattern NUMBER = Pattern.compile("-?\\d+(\\.\\d+)?([eE][-+]?\\d+)?");
  private static final Pattern ISO =
      Pattern.compile("\\d{4}-\\d\\d([-+T :.]\\d+)*Z?|\\d\\d?(:\\d\\d)+(\\.\\d+)?");
  private static final Pattern OTHER_MOMENT =
      Pattern.compile(
          "(?i)(\\d{1,4}/\\d\\d?/\\d{1,4}|\\d\\d?[-.]\\d\\d?[-.]\\d{4}|\\d\\d?[- ][a-z]{3,9}[-"
              + " ]\\d{2,4}|[a-z]{3,9} \\d\\d?, \\d{4})([ T,].*)?|\\d\\d?(:\\d\\d)+ ?[ap]m");
  private static final Pattern COUNTED_TIME = Pattern.compile("(?i)hour|day|week|month|year");
  private static final List<List<String>> ENDS =
      List.of(List.of("from", "to"), List.of("origin", "destination"));

  private RecordLabels() {}

  static Axis axis(String name, Set<String> met, List<String> notes) {
    List<String> labels = new ArrayList<>(met);
    if (labels.stream().allMatch(NUMBER.asMatchPredicate())) {
      labels.sort(Comparator.comparingDouble(Double::parseDouble));
      if (COUNTED_TIME.matcher(name).matches()
          && labels.stream().allMatch(label -> label.length() < 5)) {
        noteGaps(name, labels, labels.stream().mapToDouble(Double::parseDouble).toArray(), notes);
      }
    } else if (labels.stream().allMatch(ISO.asMatchPredicate())) {
      labels.sort(Comparator.comparing(label -> label.indexOf(':') == 1 ? "0" + label : label));
      inTime(name, labels, notes, new ArrayList<>());
    } else if (labels.stream().allMatch(OTHER_MOMENT.asMatchPredicate())) {
      inTime(name, labels, notes, notes);
    }
    return Axis.of(name, labels);
  }

  /**
   * Sorts dates and times. If they cannot be read, they stay as they are and the doubts say why.
   */
  private static void inTime(
      String name, List<String> labels, List<String> notes, List<String> doubts) {
    List<String> given = List.copyOf(labels);
    double[] seconds;
    try {
      seconds = Timestamps.seconds(given, (row, message) -> new InputException(message));
    } catch (InputException unreadable) {
      doubts.add(
          "Warning: axis " + name + " is in the order met, since " + unreadable.getMessage());
      return;
    }
    labels.clear();
    IntStream.range(0, given.size())
        .boxed()
        .sorted(Comparator.comparingDouble(i -> seconds[i]))
        .forEach(i -> labels.add(given.get(i)));
    noteGaps(name, labels, Arrays.stream(seconds).sorted().toArray(), notes);
  }

  /** A gap is a step of more than one and a half times the shortest, so months have none. */
  private static void noteGaps(
      String name, List<String> labels, double[] times, List<String> notes) {
    double step =
        IntStream.range(1, times.length)
            .mapToDouble(i -> times[i] - times[i - 1])
            .filter(each -> each > 0)
            .min()
            .orElse(0);
    int[] gaps =
        IntStream.range(1, times.length)
            .filter(i -> times[i] - times[i - 1] > 1.5 * step)
            .toArray();
    if (gaps.length > 0) {
      notes.add(
          "Axis "
              + name
              + " has "
              + Text.count(gaps.length, "gap")
              + " with no record and no position, the first after "
              + labels.get(gaps[0] - 1)
              + ". Tensor.from(…) takes axis(…) or bin(…) to keep them.");
    }
  }

  /** Origins and destinations that differ give a matrix whose diagonal means nothing. */
  static void noteEnds(List<Axis> guessed, List<String> notes) {
    for (List<String> ends : ENDS) {
      List<Axis> pair =
          guessed.stream()
              .filter(axis -> ends.contains(axis.name().toLowerCase(Locale.ROOT)))
              .toList();
      if (pair.size() == 2 && !pair.get(0).labels().equals(pair.get(1).labels())) {
        notes.add(
            "Axes "
                + pair.get(0).name()
                + " and "
                + pair.get(1).name()
                + " differ in their labels or their order. Tensor.from(…).sameLabels(…) gives both"
                + " one list.");
      }
    }
  }
}
