# asked: {"sizes": {"renewable0": 0, "storage2": 602000.0, "engine3": 1140000.0}, "minimise": "cost", "block_steps": 2, "seed": 37}
format: 1
time: {start: '2021-01-01', steps: 4, step: 15min}
series:
  s0: [9330.0, 4810.0, 8200.0, 1450.0]
  s1: [606000.0, 616000.0, 0.0, 292000.0]
  s2: [0.455, 0.175, 0.216, 0.2]
  s3: [1.99, 1.25, 1.47, 1.72]
  s4: [4750.0, 8850.0, 9780.0, 4360.0]
  s5: [0.0871, 0.221, 0.179, 0.36]
  s6: [0.0, 0.127, 0.808, 0.0]
  s7: [0.976, 0.773, 0.785, 0.819]
  s8: [0.0155, 0.00844, 0.0194, 0.00544]
  s9: [0.84, 0.87, 0.963, 0.972]
  s10: [600000.0, 651000.0, 728000.0, 697000.0]
buses:
  power: {carrier: electricity}
  gas: {carrier: gas, exergy: 1.04}
  heat: {carrier: heat, exergy: 0.237}
components:
  site: {type: demand, bus: power, profile: s0}
  houses: {type: demand, bus: heat, profile: s1, exergy: 0.0828}
  grid: {type: import, bus: power, price: 0.0165, co2: s2, cexc: s3, max_power: 835000.0, peak_price: 573.0, peak_period: 
      month}
  fuel: {type: import, bus: gas, price: s4, co2: s5, cexc: 1.49}
  heat_shortage: {type: import, bus: heat, price: 0.86, cexc: 3, co2: 0.9}
  sale: {type: export, bus: power, price: 34000.0, max_power: 851000.0}
  renewable0:
    type: renewable
    bus: heat
    size: {max: 2090000.0, smallest: 931000.0}
    investment:
      sum:
      - 11300.0
      - power_law: {a: 2480000000.0, b: -1}
    maintenance: 0.0384
    profile: s6
    curtailable: false
    cexc: 0.546
  storage1:
    type: storage
    bus: power
    size: {of: renewable0, factor: 0.376}
    investment:
      sum:
      - 9300.0
      - lowest:
        - power_law: {a: 0.0187, b: 1}
        - 930000.0
    lifetime: 7
    charge_efficiency: s7
    min_level: 0.204
  storage2:
    type: storage
    bus: heat
    size: {max: 602000.0, unit: 301000.0}
    investment: 12600.0
    charge_efficiency: 0.719
    discharge_efficiency: 0.966
    variable_cost: s8
    max_level: s9
  engine3:
    type: converter
    size: {max: 2280000.0, unit: 1140000.0}
    investment:
      power_law: {a: 93200.0, b: -0.3333333333333333}
    inputs: {gas: 1}
    outputs: {power: 0.336}
    sized_by: gas
variables:
  funded: {max: s10, proceeds: 0.9}
constraints:
  funding:
    per: step
    terms:
    - {variable: funded}
    - {flow: engine3, factor: -1}
    max: 0
objectives: [cost, investment]
