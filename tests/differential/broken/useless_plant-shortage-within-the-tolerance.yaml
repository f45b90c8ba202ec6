# asked: {"sizes": {"boiler1": 0}, "minimise": "cost_cvar", "block_steps": 3, "seed": 150}
format: 1
time: {start: '2021-01-01', steps: 4, step: 6h}
series:
  s0: [9.12, 9.43, 9.26, 8.32]
  s1: [10.0, 2.27, 8.16, 6.69]
  s2: [0.0478, -0.00793, 0.00193, 0.00733]
  s3: [0.00549, 0.00598, 0.00319, 0.00987]
  s4: [0.271, 0.397, 0.217, 0.29]
  s5: [0.00338, 0.0289, 0.0012, 0.00708]
  s6: [0.369, 0.365, 0.265, 0.0565]
  s7: [0.484, 0.466, 0.55, 0.423]
  s8: [0.913, 0.847, 0.969, 0.905]
  s9: [0.0897, 0.224, 0.165, 0.117]
  s10: [-0.142, -0.152, -0.367, -0.36]
  s11: [0.00997, 0.0496, 0.0142, 0.038]
buses:
  power: {carrier: electricity}
  gas: {carrier: gas, exergy: 1.04}
  heat: {carrier: heat, exergy: 0.249}
components:
  site:
    type: demand
    bus: power
    profile: s0
    shift: {max_power: 2.5, within: 12}
  houses: {type: demand, bus: heat, profile: s1}
  grid:
    type: import
    bus: power
    price:
      lowest: [s2, 0.0477]
    co2: 0.469
    max_power: 18.9
  fuel: {type: import, bus: gas, price: s3, co2: s4, cexc: 1.27}
  heat_shortage: {type: import, bus: heat, price: 1000000.0, cexc: 3, co2: 0.9}
  power_shortage: {type: import, bus: power, price: 1000.0, cexc: 3, co2: 0.9}
  sale: {type: export, bus: power, price: s5, co2: s6}
  engine0:
    type: converter
    investment:
      sum:
      - 161.5
      - lowest:
        - power_law: {a: 46.9, b: 1}
        - 16150.0
    embodied_cexc: 405.0
    existing: 6.94
    inputs: {gas: 1}
    outputs: {power: 0.317, heat: s7}
    sized_by: power
  boiler1:
    type: converter
    size:
      catalogue: [2.0, 6.13]
    investment:
      highest:
      - 60.0
      - lowest:
        - 600.0
        - power_law: {a: 968.2897312475138, b: -0.3}
    maintenance: 0.0318
    inputs: {gas: 1}
    outputs: {heat: 0.819}
  storage2:
    type: storage
    bus: heat
    size: {of: boiler1, factor: 7.38}
    investment: 56.6
    lifetime: 7
    maintenance: 0.0245
    charge_efficiency: s8
    c_rate: 0.0938
    min_level: s9
constraints:
  reserve:
    per: step
    terms:
    - {content: storage2}
    - {size: storage2, factor: s10}
    min: 0
either_or:
  one_of:
    either:
    - {flow: boiler1}
    or:
    - {flow: storage2}
scenarios:
  dear:
    series.s0: [7.08, 12.1, 7.0, 5.49]
    components.grid.price: s11
    components.boiler1.investment:
      product:
      - 1.95
      - highest:
        - 60.0
        - lowest:
          - 600.0
          - power_law: {a: 968.2897312475138, b: -0.3}
  cold:
    series.s1: [10.6, 1.4, 7.47, 5.89]
    components.grid.price: 0.0185
uncertainty:
  scenarios: {base: 5, dear: 1, cold: 5}
  tail: 0.5
objectives: [cost, investment]
