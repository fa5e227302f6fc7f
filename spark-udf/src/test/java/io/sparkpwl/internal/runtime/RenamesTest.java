package io.sparkpwl.internal.runtime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import java.io.IOException;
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
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RenamesTest {
  private static final Configuration HADOOP = new Configuration();

  @TempDir Path root;

  private interface Step {
    void run() throws IOException;
  }

  /** Stands for a store whose only rename moves into a folder that is there. */
  private static final class Store extends RawLocalFileSystem {
    /** Runs once, just before the output named "mine" is renamed. */
    private Step beforeMine;

    Store(Step beforeMine) throws IOException {
      this.beforeMine = beforeMine;
      initialize(getUri(), HADOOP);
    }

    @Override
    public URI getUri() {
      return URI.create("store:///");
    }

    @Override
    public boolean rename(org.apache.hadoop.fs.Path from, org.apache.hadoop.fs.Path to)
        throws IOException {
      if (from.getName().equals("mine")) {
        Step step = beforeMine;
        beforeMine = () -> {};
        step.run();
      }
      return super.rename(from, to);
    }
  }

  @ParameterizedTest
  @CsvSource({"true,true", "true,false", "false,true", "false,false"})
  void writersThatRaceLeaveOneWholeOutput(boolean folder, boolean overwrite) throws Exception {
    FileSystem files = FileSystem.getLocal(HADOOP);
    List<String> writers = List.of("a", "b", "c", "d");
    ExecutorService pool = Executors.newFixedThreadPool(writers.size());
    try {
      for (int round = 0; round < 200; round++) {
        CyclicBarrier start = new CyclicBarrier(writers.size());
        List<Callable<String>> saves = new ArrayList<>();
        for (String writer : writers) {
          write(writer, writer, folder);
          saves.add(
              () -> {
                start.await();
                try {
                  publish(files, writer, overwrite);
                  return writer;
                } catch (IOException e) {
                  assertThat(e).hasMessageContaining("already exists");
                  files.delete(path(writer), true);
                  return "";
                }
              });
        }
        List<String> winners = new ArrayList<>();
        for (Future<String> save : pool.invokeAll(saves)) {
          winners.add(save.get());
        }
        winners.removeIf(String::isEmpty);
        assertThat(winners).hasSize(overwrite ? writers.size() : 1);
        String file = folder ? "target/part" : "target";
        assertThat(contents())
            .singleElement()
            .isIn(winners.stream().map(w -> file + "=" + w).toList());
        files.delete(path("target"), true);
      }
    } finally {
      pool.shutdownNow();
    }
  }

  @ParameterizedTest
  @CsvSource({"true,true", "true,false", "false,true", "false,false"})
  void whatAppearedSinceTheCallerLookedIsKept(boolean mine, boolean theirs) throws IOException {
    write("mine", "new", mine);
    write("target", "theirs", theirs);
    List<String> before = contents();
    assertThatIOException()
        .isThrownBy(() -> publish(FileSystem.getLocal(HADOOP), "mine", false))
        .withMessageContaining("already exists");
    assertThat(contents()).isEqualTo(before);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void anEmptyFolderGivesWay(boolean local) throws IOException {
    write("mine", "new", true);
    Files.createDirectory(root.resolve("target"));
    publish(local ? FileSystem.getLocal(HADOOP) : new Store(() -> {}), "mine", false);
    assertThat(contents()).containsExactly("target/part=new");
  }

  @Test
  void theLoserOnAStoreTakesItsOutputBack() throws IOException {
    write("mine", "new", true);
    FileSystem files = new Store(() -> write("target", "theirs", true));
    assertThatIOException()
        .isThrownBy(() -> publish(files, "mine", false))
        .withMessageContaining("already exists");
    assertThat(contents()).containsExactly("mine/part=new", "target/part=theirs");
  }

  @Test
  void anOverwriteOnAStoreReplacesTheWinnerToo() throws IOException {
    write("target", "earlier", true);
    write("mine", "new", true);
    publish(new Store(() -> write("target", "theirs", true)), "mine", true);
    assertThat(contents()).containsExactly("target/part=new");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void theEarlierOutputReturnsIfTheNewOneCannotMove(boolean folder) throws IOException {
    write("target", "earlier", folder);
    List<String> before = contents();
    assertThatIOException()
        .isThrownBy(() -> publish(FileSystem.getLocal(HADOOP), "missing", true))
        .withMessageContaining("Could not rename");
    assertThat(contents()).isEqualTo(before);
  }

  @Test
  void aCopyThatFailsHalfWayLeavesTheEarlierOutputWhereTheErrorSays() throws IOException {
    write("target", "earlier", true);
    write("mine", "new", true);
    FileSystem files =
        new Store(
            () -> {
              write("target", "half", true);
              throw new IOException("The connection was lost.");
            });
    assertThatIOException()
        .isThrownBy(() -> publish(files, "mine", true))
        .withMessageContaining(path("mine-aside").toString());
    assertThat(contents()).contains("mine-aside/part=earlier");
  }

  private void publish(FileSystem files, String fresh, boolean overwrite) throws IOException {
    if (overwrite) {
      Renames.replace(files, path(fresh), path("target"), path(fresh + "-aside"));
    } else {
      Renames.create(files, path(fresh), path("target"));
    }
  }

  private org.apache.hadoop.fs.Path path(String name) {
    return new org.apache.hadoop.fs.Path(root.resolve(name).toString());
  }

  private void write(String name, String text, boolean folder) throws IOException {
    Path place = root.resolve(name);
    Files.writeString(folder ? Files.createDirectory(place).resolve("part") : place, text);
  }

  /** Every file, as "path=text". */
  private List<String> contents() throws IOException {
    List<String> contents = new ArrayList<>();
    try (Stream<Path> paths = Files.walk(root)) {
      for (Path file : paths.filter(Files::isRegularFile).sorted().toList()) {
        contents.add(root.relativize(file) + "=" + Files.readString(file));
      }
    }
    return contents;
  }
}
