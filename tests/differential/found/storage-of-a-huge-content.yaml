# asked: {"sizes": {"storage0": 347000000000.0, "engine1": 183800.0, "renewable2": 74000.0}, "minimise": "cost", "co2_price": 4.1, "time_limit": 600, "block_steps": 2}
format: 1
time: {start: '2021-01-01', steps: 6, step: 2920h, cyclic: false}
series:
  s0: [25200.0, 12600.0, 67000.0, 86000.0, 20400.0, 12000.0]
  s1: [56800.0, 37900.0, 66300.0, 31400.0, 43500.0, 58700.0]
  s2: [0.000647, 0.000438, 0.000333, 0.000585, 0.000566, 0.000355]
  s3: [0.000326, 0.0017, 0.00165, 0.000853, -0.000131, 0.00221]
  s4: [176000.0, 59200.0, 52800.0, 69400.0, 189000.0, 157000.0]
  s5: [0.819, 0.749, 0.737, 0.729, 0.743, 0.764]
  s6: [0.998, 0.776, 0.942, 0.792, 0.802, 0.789]
  s7: [0.000257, 5.07e-05, 0.000101, 0.000135, 5.74e-05, 6.16e-05]
  s8: [0.439, 0.446, 0.335, 0.428, 0.366, 0.306]
  s9: [0.892, 0.452, 0.665, 0.634, 0.407, 0.0]
  s10: [0.000102, 0.000236, 0.000344, 0.000108, 4.3e-05, 0.0002]
buses:
  power: {carrier: electricity}
  gas: {carrier: gas, exergy: 1.04}
  heat: {carrier: heat, exergy: 0.2}
components:
  site: {type: demand, bus: power, profile: s0}
  houses:
    type: demand
    bus: heat
    profile: s1
    shift: {max_power: 51200.0, within: 8760}
  grid: {type: import, bus: power, price: 0.00269, co2: 0.274, cexc: 2.49}
  fuel: {type: import, bus: gas, price: s2, cexc: 1.41}
  heat_shortage: {type: import, bus: heat, price: 1000.0, cexc: 3, co2: 0.9}
  power_shortage: {type: import, bus: power, price: 0.00583, cexc: 3, co2: 0.9}
  sale: {type: export, bus: power, price: s3, co2: 0.416, exergy: 0.288, max_power: s4}
  dump: {type: export, bus: heat, exergy: 0}
  storage0:
    type: storage
    bus: power
    size: {max: 5660000000000.0}
    investment: 0.00213
    lifetime: 12
    charge_efficiency: s5
    discharge_efficiency: s6
    loss_per_hour: 2.96e-06
    c_rate: 0.00022
    variable_cost: s7
    initial_level: 0.686
  engine1:
    type: converter
    size: {max: 183800.0, unit: 91900.0}
    investment: 21.5
    lifetime: 7
    inputs: {gas: 1}
    outputs: {power: s8, heat: 0.534}
    sized_by: heat
    ramp: 0.000185
    min_load: 1
  renewable2:
    type: renewable
    bus: heat
    size: {max: 74000.0, unit: 37000.0}
    investment: 28.9
    maintenance: 0.0139
    profile: s9
    variable_cost: s10
economics:
  years: 10
  interest: 0.0709
  price_change: {capital: 0.0124, demand: 0.0255, operation: 0.0379, proceeds: 0.0291}
