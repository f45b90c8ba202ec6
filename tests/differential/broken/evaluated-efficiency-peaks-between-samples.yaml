# asked: {"sizes": {"engine": 48}, "gap": 0.02}
format: 1
time: {start: '2021-01-01', steps: 2}
series: {load: [10, 10]}
buses:
  power: {carrier: electricity}
  gas: {carrier: gas}
components:
  site: {type: demand, bus: power, profile: load}
  mains: {type: import, bus: gas, price: 0.1}
  engine:
    type: converter
    inputs: {gas: 1}
    outputs: {power: {lowest: [{table: [[20, 0.3], [100, 0.54]]}, {table: [[20, 0.44], [100, 0.28]]}]}}
    size: {min: 20, max: 100}
    investment: 10
