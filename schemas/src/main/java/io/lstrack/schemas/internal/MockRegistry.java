package io.lstrack.schemas.internal;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.avro.Schema;
import org.apache.kafka.common.errors.SerializationException;

/** A registry in memory, shared by all serdes in the process that name the same mock URL. */
final class MockRegistry implements Registry {
  private static final Map<String, MockRegistry> BY_URL = new ConcurrentHashMap<>();

  private final List<Schema> schemas = new ArrayList<>();
  private final Map<String, List<Integer>> versions = new HashMap<>();

  private MockRegistry() {}

  static MockRegistry at(String url) {
    return BY_URL.computeIfAbsent(url, unused -> new MockRegistry());
  }

  @Override
  public synchronized int register(String subject, Schema schema) {
    if (!schemas.contains(schema)) {
      schemas.add(schema);
    }
    int id = schemas.indexOf(schema) + 1;
    List<Integer> ids = versions.computeIfAbsent(subject, unused -> new ArrayList<>());
    if (!ids.contains(id)) {
      ids.add(id);
    }
    return id;
  }

  @Override
  public synchronized int lookUp(String subject, Schema schema) {
    int id = schemas.indexOf(schema) + 1;
    if (!idsOf(subject).contains(id)) {
      throw new SerializationException("subject " + subject + " does not hold this schema");
    }
    return id;
  }

  @Override
  public synchronized int latest(String subject) {
    List<Integer> ids = idsOf(subject);
    return ids.get(ids.size() - 1);
  }

  @Override
  public synchronized Schema schema(int id, String subject) {
    if (id < 1 || id > schemas.size()) {
      throw new SerializationException("the mock registry has no schema with id " + id);
    }
    return schemas.get(id - 1);
  }

  @Override
  public Schema schema(UUID guid) {
    throw new SerializationException("the mock registry has no schema with id " + guid);
  }

  private List<Integer> idsOf(String subject) {
    List<Integer> ids = versions.get(subject);
    if (ids == null) {
      throw new SerializationException("the mock registry has no subject " + subject);
    }
    return ids;
  }
}
