package io.sparkpwl.internal.model;

import io.sparkpwl.internal.density.split.SplitDensity;
import io.sparkpwl.internal.runtime.BroadcastValue;
import java.io.Serial;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.UUID;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.SparkSession;
import org.apache.xbean.asm9.Handle;
import org.jspecify.annotations.Nullable;

/** A model over the broadcast size: its blocks stay on the executors, one in each partition. */
public final class DistributedModel extends FittedModel implements FittedModel.Handle {
  @Serial private static final long serialVersionUID = 1;

  /**
   * The summary of the blocks that every executor has.
   *
   * @param densities one for each of the placement's large groups
   */
  public record Directory(Placement placement, List<SplitDensity> densities)
      implements Serializable {}

  /** The bytes of the samples, and the broadcast size that they were over. */
  public record Size(long bytes, long limit) implements Serializable {}

  private final UUID id = UUID.randomUUID();
  private final BroadcastValue<Directory> directory;
  private final Size size;
  private final transient @Nullable StoredBlocks stored;

  /** Blocks on the executors. */
  public interface StoredBlocks {
    /** One {@link Block}'s bytes in each partition, kept from now on if they were not. */
    JavaRDD<byte[]> persisted();

    void unpersist();
  }

  public DistributedModel(ModelInfo info, Directory directory, StoredBlocks stored, Size size) {
    super(info);
    this.stored = stored;
    this.size = size;
    this.directory = BroadcastValue.of(stored.persisted().context(), Directory.class, directory);
  }

  public UUID id() {
    return id;
  }

  public BroadcastValue<Directory> directory() {
    return directory;
  }

  public Size size() {
    return size;
  }

  public JavaRDD<byte[]> blocks() {
    if (stored == null) {
      throw new IllegalStateException(
          "This is a serialized copy of a distributed model, which has no samples."
              + " Use the model itself, or save and load it.");
    }
    return stored.persisted();
  }

  @Override
  public Handle handle(SparkSession spark) {
    return this;
  }

  /** The error for a use that needs every sample on every executor. */
  public IllegalArgumentException tooLargeFor(String purpose) {
    return new IllegalArgumentException(
        ("%s needs a broadcast model, but this one has %d bytes of samples and %s was %d. Raise the"
                + " setting and fit or load the model again, or fit on fewer rows.")
            .formatted(purpose, size.bytes, KdeSettings.BROADCAST_SIZE, size.limit));
  }

  @Override
  public JavaRDD<Part> parts(SparkSession spark) {
    BroadcastValue<Directory> shared = directory;
    return blocks()
        .mapPartitionsWithIndex(
            (number, part) -> partsOf(shared.get(), number, new Block(only(part))), false);
  }

  /** A partition's block. It is read to its end, which releases Spark's lock on it. */
  public static byte[] only(Iterator<byte[]> partition) {
    List<byte[]> all = new ArrayList<>();
    partition.forEachRemaining(all::add);
    return all.get(0);
  }

  private static Iterator<Part> partsOf(Directory directory, int number, Block block) {
    int group = directory.placement.largeGroupOf(number);
    if (group < 0) {
      return wholeGroups(block);
    }
    int cell = number - directory.placement.large().get(group).firstBlock();
    SplitDensity whole = directory.densities.get(group);
    return List.of(
            new Part(
                block.key(0),
                block.part(),
                cell == 0,
                whole.algorithm(),
                whole.shareBefore(cell),
                whole.shareBefore(cell + 1)))
        .iterator();
  }

  @Override
  List<GroupKey> skippedKeys() {
    return blocks()
        .flatMap(bytes -> new Block(bytes).skipped().iterator())
        .map(key -> key.bytes)
        .collect()
        .stream()
        .map(GroupKey::new)
        .toList();
  }

  @Override
  public void unpersist() {
    directory.unpersist();
    if (stored != null) {
      stored.unpersist();
    }
  }
}
