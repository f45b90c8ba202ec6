# Synthetic, as is series.csv. On 11 January, whose demand is not extreme, the heat pump gives just 60 %.
format: 1
name: Uncertain month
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
scenarios:
  cold: {series.load: +10%}
  cheap: {components.grid.price: -30%}
  crisis: {components.grid.price: +200%, components.pv.investment: 4000}
uncertainty: {scenarios: {base: 4, cold: 2, cheap: 1, crisis: 1}, tail: 0.15, screened: 2}
objectives: [cost, cost_cvar, cexc]
limits: {npv: {min: -1000000}}
search: {evaluations: 60, population: 8, optima: 4, typical_days: 2, verify: 4}
