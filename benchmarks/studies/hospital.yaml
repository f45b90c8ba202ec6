# A hospital with CHP units from a catalogue, fixed costs, a peak price, a battery and backup. All series are SYNTHETIC.
format: 1
name: Hospital
time: {start: 2026-01-01, steps: 8760, step: 1h, zone: Europe/Berlin}
economics: {years: 20, interest: 0.05}
weather: {test_reference_year: 5}

series:
  air: {weather: temperature}
  cop: {of: air, scale: 0.06, offset: 2.4}
  heating: {sum: [{bdew: ghd, scale: 0.75}, 0.25]}
  equipment: {sum: [{bdew: g25, scale: 0.6}, 0.4]}
  sun: {pv: {}}

buses:
  heat: {carrier: heat, exergy: 0.2, backup: true}
  power: {carrier: electricity}
  gas: {carrier: gas}

components:
  wards: {type: demand, bus: heat, profile: heating, annual: 8000000}
  equipment: {type: demand, bus: power, profile: equipment, annual: 5000000}
  grid: {type: import, bus: power, price: 0.19, peak_price: 140, co2: 0.35, cexc: 1.9}
  feed_in: {type: export, bus: power, price: 0.06}
  gas_grid: {type: import, bus: gas, price: 0.075, co2: 0.202, cexc: 1.12}
  chp: {type: converter, inputs: {gas: 1}, outputs: {power: 0.39, heat: 0.48}, sized_by: power, lifetime: 15,
        size: {catalogue: [140, 240, 400, 530, 800]}, investment: {power_law: {a: 7400, b: -0.35}}, variable_cost: 0.015}
  boilers: {type: converter, inputs: {gas: 1}, outputs: {heat: 0.93}, count: 2, size: {max: 6000, smallest: 600},
            investment: {power_law: {a: 1100, b: -0.3}}, maintenance: 0.03}
  heat_pump: {type: converter, inputs: {power: 1}, outputs: {heat: cop}, size: {max: 2500, smallest: 150},
              investment: {power_law: {a: 4000, b: -0.25}}, maintenance: 0.025}
  pv: {type: renewable, bus: power, profile: sun, size: {max: 1500, smallest: 100}, investment: {power_law: {a: 2000, b: -0.1}}}
  battery: {type: storage, bus: power, size: {max: 2000, unit: 200}, investment: 420, lifetime: 15, c_rate: 0.5,
            charge_efficiency: 0.95, discharge_efficiency: 0.95}
  tank: {type: storage, bus: heat, size: {max: 20000}, investment: {power_law: {a: 600, b: -0.35}}, lifetime: 30,
         loss_per_hour: 0.001}

objectives: [cost, co2]
