# The quickstart's rooms, hosted by three owners with a cluster each. See README.md.
name: building
model: ../quickstart/model.csv
period: 1s
graph: ring
filter: {type: exponential, time-constant: 3s}
sites:
  north: [office, store]
  south: [hall]
  west: [lab]
patience: 10s
clusters:
  north: {bootstrap.servers: "localhost:9101"}
  south: {bootstrap.servers: "localhost:9102"}
  west: {bootstrap.servers: "localhost:9103"}
kafka: {format: json}
