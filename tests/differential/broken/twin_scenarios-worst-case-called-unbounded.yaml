# asked: {"sizes": {"engine1": 2240000.0, "renewable2": 858000.0}, "minimise": "cost", "limits": {"own_consumption": 0.14843}, "gap": 0.02, "block_steps": 1, "seed": 139}
format: 1
time: {start: '2021-01-01', steps: 4, step: 5844h}
series:
  s0: [928000.0, 844000.0, 344000.0, 367000.0]
  s1: [7920.0, 9850.0, 1210.0, 3670.0]
  s2: [0.293, 0.111, 0.207, 0.0439]
  s3: [2.14, 2.41, 1.11, 1.61]
  s4: [0.431, 0.46, 0.0827, 0.516]
  s5: [12.4, 22.8, 2.93, -2.36]
  s6: [0.305, 0.422, 0.43, 0.338]
  s7: [0.98, 0.964, 0.864, 0.5]
  s8: [0.0, 0.948, 0.898, 0.0]
  s9: [397000.0, 0.0, 0.0, 449000.0]
  s10: [3.23, 4.58, 2.2, 1.03]
  s11: [0.323, 0.0592, 0.127, 0.227]
buses:
  power: {carrier: electricity}
  gas: {carrier: gas}
  heat: {carrier: heat, exergy: 0.168}
  street: {carrier: electricity}
components:
  site: {type: demand, bus: power, profile: s0}
  houses: {type: demand, bus: heat, profile: s1}
  grid:
    type: import
    bus: power
    price:
      lowest: [s2, 0.0783]
    co2: 0.592
    cexc: s3
    max_power: 1600000.0
  fuel:
    type: import
    bus: gas
    price:
      sum: [0.00264, 0.000822]
    co2: s4
    peak_price: 35700.0
    peak_period: month
  heat_shortage: {type: import, bus: heat, price: 1000000.0, cexc: 3, co2: 0.9}
  sale: {type: export, bus: power, price: s5, co2: 0.414, max_power: 430000.0, simultaneous: true}
  heat_pump0:
    type: converter
    inputs: {power: 1}
    outputs: {heat: 2.46}
    sized_by: power
    variable_cost: 6.84e-07
  engine1:
    type: converter
    size: {max: 2390000.0, smallest: 839000.0}
    investment: 1850000000.0
    lifetime: 7
    inputs: {gas: 1}
    outputs:
      power: s6
      heat:
        bands:
        - [429000.0, 0.465]
        - [1090000.0, 0.422]
        - [1510000.0, 0.437]
    sized_by: heat
    availability: s7
  renewable2:
    type: renewable
    bus: power
    size: {max: 1040000.0, smallest: 605000.0}
    investment:
      lowest:
      - table:
        - [771000.0, 2919.2674698277665]
        - [1490000.0, 29192.674698277664]
      - table:
        - [771000.0, 29192.674698277664]
        - [1490000.0, 2919.2674698277665]
    profile: s8
    cexc: 1.1
  neighbours: {type: demand, bus: street, profile: s9}
  line:
    type: link
    from: power
    to: street
    size: 752000.0
    maintenance: 0.0157
    investment:
      sum:
      - 78000.0
      - power_law: {a: 44100000000.0, b: -1}
    max_power: 1310000.0
  local: {type: import, bus: street, price: s10, co2: s11, cexc: 1.51, max_energy: 2950000000.0, max_power: 1530000.0}
  shed:
    type: asset
    size: {of: renewable2, factor: 1.4}
    investment: 22.3
    existing: 698000.0
units: {power: MW}
either_or:
  one_of:
    either:
    - {flow: engine1}
    or:
    - {flow: renewable2}
objectives: [cost, investment]
