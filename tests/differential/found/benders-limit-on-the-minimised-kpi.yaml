# asked: {"sizes": {"boiler0": 0, "heat_pump2": 3.67}, "minimise": "cost_cvar", "gap": 0.05, "block_steps": 2}
format: 1
time: {start: '2021-01-01', steps: 4, step: 1h}
series:
  s0: [7.83, 1.22, 7.05, 3.57]
  s1: [10.0, 2.81, 6.45, 9.12]
  s2: [0.42, 0.279, 0.253, 0.432]
  s3: [0.167, 0.581, 0.537, 0.201]
  s4: [2.24, 2.45, 1.44, 2.43]
  s5: [0.0486, 0.0307, 0.0716, 0.0624]
  s6: [0.209, 0.517, 0.465, 0.235]
  s7: [0.0833, 0.07, 0.0, 0.066]
  s8: [-0.348, -0.274, -0.105, -0.371]
  s9: [0.312, 0.0781, 0.49, 0.484]
buses:
  power: {carrier: electricity}
  gas: {carrier: gas}
  heat: {carrier: heat, exergy: 0.11}
  street: {carrier: heat, exergy: 0.11}
components:
  site: {type: demand, bus: power, profile: s0}
  houses:
    type: demand
    bus: heat
    profile: s1
    shift: {max_power: 2.05, within: 2}
  grid: {type: import, bus: power, price: s2, co2: s3, cexc: s4}
  fuel: {type: import, bus: gas, price: s5, co2: 0.36}
  heat_shortage: {type: import, bus: heat, price: 100000.0, cexc: 3, co2: 0.9}
  boiler0:
    type: converter
    size:
      catalogue: [4.52, 20.8]
    investment: 5490.0
    inputs: {gas: 1}
    outputs: {heat: 0.968}
    ramp: s6
    min_load: 0.217
  engine1:
    type: converter
    size: 25.0
    investment:
      power_law: {a: 8750.0, b: -0.3333333333333333}
    lifetime: 30
    maintenance: 0.0145
    embodied_cexc: 567.0
    inputs: {gas: 1}
    outputs: {power: 0.352, heat: 0.503}
    sized_by: gas
    min_load: 1
  heat_pump2:
    type: converter
    size: {max: 5.69}
    lifetime: 12
    investment:
      steps:
      - [4.64, 3920.0]
      - [8.99, 1630.0]
      - [17.3, 2790.0]
    inputs: {power: 1}
    outputs: {heat: 3.86}
    ramp: 0.234
  storage3:
    type: storage
    bus: power
    size: {of: heat_pump2, factor: 1.49}
    investment: 6890.0
    existing: 10.3
    discharge_efficiency: 0.851
    c_rate: 0.241
  neighbours: {type: demand, bus: street, profile: s7, annual: 45800.0}
  line: {type: link, from: heat, to: street, max_power: 15.6, two_way: true}
  local: {type: import, bus: street, price: 0.213, max_power: 8.77}
units: {power: MW}
economics:
  years: 25
  interest: 0.0174
  price_change: {capital: -0.00749, demand: -0.00258, operation: -0.00442, proceeds: 0.014}
constraints:
  reserve:
    per: step
    terms:
    - {content: storage3}
    - {size: storage3, factor: s8}
    min: 0
either_or:
  one_of:
    either:
    - {flow: boiler0}
    or:
    - {flow: storage3}
scenarios:
  dear:
    series.s1: [7.48, 3.93, 5.07, 6.66]
    components.grid.price: s9
uncertainty:
  scenarios: {base: 5, dear: 1}
  tail: 0.2
limits:
  cost: {max: 20674.0}
