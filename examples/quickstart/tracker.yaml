# Twelve thermometers in four rooms measure one plane: level + east * x + north * y.
# The readings are generated.
name: quickstart
model: model.csv
period: 1s
graph: ring
bandwidth: 2
