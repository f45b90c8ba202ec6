# Synthetic figures.
format: 1
time: {start: 2021-01-01, steps: 4, step: 6h}
ambient_temperature: air
series:
  air: [-5, 0, 6, 1]
  heating: [9, 8, 4, 7]
  grid_factor: [2.4, 2.0, 1.4, 2.8]
buses:
  power: {carrier: electricity}
  heat: {carrier: heat, temperature: 70, return_temperature: 45}
components:
  radiators: {type: demand, bus: heat, profile: heating}
  grid: {type: import, bus: power, cexc: grid_factor}
  heat_pump:
    type: converter
    inputs: {power: 1}
    outputs: {heat: 3}
    size: 15
    lifetime: 15
    embodied_cexc: {per: 10, materials: {steel: 80}}
  tank: {type: storage, bus: heat, size: 60, loss_per_hour: 0.002, embodied_cexc: 0.42}
