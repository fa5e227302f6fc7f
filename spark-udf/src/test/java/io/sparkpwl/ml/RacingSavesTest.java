package io.sparkpwl.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import io.sparkpwl.testing.Slow;
import io.sparkpwl.testing.TestSpark;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** An estimator is saved as a model is, but without a Spark job. */
@Slow
class RacingSavesTest {
  private static final String TARGET = "saved";

  @TempDir File root;

  /** A rival's output appears at the last moment before a save's first rename to its place. */
  public static final class RacedFileSystem extends RawLocalFileSystem {
    private boolean raced;

    @Override
    public URI getUri() {
      return URI.create("raced:///");
    }

    @Override
    public boolean rename(Path from, Path to) throws IOException {
      if (!raced && to.getName().equals(TARGET)) {
        raced = true;
        mkdirs(new Path(to, "rival"));
      }
      return super.rename(from, to);
    }
  }

  @Test
  void theLoserIsRefusedAndLeavesNothing() {
    assertThatIOException()
        .isThrownBy(() -> writer().save(racedPath()))
        .withMessageContaining("already exists");
    assertThat(root.list()).containsExactly(TARGET);
    assertThat(new File(root, TARGET).list()).containsExactly("rival");
  }

  @Test
  void anOverwriteReplacesTheRival() throws IOException {
    writer().overwrite().save(racedPath());
    File target = new File(root, TARGET);
    assertThat(root.list()).containsExactly(TARGET);
    assertThat(target.list()).containsExactly("metadata");
    assertThat(KernelDensity.load(target.toString()).getWeightCol()).isEqualTo("mine");
  }

  private String racedPath() {
    return "raced://" + new File(root, TARGET);
  }

  private static MLWriter writer() {
    SparkSession spark = TestSpark.newSession();
    spark.conf().set("fs.raced.impl", RacedFileSystem.class.getName());
    spark.conf().set("fs.raced.impl.disable.cache", "true");
    return new KernelDensity().setWeightCol("mine").write().session(spark);
  }
}
