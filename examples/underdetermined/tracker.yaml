# Six sensors cannot determine ten unknowns, so the classic law follows one of many solutions.
# No agent needs a row but its own. The readings are generated, and drift slowly.
name: underdetermined
model: model.csv
period: 100ms
graph: path
bandwidth: 4
law: classic
rounds-per-step: 30
