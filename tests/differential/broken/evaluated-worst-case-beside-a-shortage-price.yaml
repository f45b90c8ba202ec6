# asked: {"sizes": {"storage0": 77200.0}, "minimise": "cost_worst", "block_steps": 2, "seed": 396}
format: 1
time: {start: '2021-01-01', steps: 2, step: 5844h}
series:
  s5: [0.258, 0.0989]
buses:
  power: {carrier: electricity}
components:
  power_shortage: {type: import, bus: power, price: 100000.0}
  sale: {type: export, bus: power, price: s5}
  storage0:
    type: storage
    bus: power
    size: {max: 154000.0}
    investment:
      power_law: {a: 41.7, b: -0.3333333333333333}
    grant:
      lowest:
      - 0.499
      - power_law: {a: 25100.0, b: -1}
  renewable1: {type: renewable, bus: power, size: 3.91, profile: 0.326}
scenarios:
  dear: {}
uncertainty:
  scenarios: {base: 5, dear: 1}
objectives: [cost, investment]
