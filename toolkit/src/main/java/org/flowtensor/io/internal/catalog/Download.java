package org.flowtensor.io.internal.catalog;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.Authenticator;
import java.net.HttpURLConnection;
import java.net.InetSocketAddress;
import java.net.PasswordAuthentication;
import java.net.Proxy;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.UnknownHostException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.stream.Stream;
import javax.net.ssl.SSLException;
import org.flowtensor.internal.AtomicFiles;
import org.flowtensor.internal.Workers;
import org.flowtensor.internal.display.Text;
import org.flowtensor.optimize.Progress;
import org.flowtensor.optimize.ProgressListener;
import org.flowtensor.optimize.internal.Monitor;
import org.jspecify.annotations.Nullable;

/**
 * Downloads one file, through any proxy that the environment names. It waits when the server asks
 * it to, and goes on where a cut connection, or an earlier run, left off.
 */
final class Download {
  private static final int MOST_FAILURES = 4;
  private static final Duration LONGEST_WAIT = Duration.ofMinutes(2);

  private final Catalog.DataFile file;
  private final Duration patience;
  private final Map<String, String> environment;
  private final ProgressListener listener = Monitor.defaultListener();
  private final long start = System.nanoTime();
  private final ByteArrayOutputStream content = new ByteArrayOutputStream();

  /** A failure, in words for the user. With no wait, trying again is of no use. */
  static final class Failure extends IOException {
    private static final long serialVersionUID = 1L;
    private final @Nullable Duration wait;

    Failure(String cause, @Nullable Duration wait) {
      super(cause);
      this.wait = wait;
    }
  }

  Download(Catalog.DataFile file, Duration patience, Map<String, String> environment) {
    this.file = file;
    this.patience = patience;
    this.environment = environment;
  }

  /** The whole content. If that fails, what has come is kept in {@code part} for the next time. */
  byte[] run(Path part) throws IOException {
    if (Files.isRegularFile(part) && Files.size(part) < file.bytes()) {
      content.write(Files.readAllBytes(part));
    }
    Files.deleteIfExists(part);
    try {
      int failures = 0;
      int most = content.size();
      while (true) {
        try {
          attempt();
          return content.toByteArray();
        } catch (Failure e) {
          failures = content.size() > most ? 0 : failures + 1;
          most = Math.max(most, content.size());
          if (e.wait == null || failures == MOST_FAILURES) {
            throw e;
          }
          pause(e.wait);
        }
      }
    } catch (Failure | CancellationException e) {
      if (content.size() > 0) {
        AtomicFiles.write(part, content::writeTo);
      }
      throw e;
    } finally {
      report(Text.count(content.size(), "byte"), 1);
    }
  }

  private void report(String detail, double fraction) {
    listener.report(
        new Progress(
            "Downloading " + file.name(), detail, fraction, (System.nanoTime() - start) * 1e-9));
  }

