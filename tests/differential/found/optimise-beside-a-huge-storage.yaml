# asked: {"sizes": {"storage0": 1450000000.0}, "minimise": "co2", "time_limit": 600, "gap": 0.0001, "block_steps": 1}
format: 1
time: {start: '2021-01-01', steps: 6, step: 5844h}
series:
  s0: [79200.0, 98500.0, 28800.0, 0.0, 48000.0, 72300.0]
  s1: [100000.0, 0.0, 34700.0, 0.0, 57000.0, 0.0]
  s2: [0.586, 0.275, 0.28, 0.431, 0.097, 0.551]
  s3: [0.233, 0.0837, 0.0843, -0.00657, -0.0166, 0.205]
  s4: [0.866, 0.93, 0.723, 0.761, 0.845, 0.81]
  s5: [0.929, 0.954, 0.906, 0.784, 0.958, 0.738]
  s6: [0.0741, 0.271, 0.174, 0.166, 0.205, 0.264]
  s7: [0.737, 0.704, 0.807, 0.701, 0.876, 0.891]
  s8: [57500.0, 46400.0, 14200.0, 85500.0, 86500.0, 74700.0]
  s9: [0.0119, 0.00107, 0.00533, 0.0279, 0.0172, 0.012]
  s10: [100000.0, 235000.0, 118000.0, 221000.0, 228000.0, 135000.0]
buses:
  power: {carrier: electricity}
  gas: {carrier: gas}
  heat: {carrier: heat, exergy: 0.202}
  street: {carrier: heat, exergy: 0.202}
components:
  site:
    type: demand
    bus: power
    profile: s0
    exergy: 0.0818
    shift: {max_power: 55400.0, within: 11688}
  houses: {type: demand, bus: heat, profile: s1}
  grid: {type: import, bus: power, price: 0.24, co2: 0.37, peak_price: 68.0, peak_period: month}
  fuel:
    type: import
    bus: gas
    price:
      sum: [0.044, 0.0538]
    co2: s2
    cexc: 1.61
    max_energy: 1270000000.0
  heat_shortage: {type: import, bus: heat, price: 0.539, cexc: 3, co2: 0.9}
  resale: {type: export, bus: gas, price: s3}
  dump: {type: export, bus: heat, exergy: 0}
  storage0:
    type: storage
    bus: heat
    size: {max: 1790000000.0}
    investment:
      power_law: {a: 614.0, b: -0.3333333333333333}
    count: 2
    charge_efficiency: s4
    discharge_efficiency: s5
    min_level: s6
  boiler1:
    type: converter
    investment: 1780.0
    lifetime: 7
    existing: 60600.0
    inputs: {gas: 1, power: 1}
    outputs: {heat: 0.981}
    sized_by: gas
    min_load: 0.659
    part_load_efficiency: 1.01
  storage2: {type: storage, bus: heat, size: 2080000000.0, investment: 0.712, maintenance: 0.0372, count: 2, 
      charge_efficiency: s7, discharge_efficiency: 0.945}
  neighbours: {type: demand, bus: street, profile: s8}
  line: {type: link, from: heat, to: street, efficiency: 0.845, two_way: true, variable_cost: s9}
  local: {type: import, bus: street, price: 0.333, co2: 0.0885, max_power: 153000.0}
