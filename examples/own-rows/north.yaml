# Site north's file. It differs from the other site's only in the model, which has none of that site's rows.
name: rooms
model: north.csv
period: 1s
graph: [[office, store], [store, hall], [hall, lab]]
sites: {north: [office, store], south: [hall, lab]}
