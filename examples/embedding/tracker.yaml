# Two parcels are weighed apart and together.
name: parcels
model: model.csv
period: 1s
