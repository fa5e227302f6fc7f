package io.sparkpwl.internal.cli.output;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import java.io.IOException;
import java.io.OutputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.apache.commons.io.FileUtils;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StagedOutputsTest {
  private static final Configuration HADOOP = new Configuration();

  @TempDir Path root;

  @ParameterizedTest
  @CsvSource({"true,true", "true,false", "false,true", "false,false"})
  void runsThatRaceLeaveOneWholeOutput(boolean folder, boolean overwrite) throws Exception {
    Path target = root.resolve("out");
    List<String> runs = List.of("a", "b", "c");
    ExecutorService pool = Executors.newFixedThreadPool(runs.size());
    try {
      for (int round = 0; round < 30; round++) {
        CyclicBarrier written = new CyclicBarrier(runs.size());
        List<Callable<String>> commits = new ArrayList<>();
        for (String run : runs) {
          commits.add(
              () -> {
                try (StagedOutputs outputs = stage(target, run, folder, overwrite)) {
                  written.await(1, TimeUnit.MINUTES);
                  outputs.commit();
                  return run;
                } catch (IOException | IllegalArgumentException e) {
                  assertThat(e).hasMessageContaining("already exists");
                  return "";
                }
              });
        }
        List<String> winners = new ArrayList<>();
        for (Future<String> commit : pool.invokeAll(commits)) {
          winners.add(commit.get());
        }
        winners.removeIf(String::isEmpty);
        assertThat(winners).hasSize(overwrite ? runs.size() : 1);
        assertThat(root.toFile().list()).containsExactly("out");
        if (folder) {
          assertThat(target.toFile().list()).containsExactly("_SUCCESS");
        }
        assertThat(Files.readString(folder ? target.resolve("_SUCCESS") : target)).isIn(winners);
        FileUtils.forceDelete(target.toFile());
      }
    } finally {
      pool.shutdownNow();
    }
  }

  @Test
  void aLinkIsFollowedWhetherOrNotItsEndExists() throws IOException {
    Path link = Files.createSymbolicLink(root.resolve("latest"), Path.of("out"));
    for (String run : List.of("first", "second")) {
      try (StagedOutputs outputs = stage(link, run, false, run.equals("second"))) {
        outputs.commit();
      }
      assertThat(link).isSymbolicLink();
      assertThat(root.resolve("out")).hasContent(run);
    }
  }

  @Test
  void aLoopOfLinksIsRefused() throws IOException {
    Path link = Files.createSymbolicLink(root.resolve("loop"), Path.of("loop"));
    assertThatIOException()
        .isThrownBy(() -> stage(link, "text", false, true))
        .withMessageContaining("form a loop");
  }

  private static StagedOutputs stage(Path target, String text, boolean folder, boolean overwrite)
      throws IOException {
    String path = target.toString();
    StagedOutputs outputs = new StagedOutputs(HADOOP, overwrite);
    outputs.reserve(path, folder);
    if (folder) {
      Path staged = Path.of(URI.create(outputs.stagedFolder(path)));
      Files.writeString(Files.createDirectory(staged).resolve("_SUCCESS"), text);
    } else {
      try (OutputStream file = outputs.create(path)) {
        file.write(text.getBytes(UTF_8));
      }
    }
    return outputs;
  }
}
