package io.sparkpwl.internal.model;

import io.sparkpwl.internal.density.Density;
import io.sparkpwl.internal.density.DensityBytes;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Some groups' densities, or one part of a large group's. Threads share a block.
 *
 * <p>As bytes, a block has each group's key and then its {@link DensityBytes}, each after its
 * length. A group that was skipped has no density. So blocks are joined by joining their bytes.
 */
public final class Block {
  /**
   * Among more groups than this, the tiny ones stay as bytes, which take a fraction of the room.
   */
  private static final int FEW_GROUPS = 1 << 12;

  private static final int TINY_BYTES = 2 << 10;
  private static final int SKIPPED = Integer.MIN_VALUE;

  private final KeyIndex keys = new KeyIndex();
  private final List<Density> decoded = new ArrayList<>();
  private final byte[] tiny;

  /**
   * For each group: its start in {@code tiny}, the complement of its number in decoded, or none.
   */
  private final int[] places;

  /** Keeps no reference to the bytes. */
  public Block(byte[] bytes) {
    IntStream.Builder found = IntStream.builder();
    ByteArrayOutputStream kept = new ByteArrayOutputStream();
    for (ByteBuffer in = ByteBuffer.wrap(bytes); in.hasRemaining(); ) {
      int keyLength = in.getInt();
      keys.add(bytes, in.position(), keyLength);
      int length = in.position(in.position() + keyLength).getInt();
      if (length == 0) {
        found.add(SKIPPED);
      } else if (length <= TINY_BYTES && keys.size() > FEW_GROUPS) {
        found.add(kept.size());
        kept.write(bytes, in.position(), length);
      } else {
        found.add(~decoded.size());
        decoded.add(DensityBytes.read(bytes, in.position()));
      }
      in.position(in.position() + length);
    }
    places = found.build().toArray();
    tiny = kept.toByteArray();
  }

  /** The bytes of a block with one group, which was skipped if it has no density. */
  public static byte[] bytesOf(GroupKey key, @Nullable Density density) {
    byte[] form = density == null ? new byte[0] : DensityBytes.of(density);
    return ByteBuffer.allocate(2 * Integer.BYTES + key.bytes.length + form.length)
        .putInt(key.bytes.length)
        .put(key.bytes)
        .putInt(form.length)
        .put(form)
        .array();
  }

  public static byte[] join(List<byte[]> blocks) {
    ByteBuffer all =
        ByteBuffer.allocate(Math.toIntExact(blocks.stream().mapToLong(b -> b.length).sum()));
    blocks.forEach(all::put);
    return all.array();
  }

  public int groups() {
    return places.length;
  }

  public GroupKey key(int group) {
    return keys.key(group);
  }

  /** Null if the group was skipped. */
  public @Nullable Density density(int group) {
    int place = places[group];
    return place == SKIPPED
        ? null
        : place < 0 ? decoded.get(~place) : DensityBytes.read(tiny, place);
  }

  /** The density of a block that is one part of a large group. */
  public Density part() {
    return decoded.get(0);
  }

  /** Null if the group is not here, or was skipped. */
  public @Nullable Density find(GroupKey key) {
    int group = keys.find(key);
    return group < 0 ? null : density(group);
  }

  List<GroupKey> skipped() {
    return IntStream.range(0, groups())
        .filter(g -> places[g] == SKIPPED)
        .mapToObj(this::key)
        .toList();
  }
}
