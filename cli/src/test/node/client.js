// Confluent's registry client and Avro serdes, on both sides of a running tracker.
// Usage: node client.js BROKER REGISTRY TRACKER_NAME OBSERVATION_AVSC
// Sends one observation, and prints the first estimate as JSON.
const fs = require("node:fs");
const { Kafka, logLevel, Partitioners } = require("kafkajs");
const { AvroDeserializer, AvroSerializer, SchemaRegistryClient, SerdeType } = require("@confluentinc/schemaregistry");

async function main(broker, registryUrl, name, schemaFile) {
  const kafka = new Kafka({ brokers: [broker], logLevel: logLevel.NOTHING });
  const registry = new SchemaRegistryClient({ baseURLs: [registryUrl] });

  const topic = `${name}.observations`;
  await registry.register(`${topic}-value`, { schemaType: "AVRO", schema: fs.readFileSync(schemaFile, "utf8") });
  const serializer = new AvroSerializer(registry, SerdeType.VALUE, { useLatestVersion: true });
  const value = await serializer.serialize(topic, { time: 1767225600000, values: { left: 1, right: 2, both: 6, spare: null } });
  const producer = kafka.producer({ createPartitioner: Partitioners.DefaultPartitioner });
  await producer.connect();
  await producer.send({ topic, messages: [{ value }] });

  const deserializer = new AvroDeserializer(registry, SerdeType.VALUE, {});
  const consumer = kafka.consumer({ groupId: `${name}-node` });
  await consumer.subscribe({ topic: `${name}.estimates`, fromBeginning: true });
  const estimate = await new Promise((resolve) => consumer.run({ eachMessage: async ({ message }) => resolve(message.value) }));
  console.log(JSON.stringify(await deserializer.deserialize(`${name}.estimates`, estimate)));
}

main(...process.argv.slice(2)).then(
  () => process.exit(0),
  (error) => {
    console.error(error);
    process.exit(1);
  },
);
