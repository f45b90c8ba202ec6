# asked: {"sizes": {"heat_pump2": 8.54}, "minimise": "cost", "block_steps": 2, "seed": 412}
format: 1
time: {start: '2021-01-01', steps: 2, step: 1h}
series: {}
buses:
  power: {carrier: electricity}
  heat: {carrier: heat, exergy: 0.1}
components:
  houses: {type: demand, bus: heat, profile: 6.61}
  grid: {type: import, bus: power}
  heat_pump2:
    type: converter
    size: {max: 8.54, unit: 4.27}
    inputs: {power: 1}
    outputs: {heat: 3.45}
objectives: [cost, investment]
