# Synthetic figures.
format: 1
time: {start: 2021-01-01, steps: 1}
buses:
  gas: {carrier: gas}
  heat: {carrier: heat, exergy: 0.2}
components:
  house: {type: demand, bus: heat, profile: 20}
  gas_grid: {type: import, bus: gas, price: 0.06}
  boiler:
    type: gas_boiler
    size: {max: 150, smallest: 15}
    investment: {fit: {file: boilers.csv, x: kW, y: EUR, per_size: true, model: power_law}}
