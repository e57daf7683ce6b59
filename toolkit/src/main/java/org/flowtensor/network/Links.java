package org.flowtensor.network;

import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.flowtensor.internal.Ids;

/**
 * A choice of links, for an edit, a bar or a query. One that matches no link is an error where it
 * is used.
 */
public final class Links {
  private final String description;
  private final Predicate<Link> test;
  private final List<Links> parts;

  private Links(String description, Predicate<Link> test, List<Links> parts) {
    this.description = description;
    this.test = test;
    this.parts = parts;
  }

  private static Links of(String description, Predicate<Link> test) {
    return new Links(description, test, List.of());
  }

  /** The links from one node to another, parallel ones included; not those that run back. */
  public static Links fromTo(String tail, String head) {
    String from = Ids.of(tail);
    String to = Ids.of(head);
    return of(
        "from node " + from + " to node " + to,
        link -> link.from().equals(from) && link.to().equals(to));
  }

  /** The links from one numbered node to another. */
  public static Links fromTo(long tail, long head) {
    return fromTo(Long.toString(tail), Long.toString(head));
  }

  /** The links with any of these ids. */
  public static Links id(String id, String... more) {
    String wanted = Ids.of(id);
    Links links = of("with id '" + wanted + "'", link -> link.id().equals(wanted));
    for (String next : more) {
      links = links.or(id(next));
    }
    return links;
  }

  /** The links with this name. */
  public static Links named(String name) {
    return of("named '" + name + "'", link -> link.name().equals(name));
  }

  /** The links of this kind of road. */
  public static Links type(String type) {
    return of("of type '" + type + "'", link -> link.type().equals(type));
  }

  /** The links that pass a test. */
  public static Links where(Predicate<Link> test) {
    return of("that passes the test given", test);
  }

  /** Every link of the network on which the choice is used. */
  public static Links all() {
    return of("at all", link -> true);
  }

  /** The links in this choice or in the other. Each of the two must match a link. */
  public Links or(Links other) {
    List<Links> both = Stream.concat(simple().stream(), other.simple().stream()).toList();
    String text = both.stream().map(Links::toString).collect(Collectors.joining(" or "));
    return new Links(text, link -> both.stream().anyMatch(part -> part.matches(link)), both);
  }

  /** Whether a link is chosen. */
  public boolean matches(Link link) {
    return test.test(link);
  }

  /** The choices that were joined into this one. */
  List<Links> simple() {
    return parts.isEmpty() ? List.of(this) : parts;
  }

  @Override
  public String toString() {
    return description;
  }
}
