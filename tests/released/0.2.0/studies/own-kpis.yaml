# Synthetic figures.
format: 1
time: {start: 2021-01-01, steps: 3}
series: {load: [10, 40, 10], price: [0.2, 0.4, 0.2]}
buses:
  power: {carrier: electricity}
components:
  houses: {type: demand, bus: power, profile: load}
  grid: {type: import, bus: power, price: price}
  battery: {type: battery, size: {max: 30}}
kpis:
  peak_import: {label: Peak import, unit: kW, direction: min}
objectives: [cost, peak_import]
limits:
  peak_import: {max: 45}
