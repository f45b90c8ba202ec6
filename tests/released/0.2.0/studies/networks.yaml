# Synthetic figures.
format: 1
units: {power: MW}
time: {start: 2021-01-01, steps: 1}
buses: {power: {carrier: electricity}}
places:
  port: {components: {grid: {type: import, bus: power, price: 80}}}
  village: {}
  town:
    components:
      load: {type: demand, bus: power, profile: 9}
      engine: {type: import, bus: power, price: 200}
lines:
  direct: {bus: power, from: port, to: town, max_power: 4, reactance: 1}
  west: {bus: power, from: port, to: village, max_power: 8, reactance: 1}
  east: {bus: power, from: village, to: town, max_power: 8, reactance: 1}
networks:
  electricity: {voltage: 20}
scenarios:
  power-flow: {power_flow: [electricity]}
