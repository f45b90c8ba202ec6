# A city's heat network with two CHP plants whose up times are 4 and 24 hours, a peak price, and a yearly cap on biomethane.
# Everything is SYNTHETIC: standard load profiles, a test reference year, and illustrative plant figures.
format: 1
name: City with two CHP plants
units: {power: MW, currency: EUR}
time: {start: 2021-01-01, steps: 8760, step: 1h, zone: Europe/Berlin}
economics: {years: 20, interest: 0.05}
weather: {test_reference_year: 4}
series:
  lights: {sum: [{bdew: h25, mean: 14}, {bdew: g25, mean: 12}]}
  warmth: {sum: [{bdew: mfh, mean: 30}, {bdew: ghd, mean: 12}]}
  residual_load:
    sum: [{bdew: h25, scale: 0.5}, {bdew: g25, scale: 0.5}, {wind: {turbine: E-82/2300, hub_height: 100}, mean: -0.3}, {pv: {}, mean: -0.12}]
  spot: {of: residual_load, mean: 70, offset: 10}
buses:
  power: {carrier: electricity}
  heat: {carrier: heat, exergy: 0.2}
  gas: {carrier: gas}
  biomethane: {carrier: gas}
components:
  homes: {type: demand, bus: power, profile: lights}
  network: {type: demand, bus: heat, profile: warmth}
  grid: {type: import, bus: power, price: {sum: [spot, 25]}, peak_price: 70000, max_power: 90, co2: 0.4, cexc: 2}
  sale: {type: export, bus: power, price: spot, max_power: 60}
  gas_grid: {type: import, bus: gas, price: 40, co2: 0.202, cexc: 1.12}
  digesters: {type: import, bus: biomethane, price: 30, max_energy: 250000, co2: 0.03, cexc: 1.3}
  engines:
    {type: converter, inputs: {gas: 1}, outputs: {power: 0.43, heat: 0.45}, sized_by: power, size: {max: 40}, min_load: 0.5,
     min_up_time: 4, min_down_time: 2, start_cost: 300, variable_cost: 8, investment: 900000, maintenance: 0.02}
  combined_cycle:
    {type: converter, inputs: {biomethane: 1}, outputs: {power: 0.45, heat: 0.42}, sized_by: power, size: {max: 50}, min_load: 0.5,
     min_up_time: 24, min_down_time: 8, start_cost: 3000, variable_cost: 4, investment: 1200000, maintenance: 0.02}
  heat_pump: {type: converter, inputs: {power: 1}, outputs: {heat: 2.8}, size: {max: 60}, investment: 700000}
  gas_boiler: {type: converter, inputs: {gas: 1}, outputs: {heat: 0.93}, size: {max: 200}, investment: 70000}
  tank: {type: storage, bus: heat, size: {max: 1500}, loss_per_hour: 0.0005, c_rate: 0.15, investment: 4000}
objectives: [cost, co2]
