# Synthetic figures.
format: 1
name: Roof  # synthetic figures
time: {start: 2021-01-01, steps: 4, step: 6h}
economics: {years: 20, interest: 0.04, price_change: {demand: 0.02}}
series: {sun: [0, 0.2, 0.25, 0]}
buses:
  power: {carrier: electricity}
components:
  school: {type: demand, bus: power, profile: 10}
  grid: {type: import, bus: power, price: 0.25, co2: 0.4}
  pv: {type: renewable, bus: power, profile: sun, size: {max: 80}, investment: 1400, grant: 0.2, lifetime: 25}
designs: {today: {sizes: {}}}
baseline: today
limits: {investment: {max: 40000}}
