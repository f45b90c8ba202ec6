# Synthetic figures.
format: 1
name: Released
time: {start: 2021-01-01, steps: 4, step: 6h}
series:
  load: [8, 12, 10, 6]
  price: [0.1, 0.3, 0.2, 0.1]
buses:
  power: {carrier: electricity}
  gas: {carrier: gas}
  heat: {carrier: heat, exergy: 0.2}
components:
  houses: {type: demand, bus: heat, profile: load}
  grid: {type: import, bus: power, price: price, cexc: 2, co2: 0.3}
  mains: {type: import, bus: gas, price: 0.05, cexc: 1.1, co2: 0.2}
  boiler: {type: converter, inputs: {gas: 1}, outputs: {heat: 0.95}, size: {max: 15}, investment: 100}
  heat_pump: {type: converter, inputs: {power: 1}, outputs: {heat: 3.5}, size: {max: 15}, investment: 3000}
  tank: {type: storage, bus: heat, size: 10, investment: 20}
objectives: [cost, cexc]
scenarios:
  dear_gas: {components.mains.price: +100%}
designs:
  today: {sizes: {boiler: 12, heat_pump: 0}}
baseline: today
compromise: {weights: {cost: 2}, aspirations: {co2: 20}}
search: {evaluations: 24, population: 8, optima: 0, polish: false}
