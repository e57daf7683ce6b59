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
import java.util.concurrent.atomic.AtomicInteger;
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
        folder.resolve("data"), folder.resolve("cache"), offline, Duration.ofMillis(millis));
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
    "/missing, FileNotFound, 30000",
    "/silent, Timeout, 200"
  })
  void aFailedDownloadLeavesNothingAndSaysWhatToDo(String path, String cause, int millis) {
    assertThatThrownBy(() -> store(false, millis).fetch(set(path)))
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll(
            cause, folder.resolve("data/town").toString(), "a.txt from http://127.0.0.1");
    assertThat(folder).isEmptyDirectory();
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