  private void pause(Duration wait) {
    report("waiting " + wait.toSeconds() + " s to try again", 0);
    try {
      Thread.sleep(wait.toMillis());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    Workers.checkInterrupt();
  }

  private void attempt() throws Failure {
    URI proxy = proxy();
    String through = proxy == null ? "" : ", through the proxy " + proxy.getHost();
    try {
      HttpURLConnection connection = open(proxy);
      try {
        receive(connection);
      } finally {
        connection.disconnect();
      }
    } catch (Failure e) {
      throw new Failure(e.getMessage() + through, e.wait);
    } catch (UnknownHostException e) {
      throw new Failure(
          "the name "
              + e.getMessage()
              + " is not known; is there a network, or a proxy to set in HTTPS_PROXY?",
          null);
    } catch (SSLException e) {
      throw new Failure(
          "no secure connection could be made" + through + ": " + e.getMessage(), null);
    } catch (SocketTimeoutException e) {
      throw new Failure(
          "the server was silent for " + Text.number(patience.toMillis() / 1e3) + " s" + through,
          content.size() > 0 ? Duration.ZERO : null);
    } catch (IOException e) {
      throw new Failure(
          content.size() > 0
              ? cut() + through
              : "no connection could be made" + through + ": " + e.getMessage(),
          patience.dividedBy(100));
    }
  }

  private String cut() {
    return "the connection was cut after "
        + Text.number(content.size())
        + " of "
        + Text.number((double) file.bytes())
        + " bytes; try again to go on from there";
  }

  private HttpURLConnection open(@Nullable URI proxy) throws IOException {
    var connection =
        (HttpURLConnection)
            (proxy == null
                ? file.url().toURL().openConnection()
                : file.url()
                    .toURL()
                    .openConnection(
                        new Proxy(
                            Proxy.Type.HTTP,
                            new InetSocketAddress(
                                proxy.getHost(), proxy.getPort() < 0 ? 80 : proxy.getPort()))));
    if (proxy != null && proxy.getUserInfo() != null) {
      String[] login = (proxy.getUserInfo() + ":").split(":", 2);
      char[] password = login[1].substring(0, Math.max(0, login[1].length() - 1)).toCharArray();
      connection.setAuthenticator(
          new Authenticator() {
            @Override
            protected @Nullable PasswordAuthentication getPasswordAuthentication() {
              return getRequestorType() == RequestorType.PROXY
                  ? new PasswordAuthentication(login[0], password)
                  : null;
            }
          });
    }
    connection.setConnectTimeout((int) patience.toMillis());
    connection.setReadTimeout((int) patience.toMillis());
    if (content.size() > 0) {
      connection.setRequestProperty("Range", "bytes=" + content.size() + "-");
    }
    return connection;
  }

  private String variable(String name) {
    return environment
        .getOrDefault(name, environment.getOrDefault(name.toUpperCase(Locale.ROOT), ""))
        .strip();
  }

  private @Nullable URI proxy() throws Failure {
    String host = "." + file.url().getHost();
    String name = file.url().getScheme() + "_proxy";
    String given = variable(name);
    if (given.isEmpty()
        || Stream.of(variable("no_proxy").split("\\s*,\\s*", -1))
            .anyMatch(
                each ->
                    each.equals("*") || host.endsWith("." + each.replaceFirst("^\\*?\\.", "")))) {
      return null;
    }
    try {
      var proxy = new URI(given.contains("://") ? given : "http://" + given);
      if (proxy.getHost() == null || !proxy.getScheme().startsWith("http")) {
        throw new URISyntaxException(given, "no host");
      }
      return proxy;
    } catch (URISyntaxException e) {
      throw new Failure(
          name.toUpperCase(Locale.ROOT) + " is not of the form http://host:port", null);
    }
  }

  private void receive(HttpURLConnection connection) throws IOException {
    int status = connection.getResponseCode();
    if (status != HttpURLConnection.HTTP_OK && status != HttpURLConnection.HTTP_PARTIAL) {
      Duration wait = wait(connection.getHeaderField("Retry-After"));
      boolean busy = status == 429 || status >= 500;
      boolean tooLong = wait.compareTo(LONGEST_WAIT) > 0;
      throw new Failure(
          "the server answered "
              + status
              + " "
              + Objects.toString(connection.getResponseMessage(), "")
              + (tooLong ? ", and asks to wait " + wait.toSeconds() + " s" : ""),
          busy && !tooLong ? wait : null);
    }
    if (status == HttpURLConnection.HTTP_OK) {
      content.reset();
    }
    long promised =
        connection.getContentLengthLong() < 0
            ? 0
            : content.size() + connection.getContentLengthLong();
    try (InputStream in = connection.getInputStream()) {
      byte[] chunk = new byte[1 << 16];
      for (int read = in.read(chunk);
          read >= 0 && content.size() <= file.bytes();
          read = in.read(chunk)) {
        Workers.checkInterrupt();
        content.write(chunk, 0, read);
        report(
            Text.count(content.size(), "byte"),
            Math.min(0.99, content.size() / (double) file.bytes()));
      }
    }
    if (content.size() < Math.min(promised, file.bytes())) {
      throw new Failure(cut(), Duration.ZERO);
    }
  }

  /** The header gives seconds, or a date. */
  private Duration wait(@Nullable String header) {
    if (header != null && header.matches("\\d{1,9}")) {
      return Duration.ofSeconds(Long.parseLong(header));
    }
    try {
      Duration left =
          Duration.between(
              Instant.now(),
              ZonedDateTime.parse(Objects.toString(header), DateTimeFormatter.RFC_1123_DATE_TIME));
      return left.isNegative() ? Duration.ZERO : left;
    } catch (DateTimeParseException e) {
      return patience.dividedBy(15);
    }
  }
}
