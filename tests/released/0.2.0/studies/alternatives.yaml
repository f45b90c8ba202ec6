# Synthetic figures.
format: 1
time: {start: 2021-01-01, steps: 2}
economics: {years: 1}
buses:
  power: {carrier: electricity}
components:
  site: {type: demand, bus: power, profile: 100}
  first: {type: renewable, bus: power, profile: 1, size: {max: 500}, investment: 1752, variable_cost: 0.02}
  second: {type: renewable, bus: power, profile: 1, size: {max: 500}, investment: 2014.8, variable_cost: 0.04}
