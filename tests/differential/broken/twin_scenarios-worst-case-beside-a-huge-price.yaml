# asked: {"sizes": {"renewable0": 7280.0, "storage1": 14.1}, "minimise": "cost", "limits": {"own_consumption": 0.37446}, "gap": 0.0001, "block_steps": 3, "seed": 23}
format: 1
time: {start: '2021-01-01', steps: 4, step: 2h}
series:
  s0: [2.99, 1.22, 0.0, 4.79]
  s1: [1.32, 2.55, 7.62, 8.74]
  s2: [0.254, 0.285, 0.00712, 0.39]
  s3: [0.202, 0.501, 0.253, 0.218]
  s4: [13.7, 12.0, 3.8, 2.21]
  s5: [0.0, 0.807, 0.0, 0.283]
buses:
  power: {carrier: electricity}
  gas: {carrier: gas}
  heat: {carrier: heat, exergy: 0.245}
components:
  site: {type: demand, bus: power, profile: s0}
  houses: {type: demand, bus: heat, profile: s1}
  grid: {type: import, bus: power, price: s2, co2: s3}
  fuel: {type: import, bus: gas, price: 0.0467, cexc: 1.33, peak_price: 40.6}
  heat_shortage: {type: import, bus: heat, price: 1000000.0, cexc: 3, co2: 0.9}
  sale:
    type: export
    bus: power
    price:
      lowest: [0.0177, 0.142]
    max_power: s4
  dump: {type: export, bus: heat, exergy: 0}
  renewable0:
    type: renewable
    bus: power
    size: {max: 85300.0}
    investment: 10700.0
    profile: s5
    cexc: 0.539
  storage1:
    type: storage
    bus: heat
    size: {min: 6.28, max: 19.9}
    investment: 1840000000.0
    embodied_cexc: 512.0
    grant:
      steps:
      - [9.9, 0.472]
      - [90.0, 0]
    initial_level: 0.486
  heat_pump2:
    type: converter
    size: 24.8
    investment: 800.0
    maintenance: 0.0405
    count: 2
    inputs: {power: 1}
    outputs: {heat: 2.36}
    min_load: 0.618
    min_up_time: 6
economics:
  years: 15
  interest: 0.0794
  price_change: {capital: -0.0033, demand: -0.00538, operation: 0.0328, proceeds: 0.000304}
objectives: [cost, investment]
