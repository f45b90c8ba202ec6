# asked: {"sizes": {"storage0": 285000000.0, "heat_pump1": 154000.0, "line": 0}, "minimise": "cost", "time_limit": 600, "gap": 0.005, "block_steps": 1}
format: 1
time: {start: '2021-01-01', steps: 4, step: 4380h, cyclic: false}
series:
  s0: [100000.0, 182.0, 804.0, 490.0]
  s1: [954.0, 523.0, 518.0, 903.0]
  s2: [0.0064, 0.01, 0.00671, 0.00905]
  s3: [0.907, 0.985, 0.717, 0.79]
  s4: [0.000153, 0.00014, 9.19e-05, 9.08e-05]
  s5: [31600.0, 25400.0, 97100.0, 13000.0]
  s6: [0.803, 0.978, 0.972, 0.944]
buses:
  power: {carrier: electricity}
  gas: {carrier: gas}
  heat: {carrier: heat, exergy: 0.176}
  street: {carrier: heat, exergy: 0.176}
components:
  site: {type: demand, bus: power, profile: s0}
  houses: {type: demand, bus: heat, profile: s1, annual: 524000000.0}
  grid: {type: import, bus: power, price: 0.326, co2: 0.417, cexc: 1.23}
  fuel: {type: import, bus: gas, price: s2, co2: 0.0538, cexc: 1.84, max_energy: 360000000.0}
  heat_shortage: {type: import, bus: heat, price: 0.858, cexc: 3, co2: 0.9}
  power_shortage: {type: import, bus: power, price: 100000.0, cexc: 3, co2: 0.9}
  dump: {type: export, bus: heat, exergy: 0}
  storage0:
    type: storage
    bus: power
    size: {max: 499000000.0, smallest: 285000000.0}
    investment: 1.78
    lifetime: 30
    maintenance: 0.0278
    embodied_cexc: 0.394
    charge_efficiency: s3
    c_rate: 9.05e-05
  heat_pump1:
    type: converter
    size: {min: 55100.0, max: 247000.0}
    investment: 5680.0
    inputs: {power: 1}
    outputs: {heat: 3.63}
    variable_cost: 0.0159
    ramp: s4
  neighbours: {type: demand, bus: street, profile: s5}
  line:
    type: link
    from: heat
    to: street
    size: {max: 230000.0, smallest: 128000.0}
    investment: 531.0
    lifetime: 7
    maintenance: 0.014
    efficiency: s6
    max_power: 143000.0
  local: {type: import, bus: street, price: 0.0293, co2: 0.278, cexc: 2.19, max_power: 196000.0}
economics:
  years: 15
  interest: 0.00193
  price_change: {capital: 0.00843, demand: -0.00489, operation: -0.00257, proceeds: 0.0256}
scenarios:
  dear:
    series.s1: [930.0, 491.0, 429.0, 1120.0]
    components.fuel.price: 0.163
uncertainty:
  scenarios: {base: 5, dear: 1}
  tail: 0.2
