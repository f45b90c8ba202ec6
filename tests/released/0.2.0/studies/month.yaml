# Synthetic, as is series.csv. On 11 January, whose demand is not extreme, the heat pump gives just 60 %.
format: 1
name: Month
time: {start: 2021-01-01, steps: 96, step: 6h}
economics: {years: 20, interest: 0.03}
series:
  load: {file: series.csv, column: heat}
  sun: {file: series.csv, column: sun}
  ready: {file: series.csv, column: ready}
buses:
  power: {carrier: electricity}
  gas: {carrier: gas}
  heat: {carrier: heat, exergy: 0.2}
components:
  grid: {type: import, bus: power, price: 0.2, co2: 0.4, cexc: 2}
  mains: {type: import, bus: gas, price: 0.08, co2: 0.2, cexc: 1.1}
  feed_in: {type: export, bus: power, price: 0.02}
  battery: {type: battery, size: {max: 60}}
  pv: {type: renewable, bus: power, profile: sun, size: {max: 30}, investment: {power_law: {a: 5000, b: -0.1}}}
places:
  school:
    components:
      radiators: {type: demand, bus: heat, profile: load}
      boiler: {type: converter, inputs: {gas: 1}, outputs: {heat: 0.9}, size: 2, investment: 100}
      heat_pump:
        {type: converter, inputs: {power: 1}, outputs: {heat: 3}, availability: ready, size: {max: 30}, investment: 1000}
    exchange: [power, gas]
designs: {today: {sizes: {school.heat_pump: 30}}}
baseline: today
kpis:
  peak_import: {label: Peak import, unit: kW, direction: min}
objectives: [cost, cexc]
limits: {npv: {min: -1000000}}
search: {evaluations: 60, population: 8, optima: 3, typical_days: 2, verify: 4, bounds: 2}
