# asked: {"sizes": {"engine0": 86.7}, "minimise": "cexc_cvar", "limits": {"co2": 0.0}, "gap": 0.0001, "block_steps": 1}
format: 1
time: {start: '2021-01-01', steps: 4, step: 1h}
series:
  s0: [100.0, 10.5, 65.5, 36.5]
  s1: [55.5, 20.8, 33.3, 0.0]
  s2: [0.14, -0.0377, 0.448, 0.16]
  s3: [0.0696, 0.0807, 0.0329, 0.0948]
  s4: [1.31, 1.86, 1.55, 2.34]
  s5: [0.814, 0.89, 0.747, 0.973]
  s6: [0.756, 0.336, 0.971, 0.928]
  s7: [0.141, 0.106, 0.396, 0.305]
  s8: [0.199, 0.311, 0.432, 0.139]
buses:
  power: {carrier: electricity}
  gas: {carrier: gas}
  heat: {carrier: heat, exergy: 0.141}
  street: {carrier: electricity}
components:
  site: {type: demand, bus: power, profile: s0}
  houses: {type: demand, bus: heat, profile: s1}
  grid: {type: import, bus: power, price: s2, co2: 0.3, cexc: 1.63}
  fuel: {type: import, bus: gas, price: s3, cexc: s4, peak_price: 369.0}
  heat_shortage: {type: import, bus: heat, price: 100000.0, cexc: 3, co2: 0.9}
  sale: {type: export, bus: power, price: 0.0812, max_power: 109.0}
  dump: {type: export, bus: heat, exergy: 0}
  engine0:
    type: converter
    size: {max: 121.0}
    investment: 5470.0
    maintenance: 0.0232
    existing: 62.7
    inputs: {gas: 1}
    outputs: {power: 0.336, heat: 0.515}
    sized_by: heat
  storage1:
    type: storage
    bus: heat
    size: {of: engine0, factor: 1.6}
    investment:
      table:
      - [74.5, 8600.0]
      - [141.0, 2310.0]
      - [233.0, 6300.0]
    charge_efficiency: 0.893
    discharge_efficiency: s5
  neighbours: {type: demand, bus: street, profile: s6}
  line: {type: link, from: power, to: street, investment: 674.0, lifetime: 30, existing: 62.5, efficiency: 0.882, 
      max_power: 142.0, two_way: true}
  local: {type: import, bus: street, price: s7, co2: 0.533, max_power: 194.0}
economics:
  years: 10
  interest: 0.0509
  price_change: {capital: 0.0231, demand: 0.019, operation: 0.0242, proceeds: 0.0273}
scenarios:
  dear:
    series.s0: [56.7, 9.92, 76.9, 43.1]
    components.fuel.price: s8
uncertainty:
  scenarios: {base: 2, dear: 1}
  tail: 0.2
