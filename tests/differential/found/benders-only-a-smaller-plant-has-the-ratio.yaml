# asked: {"sizes": {"boiler1": 2.08, "engine3": 13.7}, "minimise": "co2", "limits": {"self_sufficiency": 0.762}, "block_steps": 2}
format: 1
time: {start: '2021-01-01', steps: 4, step: 15min}
series:
  s0: [6.41, 6.12, 9.86, 0.0]
  s1: [5.84, 6.27, 7.19, 4.9]
  s2: [0.214, 0.108, 0.304, 0.263]
  s3: [0.0375, 0.0966, 0.0556, 0.0329]
  s4: [0.195, 0.106, 0.295, -0.0387]
  s5: [0.714, 0.89, 0.716, 0.864]
buses:
  power: {carrier: electricity}
  gas: {carrier: gas, exergy: 1.04}
  heat: {carrier: heat, exergy: 0.252}
components:
  site: {type: demand, bus: power, profile: s0}
  houses: {type: demand, bus: heat, profile: s1}
  grid: {type: import, bus: power, price: s2, co2: 0.55, cexc: 1.31}
  fuel: {type: import, bus: gas, price: s3, co2: 0.449, cexc: 1.91}
  heat_shortage: {type: import, bus: heat, price: 100000.0, cexc: 3, co2: 0.9}
  sale: {type: export, bus: power, price: s4}
  heat_pump0:
    type: converter
    inputs: {power: 1}
    outputs: {heat: 3.14}
    sized_by: power
  boiler1:
    type: converter
    size: {max: 9.18}
    investment:
      table:
      - [4.2, 2540.0]
      - [9.01, 4100.0]
      - [15.7, 3300.0]
    embodied_cexc: 1280.0
    inputs: {gas: 1, power: 1}
    outputs: {heat: 0.868}
    min_load: 0.782
  storage2:
    type: storage
    bus: power
    size: {of: boiler1, factor: 0.251}
    investment: 26000.0
    lifetime: 12
    maintenance: 0.0344
    charge_efficiency: 0.775
    discharge_efficiency: s5
    c_rate: 3.48
  engine3:
    type: converter
    size: {max: 13.7, unit: 6.85}
    investment:
      table:
      - [5.45, 5240.0]
      - [10.1, 2330.0]
      - [17.3, 4920.0]
    maintenance: 0.0171
    embodied_cexc: 1010.0
    inputs: {gas: 1}
    outputs:
      power:
        steps:
        - [4.48, 0.39]
        - [8.68, 0.414]
        - [14.8, 0.308]
      heat: 0.534
    sized_by: heat
    variable_cost: 0.0475
    ramp: 1.79
    min_load: 0.336
    part_load_efficiency: 0.995
units: {power: MW}
