package org.flowtensor.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Programs written against a release print what they printed then, and read the files that it
 * stored. Only a table may gain columns. Never write a release's folder again; add a new one.
 */
class ReleaseTest {
  @ParameterizedTest
  @CsvSource({"0.1.0, released", "0.1.0, read-stored"})
  void aProgramPrintsWhatItDid(String release, String program, @TempDir Path scratch)
      throws IOException, URISyntaxException {
    Path folder = Path.of(getClass().getResource("/org/flowtensor/release-" + release).toURI());
    Map<String, String> was = keyed(Files.readString(folder.resolve(program + ".expected")));
    assertThat(was).isNotEmpty();
    try (var runner =
        new ScriptRunner(scratch, Map.of("STORED", folder.resolve("stored").toString()))) {
      Map<String, String> now = keyed(runner.run(folder.resolve(program + ".jsh")));
      SoftAssertions.assertSoftly(
          softly ->
              was.forEach(
                  (key, value) -> {
                    String found = now.getOrDefault(key, "(absent)");
                    if (key.endsWith(".columns")) {
                      softly.assertThat(found.split(",")).as(key).contains(value.split(","));
                    } else {
                      softly.assertThat(found).as(key).isEqualTo(value);
                    }
                  }));
    }
  }

  private static Map<String, String> keyed(String text) {
    Map<String, String> values = new LinkedHashMap<>();
    text.lines()
        .map(line -> line.split(" ", 2))
        .filter(parts -> parts.length == 2)
        .forEach(parts -> values.put(parts[0], parts[1]));
    return values;
  }
}
