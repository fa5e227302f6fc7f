package io.sparkpwl.internal.save;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * A SHA-256 of a model's metadata, and so, through the folders' hashes there, of all that defines
 * its density. It is of the values, and not of how the JSON is laid out.
 */
final class MetadataSeal {
  private static final String FIELD = "seal";
  private static final Set<String> UNSEALED = Set.of(FIELD, "timestamp", "sparkVersion", "uid");

  private MetadataSeal() {}

  static void add(ObjectNode metadata) {
    metadata.put(FIELD, of(metadata));
  }

  /** Throws if the seal is broken. Returns false for a version 1 model that never had one. */
  static boolean verify(SavedStage saved) {
    if (!saved.metadata.has(FIELD) && saved.field("formatVersion").asLong() == 1) {
      return false;
    }
    if (!saved.field(FIELD).asText().equals(of(saved.metadata))) {
      throw SavedStage.damaged(saved.path, "its metadata is altered", null);
    }
    return true;
  }

  private static String of(JsonNode metadata) {
    try {
      byte[] text = canonical(metadata, UNSEALED).getBytes(StandardCharsets.UTF_8);
      return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(text));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException(e);
    }
  }

  /** Fields are in order, and fractions in hexadecimal, since their digits differ between JDKs. */
  private static String canonical(JsonNode node, Set<String> passedOver) {
    List<String> parts = new ArrayList<>();
    if (node.isObject()) {
      node.fieldNames().forEachRemaining(parts::add);
      parts.removeAll(passedOver);
      return parts.stream()
          .sorted()
          .map(name -> name + ":" + canonical(node.get(name), Set.of()))
          .collect(Collectors.joining(",", "{", "}"));
    }
    if (node.isArray()) {
      node.forEach(element -> parts.add(canonical(element, Set.of())));
      return "[" + String.join(",", parts) + "]";
    }
    if (node.isTextual()) {
      return node.asText().length() + "'" + node.asText();
    }
    return node.isFloatingPointNumber() ? Double.toHexString(node.asDouble()) : node.asText();
  }
}
