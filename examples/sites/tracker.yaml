# The quickstart's rooms, hosted by two owners. Each runs 'lstrack run tracker.yaml --site NAME'.
name: building
model: ../quickstart/model.csv
period: 1s
graph: ring
filter: {type: exponential, time-constant: 3s}
sites:
  north: [office, store]
  south: [hall, lab]
