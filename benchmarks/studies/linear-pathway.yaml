# A linear pathway that PyPSA can state too. All series are SYNTHETIC, and all prices are assumptions.
format: 1
name: Linear pathway
units: {power: MW}
time: {start: 2026-01-01, steps: 8760, step: 1h, zone: Europe/Berlin}
economics: {years: 30, interest: 0.04, residual: annuity}
pathway: {periods: [2026, 2036, 2046]}
weather: {test_reference_year: 4}

series:
  heat_load: {bdew: mfh}
  power_load: {bdew: h25}
  sun: {pv: {}}
  cop: {weather: temperature, scale: 0.06, offset: 2.6, min: 1.5}
  tariff: {bdew: g25, mean: 60, offset: 110}

buses:
  heat: {carrier: heat, exergy: 0.2}
  power: {carrier: electricity}
  gas: {carrier: gas}

components:
  network: {type: demand, bus: heat, profile: heat_load, annual: {by_year: {2026: 25000, 2046: 20000}}}
  homes: {type: demand, bus: power, profile: power_load, annual: {by_year: {2026: 8000, 2046: 11000}}}
  grid: {type: import, bus: power, price: tariff}
  sale: {type: export, bus: power, price: 30, max_power: 5}
  mains: {type: import, bus: gas, price: {by_year: {2026: 50, 2046: 110}}}
  boiler:
    {type: converter, inputs: {gas: 1}, outputs: {heat: 0.92}, existing: 9, retires: 2036, size: {max: 12},
     investment: 150000, lifetime: 20}
  engine:
    {type: converter, inputs: {gas: 1}, outputs: {power: 0.4, heat: 0.47}, sized_by: power, size: {max: 3},
     investment: 1100000, lifetime: 15, maintenance: 0.03, variable_cost: 10}
  pump:
    {type: converter, inputs: {power: 1}, outputs: {heat: cop}, size: {max: 8},
     investment: {by_year: {2026: 1100000, 2046: 750000}}, lifetime: 20, maintenance: 0.02}
  pv:
    {type: renewable, bus: power, profile: sun, size: {max: 12}, investment: {by_year: {2026: 900000, 2046: 500000}},
     lifetime: 25, maintenance: 0.015}
  battery:
    {type: storage, bus: power, charge_efficiency: 0.95, discharge_efficiency: 0.95, c_rate: 0.5, size: {max: 30},
     investment: {by_year: {2026: 400000, 2046: 150000}}, lifetime: 15}
  tank: {type: storage, bus: heat, loss_per_hour: 0.001, c_rate: 0.2, size: {max: 150}, investment: 14000, lifetime: 30}
