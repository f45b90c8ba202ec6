# A new village network with least sizes, economies of scale, a pit store, a quota and backup. All series are SYNTHETIC.
format: 1
name: Village network
library: 2025
units: {power: MW}
time: {start: 2026-01-01, steps: 8760, step: 1h, zone: Europe/Berlin}
economics: {years: 20, interest: 0.035}
weather: {test_reference_year: 12}
ambient_temperature: air

series:
  air: {weather: temperature}
  load: {sum: [{bdew: efh, scale: 0.6}, {bdew: mfh, scale: 0.25}, 0.15]}
  supply: {of: air, scale: -0.8, offset: 76, min: 68, max: 80}
  residual_load: {sum: [{bdew: h25}, {wind: {turbine: E-82/2300, hub_height: 100, farm: true}, mean: -0.3}, {pv: {}, mean: -0.2}]}
  spot: {of: residual_load, mean: 60, offset: 25}

buses:
  heat: {carrier: heat, temperature: supply, return_temperature: 45, backup: true}
  power: {carrier: electricity}
  gas: {carrier: gas}
  wood: {carrier: biomass}

components:
  houses: {type: demand, bus: heat, profile: load, annual: 9000}
  grid: {type: import, bus: power, price: {sum: [spot, 80]}, peak_price: 70000, co2: 0.2, cexc: 1.5}
  feed_in: {type: export, bus: power, price: spot}
  gas_grid: {type: import, bus: gas, price: 90, co2: 0.202, cexc: 1.12}
  chips: {type: import, bus: wood, price: 40, co2: 0.02, cexc: 1.2, max_energy: 3500}
  boilers: {type: gas_boiler, count: 2, size: {max: 8, smallest: 1}}
  air_pump: {type: heat_pump, max_temperature: 80, size: {max: 4, smallest: 0.3}}
  wood_boiler: {type: pellet_boiler, size: {max: 3, smallest: 0.3}}
  electrode_boiler: {type: electrode_boiler, size: {max: 4, smallest: 0.5}}
  collectors: {type: flat_plate_collector, grant: 0.4, size: {max: 12000, smallest: 1000}}
  tank: {type: tank, spread: 30, size: {max: 1500}}
  pit: {type: tank, spread: 30, size: {max: 50000, smallest: 8000}, investment: {power_law: {a: 2500, b: -0.35}},
        lifetime: 25, loss_per_hour: 0.0001}
  pv: {type: pv, size: {max: 2}, investment: 600000}

regulation: {renewable_heat: 0.8}
objectives: [cost, co2]
