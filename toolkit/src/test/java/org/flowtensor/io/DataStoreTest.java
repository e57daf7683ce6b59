package org.flowtensor.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import org.flowtensor.InputException;
import org.flowtensor.io.internal.catalog.Catalog;
import org.flowtensor.io.internal.catalog.DataStore;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Downloads, against a server on the loopback address. */
class DataStoreTest {
  private static final byte[] CONTENT = "the real data".getBytes(StandardCharsets.UTF_8);

  @TempDir Path folder;
  private HttpServer server;
  private final AtomicInteger requests = new AtomicInteger();

  @BeforeEach
  void serve() throws IOException {
    server = HttpServer.create(new InetSocketAddress(InetAddress.getByName("127.0.0.1"), 0), 0);
    server.createContext(
        "/",
        exchange -> {
          requests.incrementAndGet();
          String path = exchange.getRequestURI().getPath();
          if (!path.equals("/silent")) {
            exchange.sendResponseHeaders(path.equals("/missing") ? 404 : 200, 0);
            exchange
                .getResponseBody()
                .write(CONTENT, 0, CONTENT.length - (path.equals("/good") ? 0 : 1));
            exchange.close();
          }
        });
    server.createContext(
        "/busy",
        exchange -> {
          boolean ready = requests.incrementAndGet() > 2;
          exchange.getResponseHeaders().set("Retry-After", exchange.getRequestURI().getQuery());
          exchange.sendResponseHeaders(ready ? 200 : 429, 0);
          exchange.getResponseBody().write(CONTENT);
          exchange.close();
        });
    // It sends five bytes at a time, and after its first answer nothing until the test lets it.
    server.createContext(
        "/cut",
        exchange -> {
          String range = exchange.getRequestHeaders().getFirst("Range");
          int from = range == null ? 0 : Integer.parseInt(range.replaceAll("\\D", ""));
          exchange.sendResponseHeaders(from == 0 ? 200 : 206, CONTENT.length - from);
          exchange
              .getResponseBody()
              .write(
                  CONTENT,
                  from,
                  from > 0 && requests.get() == 0 ? 0 : Math.min(5, CONTENT.length - from));
          exchange.getResponseBody().flush();
          exchange.close();
        });
    server.start();
  }

  @AfterEach
  void stop() {
    server.stop(0);
  }

  private Catalog.Entry set(String path) {
    var file =
        new Catalog.DataFile(
            "a.txt",
            CONTENT.length,
            DataStore.sha256(CONTENT),
            URI.create("http://127.0.0.1:" + server.getAddress().getPort() + path));
    return new Catalog.Entry("town", "table", "", "", "", List.of(file));
  }

  private DataStore store(boolean offline, int millis) {
    return new DataStore(
        folder.resolve("data"),
        folder.resolve("cache"),
        offline,
        Duration.ofMillis(millis),
        Map.of());
  }

  @Test
  void downloadsOnceAndThenUsesTheCache() {
    assertThat(store(false, 30_000).fetch(set("/good")).resolve("a.txt")).hasBinaryContent(CONTENT);
    assertThat(store(false, 30_000).fetch(set("/good"))).isEqualTo(folder.resolve("cache/town"));
    assertThat(requests).hasValue(1);
  }

  @Test
  void theUsersFolderComesFirstAndIsCheckedToo() throws IOException {
    Path file =
        Files.write(Files.createDirectories(folder.resolve("data/town")).resolve("a.txt"), CONTENT);
    assertThat(store(false, 30_000).fetch(set("/good"))).isEqualTo(file.getParent());
    Files.writeString(file, "something else");
    assertThatThrownBy(() -> store(false, 30_000).fetch(set("/good")))
        .hasMessageContainingAll(file.toString(), "SHA-256");
    assertThat(requests).hasValue(0);
  }

  @ParameterizedTest
  @CsvSource({
    "/short, wrong SHA-256, 30000",
    "/missing, answered 404, 30000",
    "/silent, was silent, 200"
  })
  void aFailedDownloadLeavesNothingAndSaysWhatToDo(String path, String cause, int millis) {
    assertThatThrownBy(() -> store(false, millis).fetch(set(path)))
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll(
            cause, folder.resolve("data/town").toString(), "a.txt from http://127.0.0.1");
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void itWaitsWhenAskedButNotForHours() {
    assertThatThrownBy(() -> store(false, 30_000).fetch(set("/busy?7200")))
        .hasMessageContainingAll("429", "7200 s");
    assertThat(store(false, 30_000).fetch(set("/busy?0")).resolve("a.txt"))
        .hasBinaryContent(CONTENT);
    assertThat(requests).hasValue(3);
  }

  @Test
  void aCutDownloadSaysSoAndGoesOnNextTime() {
    assertThatThrownBy(() -> store(false, 3000).fetch(set("/cut")))
        .hasMessageContaining("cut after 5 of 13 bytes");
    requests.set(1);
    assertThat(store(false, 3000).fetch(set("/cut")).resolve("a.txt")).hasBinaryContent(CONTENT);
    assertThat(folder.resolve("cache").toFile().list()).containsExactly("town");
  }

  @Test
  void aProxyIsUsedUnlessTheHostIsExempt() throws IOException {
    HttpServer proxy =
        HttpServer.create(new InetSocketAddress(InetAddress.getByName("127.0.0.1"), 0), 0);
    proxy.createContext(
        "/",
        exchange -> {
          exchange.sendResponseHeaders(403, -1);
          exchange.close();
        });
    proxy.start();
    Function<String, Path> fetch =
        exempt ->
            new DataStore(
                    null,
                    folder,
                    false,
                    Duration.ofSeconds(30),
                    Map.of(
                        "HTTP_PROXY",
                        "127.0.0.1:" + proxy.getAddress().getPort(),
                        "no_proxy",
                        exempt))
                .fetch(set("/good"));
    try {
      assertThatThrownBy(() -> fetch.apply("")).hasMessageContainingAll("403", "through the proxy");
      assertThat(fetch.apply("localhost, 127.0.0.1").resolve("a.txt")).hasBinaryContent(CONTENT);
    } finally {
      proxy.stop(0);
    }
  }

  @Test
  void offlineItAsksNoServer() {
    assertThatThrownBy(() -> store(true, 30_000).fetch(set("/good")))
        .hasMessageContaining("FTT_OFFLINE");
    assertThat(requests).hasValue(0);
  }

  @Test
  void theCatalogPinsEveryFile() {
    assertThat(Catalog.entries().values())
        .hasSizeGreaterThan(20)
        .allSatisfy(
            set ->
                assertThat(set.files())
                    .isNotEmpty()
                    .allSatisfy(
                        file -> {
                          assertThat(file.url().toString()).matches("https://.*/[0-9a-f]{40}/.*");
                          assertThat(file.sha256()).matches("[0-9a-f]{64}");
                        }));
    assertThatThrownBy(() -> Datasets.scenario("soux-falls"))
        .hasMessageContainingAll("'soux-falls'", "sioux-falls");
  }
}
