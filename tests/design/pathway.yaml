# Synthetic. A constant 10 kW of heat for 20 years, without interest. Gas gets dearer, so that by hand:
# - The old boiler serves until 2030, for 0.02 * 87,600 = 1,752 a year, and gives 17.52 t of CO2 a year.
# - From 2030 a new boiler costs 100 + 8,760 a year, and a heat pump 2,000 + 2,628, with no CO2.
# So the cheapest pathway builds 10 kW of heat pump in 2030, for (1,752 + 4,628) / 2 = 3,190 and 8.76 t. Each kW that is
# built in 2020 instead adds (462.8 - 175.2) / 2 = 143.8, and saves 0.876 t.
format: 1
name: Two periods
time: {start: 2020-01-01, steps: 96, step: 6h}
economics: {years: 20}
pathway: {periods: [2020, 2030]}
buses:
  power: {carrier: electricity}
  gas: {carrier: gas}
  heat: {carrier: heat, exergy: 0.2}
components:
  houses: {type: demand, bus: heat, profile: 10}
  grid: {type: import, bus: power, price: 0.12}
  mains: {type: import, bus: gas, price: {by_year: {2020: 0.02, 2030: 0.1}}, co2: 0.2}
  boiler: {type: converter, inputs: {gas: 1}, outputs: {heat: 1}, existing: 10, retires: 2030, size: {max: 12}, investment: 200}
  pump: {type: converter, inputs: {power: 1}, outputs: {heat: 4}, size: {max: 12}, investment: 4000}
objectives: [cost, co2]
search: {evaluations: 80, population: 8, optima: 3, typical_days: 2, verify: 6}
