# asked: {"sizes": {"engine0": 0, "storage1": 0.0102, "engine2": 0.000338}, "minimise": "cost", "time_limit": 600, "limits": {"cexc": 13.699}, "gap": 0.005, "block_steps": 2}
format: 1
time: {start: '2021-01-01', steps: 6, step: 12h}
series:
  s0: [9.1e-06, 2.67e-06, 9.03e-06, 0.0, 5.05e-06, 8.07e-06]
  s1: [0.000795, 0.000628, 0.00043, 0.000389, 0.0004, 0.000533]
  s2: [0.00308, 0.00221, 0.00242, 0.00295, 0.00482, 0.00133]
  s3: [0.000898, 0.00047, 0.000389, 0.000338, 0.000713, 0.000555]
  s4: [0.0, 0.874, 0.995, 0.0, 0.761, 0.597]
  s5: [0.863, 0.715, 0.793, 0.956, 0.962, 0.777]
  s6: [0.206, 0.0856, 0.157, 0.0575, 0.105, 0.0561]
  s7: [0.482, 0.454, 0.476, 0.422, 0.404, 0.442]
  s8: [0.000656, 0.00055, 0.000307, 0.000958, 0.000199, 0.000345]
  s9: [0.945, 0.803, 0.895, 0.818, 0.955, 0.908]
  s10: [0.56, 0.479, 0.441, 0.253, 0.426, 0.518]
buses:
  power: {carrier: electricity}
  gas: {carrier: gas}
  heat: {carrier: heat, exergy: 0.264}
  street: {carrier: electricity}
components:
  site: {type: demand, bus: power, profile: s0}
  houses:
    type: demand
    bus: heat
    profile: s1
    shift: {max_power: 0.000239, within: 12}
  grid: {type: import, bus: power, price: s2, co2: 0.249, cexc: 2.15, peak_price: 0.258, peak_period: month}
  fuel: {type: import, bus: gas, price: s3, co2: 0.23, cexc: 1.23, max_power: 0.00297, max_energy: 4.96}
  heat_shortage: {type: import, bus: heat, price: 0.00683, cexc: 3, co2: 0.9}
  power_shortage: {type: import, bus: power, price: 0.009, cexc: 3, co2: 0.9}
  engine0:
    type: converter
    size: {max: 0.00224}
    investment:
      table:
      - [0.000415, 54.8]
      - [0.00108, 28.0]
      - [0.00143, 13.8]
    inputs: {gas: 1}
    outputs: {power: 0.367, heat: 0.499}
    sized_by: power
    availability: s4
  storage1:
    type: storage
    bus: power
    size: {max: 0.022, smallest: 0.0102}
    investment:
      sum:
      - 3.64
      - power_law: {a: 0.0198, b: -1}
    embodied_cexc: 46.0
    count: 2
    discharge_efficiency: s5
    c_rate: 0.0815
    min_level: s6
    initial_level: 0.368
  engine2:
    type: converter
    size: {max: 0.000887}
    investment: 30.6
    maintenance: 0.0234
    embodied_cexc: 326.0
    count: 2
    inputs: {gas: 1}
    outputs: {power: 0.364, heat: s7}
    sized_by: gas
    min_load: 1
    min_up_time: 18.0
  neighbours: {type: demand, bus: street, profile: s8}
  line: {type: link, from: power, to: street, efficiency: s9}
  local: {type: import, bus: street, price: 0.00414, co2: s10, cexc: 2.33, max_power: 0.00165}
economics:
  years: 15
  interest: 0.0231
  price_change: {capital: 0.0243, demand: 0.0209, operation: 0.0142, proceeds: 0.0199}
constraints:
  reserve:
    per: step
    terms:
    - {content: storage1}
    - {size: storage1, factor: -0.321}
    min: 0
either_or:
  one_of:
    either:
    - {flow: storage1}
    or:
    - {flow: engine2}
