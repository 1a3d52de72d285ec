# Kafka, Confluent Schema Registry, the quickstart tracker and made-up sensors. See docs/kafka.md.
#   docker compose up --build --detach --scale app=2
#   ./lstrack watch examples/quickstart/tracker.yaml

x-lstrack: &lstrack
  build: .
  restart: unless-stopped
  environment:
    LSTRACK_KAFKA_BOOTSTRAP_SERVERS: kafka:19092
    LSTRACK_KAFKA_SCHEMA_REGISTRY_URL: http://schema-registry:8081
  depends_on:
    kafka:
      condition: service_healthy
    schema-registry:
      condition: service_healthy

services:
  kafka:
    image: apache/kafka:4.1.1
    ports:
      - 127.0.0.1:9092:9092
    environment:
      KAFKA_NODE_ID: "1"
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: CONTAINERS://:19092,HOST://:9092,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: CONTAINERS://kafka:19092,HOST://127.0.0.1:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: CONTAINERS:PLAINTEXT,HOST:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: CONTAINERS
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: "1"
      KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS: "0"
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: "false"
      KAFKA_LOG_DIRS: /var/lib/kafka/data
    volumes:
      - kafka:/var/lib/kafka/data
    healthcheck:
      test: [CMD, /opt/kafka/bin/kafka-cluster.sh, cluster-id, --bootstrap-server, "kafka:19092"]
      interval: 10s
      timeout: 20s
      start_period: 60s

  schema-registry:
    image: confluentinc/cp-schema-registry:8.1.1
    ports:
      - 127.0.0.1:8081:8081
    environment:
      SCHEMA_REGISTRY_HOST_NAME: schema-registry
      SCHEMA_REGISTRY_LISTENERS: http://0.0.0.0:8081
      SCHEMA_REGISTRY_KAFKASTORE_BOOTSTRAP_SERVERS: kafka:19092
      SCHEMA_REGISTRY_KAFKASTORE_TOPIC_REPLICATION_FACTOR: "1"
    depends_on:
      kafka:
        condition: service_healthy
    healthcheck:
      test:
        - CMD
        - bash
        - -c
        - >-
          exec 3<>/dev/tcp/127.0.0.1/8081
          && printf 'GET /subjects HTTP/1.0\r\n\r\n' >&3
          && head -n 1 <&3 | grep -q ' 200'
      interval: 10s
      timeout: 5s
      start_period: 60s

  # The command and the health check are the image's. Each replica's dashboard gets a free port of
  # the host, which "docker compose ps" shows. State is restored from Kafka, so it needs no volume.
  app:
    <<: *lstrack
    ports:
      - 127.0.0.1::8080
    stop_grace_period: 30s

  producer:
    <<: *lstrack
    command: [generate, examples/quickstart/tracker.yaml, --drop-outs, "0.02"]
    # It serves no HTTP. It exits, and is restarted, when its readings do not get through.
    healthcheck:
      disable: true

volumes:
  kafka:
