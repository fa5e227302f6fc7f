package io.sparkpwl.ml;

import java.io.File;
import java.net.URI;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.spark.TaskContext;

/** The scheme {@code unshared}: local files, but those that tasks write are on another machine. */
public final class UnsharedFileSystem extends RawLocalFileSystem {
  @Override
  public URI getUri() {
    return URI.create("unshared:///");
  }

  @Override
  public File pathToFile(Path path) {
    File file = super.pathToFile(path);
    return TaskContext.get() == null
        ? file
        : new File(file.getPath().replace("/on-the-driver", "/on-an-executor"));
  }
}
