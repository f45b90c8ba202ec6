# Synthetic figures.
format: 1
time: {start: 2021-01-01, steps: 2}
buses:
  power: {carrier: electricity}
  gas: {carrier: gas}
  heat: {carrier: heat, exergy: 0.2}
components:
  house: {type: demand, bus: heat, profile: 1}
  grid: {type: import, bus: power, price: 0.2}
  mains: {type: import, bus: gas, price: 0.04}
  boiler: {type: converter, inputs: {gas: 1}, outputs: {heat: 1}, size: 1}
  heat_pump: {type: converter, inputs: {power: 1}, outputs: {heat: 4}, size: {max: 1}, investment: 12264}
scenarios:
  dear: {components.mains.price: +150%}
  crisis: {components.mains.price: 0.3}
uncertainty: {scenarios: {base: 0.5, dear: 0.3, crisis: 0.2}, tail: 0.2}
objectives: [cost, cost_cvar]
