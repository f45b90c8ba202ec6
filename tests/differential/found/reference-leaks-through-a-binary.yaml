# asked: {"sizes": {"renewable0": 7.66, "storage2": 70.5}, "minimise": "cost", "co2_price": 269.0, "exergy_price": 0.0797, "block_steps": 3}
format: 1
time: {start: '2021-01-01', steps: 6, step: 12h}
series:
  s0: [3.85, 3.03, 4.61, 0.0, 0.0, 1.19]
  s1: [0.044, 0.0664, 0.0457, 0.0383, 0.0477, 0.0955]
  s2: [2.17, 1.97, 1.11, 1.67, 2.46, 1.95]
  s3: [0.538, 0.0, 0.487, 0.877, 0.0, 0.476]
buses:
  power: {carrier: electricity}
  gas: {carrier: gas, exergy: 1.04}
  heat: {carrier: heat, exergy: 0.202, backup: true}
components:
  site: {type: demand, bus: power, profile: s0}
  houses: {type: demand, bus: heat, profile: s1}
  grid: {type: import, bus: power, price: 0.455, co2: 0.52, cexc: 1.91}
  fuel: {type: import, bus: gas, price: 0.0597, co2: 0.374, cexc: s2}
  heat_shortage: {type: import, bus: heat, price: 100000.0, cexc: 3, co2: 0.9}
  sale: {type: export, bus: power, price: 0.132, co2: 0.203}
  dump: {type: export, bus: heat, exergy: 0}
  renewable0:
    type: renewable
    bus: power
    size: {max: 11.9, smallest: 7.66}
    investment:
      table:
      - [3.93, 6440.0]
      - [8.47, 1750.0]
      - [14.6, 2240.0]
    lifetime: 7
    maintenance: 0.0117
    profile: s3
  heat_pump1:
    type: converter
    inputs: {power: 1}
    outputs: {heat: 3.99}
  storage2:
    type: storage
    bus: power
    size: {max: 177.0}
    investment:
      steps:
      - [50.5, 343.0]
      - [203.0, 70.9]
      - [287.0, 308.0]
    charge_efficiency: 0.703
    discharge_efficiency:
      bands:
      - [2.11, 0.861]
      - [9.77, 0.802]
      - [16.8, 0.93]
    loss_per_hour: 0.00657
    c_rate: 0.0822
economics:
  years: 15
  interest: 0.00137
  price_change: {capital: -0.00593, demand: 0.0286, operation: 0.0208, proceeds: 0.0253}
constraints:
  quota:
    per: year
    terms:
    - {flow: heat_shortage, factor: 0.352}
    - {flow: grid, factor: 0.59}
    - {size: renewable0, factor: -500}
    min: 31000.0
