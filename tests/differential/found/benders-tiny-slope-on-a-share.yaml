# asked: {"sizes": {"storage2": 2010.0, "shed": 57.4}, "minimise": "cexc", "time_limit": 600, "limits": {"cost": 36357000000.0}, "gap": 0.05, "block_steps": 2}
format: 1
time: {start: '2021-01-01', steps: 4, step: 6h}
series:
  s0: [31.5, 40.5, 78.6, 63.9]
  s1: [96.7, 0.0, 16.4, 97.9]
  s2: [0.105, 0.103, 0.0741, 0.0489]
  s3: [1.54, 2.13, 1.32, 2.15]
  s4: [0.00137, 0.00264, 0.00257, 0.00113]
  s5: [0.446, 0.46, 0.428, 0.437]
  s6: [0.445, 0.545, 0.493, 0.501]
  s7: [0.504, 0.61, 0.995, 0.692]
  s8: [0.781, 0.843, 0.98, 0.91]
  s9: [93.1, 57.6, 51.7, 98.3]
buses:
  power: {carrier: electricity}
  gas: {carrier: gas}
  heat: {carrier: heat, exergy: 0.149}
components:
  site: {type: demand, bus: power, profile: s0}
  houses: {type: demand, bus: heat, profile: s1, annual: 524000.0}
  grid: {type: import, bus: power, price: s2, cexc: s3, peak_price: 260.0, peak_period: month}
  fuel: {type: import, bus: gas, price: s4, co2: 0.216, cexc: 1.52, max_energy: 1080000.0}
  heat_shortage: {type: import, bus: heat, price: 100000.0, cexc: 3, co2: 0.9}
  dump: {type: export, bus: heat, exergy: 0}
  engine0:
    type: converter
    size: 170.0
    inputs: {gas: 1}
    outputs: {power: 0.392, heat: s5}
    sized_by: power
    min_load: 0.617
    min_up_time: 30
  engine1:
    type: converter
    size: 134.0
    investment:
      sum:
      - 548.0
      - power_law: {a: 7090.0, b: -1}
    lifetime: 30
    inputs: {gas: 1}
    outputs: {power: 0.375, heat: s6}
    sized_by: gas
    availability: s7
    min_load: 0.631
  storage2:
    type: storage
    bus: power
    size:
      catalogue: [695.0, 2010.0]
    investment: 4140.0
    maintenance: 0.0369
    embodied_cexc: 68.8
    existing: 640.0
    charge_efficiency: 0.847
    discharge_efficiency: s8
    loss_per_hour: 0.00942
  shed:
    type: asset
    size: {max: 66.5}
    investment: 899000.0
economics:
  years: 25
  interest: 0.011
  price_change: {capital: 0.0217, demand: -0.00862, operation: 0.0184, proceeds: 0.0115}
variables:
  funded:
    max: s9
    proceeds:
      highest: [3160.0, 2410.0]
constraints:
  wear:
    per: year
    terms:
    - {running: engine0}
    max: 2410.0
  funding:
    per: step
    terms:
    - {variable: funded}
    - {flow: engine0, from: gas, factor: -1}
    max: 0
either_or:
  one_of:
    either:
    - {flow: engine0}
    or:
    - {flow: storage2}
    - {variable: funded}
