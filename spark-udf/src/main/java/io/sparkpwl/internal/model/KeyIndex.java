package io.sparkpwl.internal.model;

import java.io.Serial;
import java.io.Serializable;
import java.util.Arrays;

/** Numbers distinct group keys from 0, in the order that they come, with no object for each. */
public final class KeyIndex implements Serializable {
  @Serial private static final long serialVersionUID = 1;

  private byte[] bytes = new byte[16];

  /** Where each key starts, and then where the last one ends. */
  private int[] starts = new int[5];

  /** Open addressing: a key's hash in the upper half and its number plus 1 in the lower; or 0. */
  private long[] slots = new long[8];

  private int size;

  /** The number of the NULL key, or -1. Without groups every row has it, so it is not hashed. */
  private int ofNull = -1;

  public int size() {
    return size;
  }

  public GroupKey key(int number) {
    return new GroupKey(Arrays.copyOfRange(bytes, starts[number], starts[number + 1]));
  }

  /** The number of the row's key, or -1. */
  public int find(KeyedPoint row) {
    return size == 0 ? -1 : find(row.key, row.keyLength);
  }

  /** The key's number, or -1. */
  public int find(GroupKey key) {
    return find(key.bytes, key.bytes.length);
  }

  private int find(byte[] key, int length) {
    if (length == 0) {
      return ofNull;
    }
    return (int) slots[slotOf(key, 0, length, GroupKey.hash(key, 0, length))] - 1;
  }

  /** The number of the row's key, which is added if it is new. */
  public int add(KeyedPoint row) {
    return row.keyLength == 0 && ofNull >= 0 ? ofNull : add(row.key, 0, row.keyLength);
  }

  public int add(GroupKey key) {
    return add(key.bytes, 0, key.bytes.length);
  }

  int add(byte[] source, int at, int length) {
    int hash = GroupKey.hash(source, at, length);
    int slot = slotOf(source, at, length, hash);
    if (slots[slot] != 0) {
      return (int) slots[slot] - 1;
    }
    int end = Math.addExact(starts[size], length);
    if (end > bytes.length) {
      bytes = Arrays.copyOf(bytes, Math.max(end, 2 * bytes.length));
    }
    System.arraycopy(source, at, bytes, starts[size], length);
    ofNull = length == 0 ? size : ofNull;
    starts[++size] = end;
    slots[slot] = (long) hash << 32 | size;
    if (2 * size == slots.length) {
      grow();
    }
    return size - 1;
  }

  public void clear() {
    size = 0;
    ofNull = -1;
    Arrays.fill(slots, 0);
  }

  private int slotOf(byte[] source, int at, int length, int hash) {
    int slot = firstSlot(hash);
    while (slots[slot] != 0
        && !((int) (slots[slot] >> 32) == hash && isAt(slot, source, at, length))) {
      slot = (slot + 1) & (slots.length - 1);
    }
    return slot;
  }

  /** Mixed again, since the keys of one block share the remainder of their hashes. */
  private int firstSlot(int hash) {
    return (hash * 0x9E3779B9) >>> Integer.numberOfLeadingZeros(slots.length - 1);
  }

  private boolean isAt(int slot, byte[] source, int at, int length) {
    int next = (int) slots[slot];
    return Arrays.equals(bytes, starts[next - 1], starts[next], source, at, at + length);
  }

  private void grow() {
    long[] old = slots;
    slots = new long[2 * old.length];
    starts = Arrays.copyOf(starts, old.length + 1);
    for (long entry : old) {
      if (entry != 0) {
        int slot = firstSlot((int) (entry >> 32));
        while (slots[slot] != 0) {
          slot = (slot + 1) & (slots.length - 1);
        }
        slots[slot] = entry;
      }
    }
  }
}
