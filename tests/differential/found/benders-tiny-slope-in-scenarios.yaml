# asked: {"sizes": {"storage0": 44800.0, "engine1": 0.0}, "minimise": "cost_cvar", "time_limit": 600, "limits": {"co2_worst": 53437000.0}, "block_steps": 3}
format: 1
time: {start: '2021-01-01', steps: 4, step: 15min}
series:
  s0: [60600.0, 21500.0, 11000.0, 0.0]
  s1: [37100.0, 48500.0, 23400.0, 27500.0]
  s2: [0.431, 0.447, 0.128, 0.282]
  s3: [0.0848, 0.0382, 0.0587, 0.0535]
  s4: [-0.0477, 0.22, 0.0108, -0.012]
  s5: [0.937, 0.979, 0.904, 0.814]
  s6: [0.412, 0.344, 0.435, 0.391]
  s7: [1.26, 0.449, 0.684, 1.48]
  s8: [0.744, 0.727, 1.46, 0.669]
buses:
  power: {carrier: electricity}
  gas: {carrier: gas}
  heat: {carrier: heat, exergy: 0.295}
components:
  site: {type: demand, bus: power, profile: s0}
  houses:
    type: demand
    bus: heat
    profile: s1
    annual: 498000000.0
    shift: {max_power: 20200.0, within: 0.25}
  grid: {type: import, bus: power, price: s2}
  fuel: {type: import, bus: gas, price: s3, cexc: 1.46}
  heat_shortage: {type: import, bus: heat, price: 1000000.0, cexc: 3, co2: 0.9}
  sale:
    type: export
    bus: power
    price:
      highest: [s4, -0.014]
    max_power: 154000.0
  dump: {type: export, bus: heat, exergy: 0}
  storage0:
    type: storage
    bus: heat
    size: {max: 61400.0}
    investment: 26000.0
    embodied_cexc: 4060.0
    existing: 23200.0
    charge_efficiency: s5
    discharge_efficiency: 0.849
    loss_per_hour: 0.0963
    initial_level: 0.627
  engine1:
    type: converter
    size: {max: 216000.0, unit: 108000.0}
    investment:
      power_law: {a: 180000.0, b: -0.3333333333333333}
    lifetime: 7
    embodied_cexc: 210.0
    inputs: {gas: 1}
    outputs: {power: s6, heat: 0.472}
    sized_by: heat
units: {power: MW}
constraints:
  together:
    per: step
    terms:
    - {flow: engine1, from: gas, factor: 1.49}
    - {flow: dump, factor: s7}
    max: 170000.0
  quota:
    per: year
    terms:
    - {flow: storage0, factor: 1.36}
    - {flow: sale, factor: s8}
    min: 56900000.0
scenarios:
  dear:
    series.s1: [22100.0, 67000.0, 18400.0, 28100.0]
    components.grid.price: 0.425
  cold:
    series.s0: [61100.0, 18800.0, 9630.0, 0.0]
    components.grid.price:
      lowest: [0.0979, 0.199]
uncertainty:
  scenarios: {base: 5, dear: 1, cold: 5}
  tail: 0.2
