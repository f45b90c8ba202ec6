# Synthetic figures.
format: 1
time: {start: 2021-01-01, steps: 3, step: 8h}
series: {heating: [0.6, 1.4, 1.0]}
buses:
  power: {carrier: electricity}
  heat: {carrier: heat, exergy: 0.2}
  gas: {carrier: gas}
components:
  grid: {type: import, bus: power, price: 0.25}
  gas_grid: {type: import, bus: gas, price: 0.06}

technologies:  # defined once
  heating: {type: demand, bus: heat, profile: heating}
  boiler: {type: converter, inputs: {gas: 1}, outputs: {heat: 0.95}, investment: 100}
  heat_pump: {type: converter, inputs: {power: 1}, outputs: {heat: 3}, investment: 1100}

place_types:
  house:  # one building
    components: {heating: {annual: 20000}, heat_pump: {size: {max: 15}}}
    exchange:
      power: {max_power: 14}
      heat: {size: {max: 15}, export: false, efficiency: 0.95, length: 15, cost_per_length: 300}

places:
  north:
    components: {boiler: {size: {max: 2000}}}
    exchange: [power, gas]
  terraces: {parent: north, type: house, count: 120}
  farms: {parent: north, type: house, count: 8, exchange: {heat: {length: 400}}}
