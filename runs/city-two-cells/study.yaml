# The model city of Kriechbaum and Kienberger, Energies 13 (2020) 182: a production cell and a consumption cell.
# Demands, efficiencies, limits, exergy factors, materials and lifetimes are the paper's (Tables 1-8 and A1-A6).
# Its series are not published, so these are SYNTHETIC. It has no costs: investments, maintenance and fuel prices are
# projections for 2030 from PyPSA-Eur (data/costs.csv, commit 146907c). What is marked "assumed" is from neither.
format: 1
name: City in two cells
description:
  en: >-
    A medium-sized city with 55 GWh of electricity, 90 GWh of domestic heat and 9 GWh of process heat a year, built from
    scratch. After Kriechbaum and Kienberger (2020), on synthetic series.
  de: >-
    Eine mittelgroße Stadt mit 55 GWh Strom, 90 GWh Raumwärme und 9 GWh Prozesswärme im Jahr, von Grund auf neu
    versorgt. Nach Kriechbaum und Kienberger (2020), mit synthetischen Zeitreihen.
units: {power: MW, currency: EUR}
time: {start: 2014-01-01, steps: 8760, step: 1h, zone: Europe/Vienna}
economics: {years: 20, interest: 0.05}  # assumed

weather: {test_reference_year: 13}

series:
  electric_load: {sum: [{bdew: h0, scale: 0.2}, {bdew: g0, scale: 0.8}]}
  heat_load:
    sum:
      - {bdew: efh, windy: true, scale: 0.3}
      - {bdew: mfh, windy: true, scale: 0.4}
      - {bdew: ghd, windy: true, scale: 0.3}
  process_load: {bdew: g0}  # assumed: it follows the hours of commerce
  sun: {pv: {}, mean: 0.149, max: 1}
  # Region 13 is too calm. A farm in the wind of region 3, less 1 m/s, has the published mean and nearly its median.
  breeze:
    {wind: {turbine: V112/3000, hub_height: 140, farm: true, test_reference_year: 3, speed_offset: -1}, mean: 0.241, max: 1}

buses:
  power: {carrier: electricity, place: production}
  heat: {carrier: heat, exergy: 0.2, place: production}
  process_supply: {carrier: heat, exergy: 0.5, place: production}
  process_heat: {carrier: heat, exergy: 0.5, place: production}
  gas: {carrier: gas, place: production}
  biomass: {carrier: biomass, place: production}
  hydrogen: {carrier: hydrogen, place: production}
  city_power: {carrier: electricity, place: consumption}
  city_heat: {carrier: heat, exergy: 0.2, place: consumption}

components:
  electricity: {type: demand, bus: city_power, profile: electric_load, annual: 55000}
  domestic_heat: {type: demand, bus: city_heat, profile: heat_load, annual: 90000}
  process: {type: demand, bus: process_heat, profile: process_load, annual: 9000}
  power_line: {type: link, from: power, to: city_power, efficiency: 0.99}
  heat_network: {type: link, from: heat, to: city_heat, efficiency: 0.85}
  # A fifth of the process heat that is made is left over, and goes into the heat network.
  heat_recovery: {type: converter, inputs: {process_supply: 1}, outputs: {process_heat: 0.8, heat: 0.2}, sized_by: process_heat}

  grid: {type: import, bus: power, max_power: 60, cexc: 2.96, price: 110, co2: 0.25}  # price and CO2 assumed
  feed_in: {type: export, bus: power, max_power: 60, price: 30}  # price assumed
  gas_grid: {type: import, bus: gas, max_power: 60, cexc: 1.12, price: 21.6, co2: 0.187}
  waste_heat: {type: import, bus: heat, max_power: 3, cexc: 0.21, price: 10}  # price assumed
  local_biomass: {type: import, bus: biomass, min_energy: 22500, max_energy: 22500, cexc: 1.1, price: 7}

  wind:
    type: renewable
    bus: power
    profile: breeze
    curtailable: false
    size: {max: 33}
    investment: 1040000
    maintenance: 0.0245
    variable_cost: 2.3
    lifetime: 20
    embodied_cexc: {per: 0.5, materials: {steel: 50000, concrete: 300000, hdpe: 7500}}
  pv:
    type: renewable
    bus: power
    profile: sun
    curtailable: false
    size: {max: 25}  # Table 6 prints 60, but the text puts 24.8 MW at 99.1 % of the potential
    investment: 725000
    maintenance: 0.02
    lifetime: 30
    embodied_cexc: {per: 0.3, materials: {steel: 60000, copper: 1500, silicon: 30000, aluminium: 5400}}

  # The paper limits no size from here on. Each max is assumed, and wide.
  heat_pump:
    type: converter
    inputs: {power: 1}
    outputs: {heat: 3}
    size: {max: 120}
    investment: 700000
    maintenance: 0.035
    lifetime: 15
    embodied_cexc: {per: 0.01, materials: {steel: 80}}
  gas_boiler: &gas_boiler
    type: converter
    inputs: {gas: 1}
    outputs: {heat: 0.95}
    size: {max: 50}
    investment: 63000
    maintenance: 0.01
    lifetime: 15
    embodied_cexc: {per: 0.01, materials: {steel: 200, pvc: 10}}
  biomass_boiler: &biomass_boiler
    type: converter
    inputs: {biomass: 1}
    outputs: {heat: 0.85}
    size: {max: 50}
    investment: 400000  # assumed
    maintenance: 0.04  # assumed
    lifetime: 15
    embodied_cexc: {per: 0.05, materials: {steel: 1250}}
  heater: &heater
    type: converter
    inputs: {power: 1}
    outputs: {heat: 0.99}
    size: {max: 50}
    investment: 100000
    maintenance: 0.02
    lifetime: 15
    embodied_cexc: {per: 0.01, materials: {steel: 40}}
  process_gas_boiler: {<<: *gas_boiler, outputs: {process_supply: 0.95}, size: {max: 5}}
  process_biomass_boiler: {<<: *biomass_boiler, outputs: {process_supply: 0.85}, size: {max: 5}}
  process_heater: {<<: *heater, outputs: {process_supply: 0.99}, size: {max: 5}}
  gas_chp:
    type: converter
    inputs: {gas: 1}
    outputs: {power: 0.35, heat: 0.5}
    sized_by: power
    size: {max: 20}
    investment: 650000
    maintenance: 0.03
    lifetime: 15
    embodied_cexc: {per: 0.25, materials: {steel: 5000, concrete: 50000}}
  biomass_chp:
    type: converter
    inputs: {biomass: 1}
    outputs: {power: 0.35, heat: 0.5}
    sized_by: power
    size: {max: 20}
    investment: 2209000
    maintenance: 0.0453
    lifetime: 20
    embodied_cexc: {per: 0.8, materials: {steel: 48000, concrete: 800000}}
  electrolyser:
    type: converter
    inputs: {power: 1}
    outputs: {hydrogen: 0.8}
    sized_by: power
    size: {max: 30}
    investment: 350000
    maintenance: 0.04
    lifetime: 15
    embodied_cexc: {total: 1900.2}
  fuel_cell:
    type: converter
    inputs: {hydrogen: 1}
    outputs: {power: 0.8}
    sized_by: hydrogen
    size: {max: 20}
    investment: 271200  # 339 EUR per kW of electricity
    maintenance: 0.03
    lifetime: 15
    embodied_cexc: {total: 1900.2}

  battery:
    type: storage
    bus: power
    charge_efficiency: 0.86
    discharge_efficiency: 0.86
    loss_per_hour: 1.0e-8
    size: {max: 300}
    investment: 221000  # 192 USD/kWh and 411 USD/kW; four hours and 0.75 EUR/USD assumed
    lifetime: 20
    embodied_cexc: {total: 328.3}
  # These two take Table 5's embodied CExC, which the paper optimised with. Its own bills of materials give others.
  heat_store:
    type: storage
    bus: heat
    charge_efficiency: 0.99
    discharge_efficiency: 0.99
    loss_per_hour: 2.0e-4
    size: {max: 10000}
    investment: 645  # 30 EUR/m3; a spread of 40 K assumed
    maintenance: 0.01
    lifetime: 50
    embodied_cexc: 0.419
  hydrogen_store:
    type: storage
    bus: hydrogen
    charge_efficiency: 0.98
    discharge_efficiency: 0.98
    loss_per_hour: 1.0e-8
    size: {max: 10000}
    investment: 8400  # 11.2 USD/kWh
    lifetime: 50
    embodied_cexc: 1.24

objectives: [cost, cexc]

# The CExC factor of the grid's electricity. The paper calls these SR, S3, S2 and S1.
scenarios:
  grid-2.96: {components.grid.cexc: 2.96}
  grid-2.0: {components.grid.cexc: 2.0}
  grid-1.5: {components.grid.cexc: 1.5}
  grid-1.25: {components.grid.cexc: 1.25}

report:
  title: {en: City in two cells, de: Stadt in zwei Zellen}
  labels:
    production: {en: Production, de: Erzeugung}
    consumption: {en: Consumption, de: Verbrauch}
    process_supply: {en: process heat supplied, de: "Prozesswärme, erzeugt"}
    process_heat: {en: process heat, de: Prozesswärme}
    city_power: {en: the city's electricity, de: Strom der Stadt}
    city_heat: {en: the city's heat, de: Wärme der Stadt}
    electricity: {en: Electricity demand, de: Strombedarf}
    domestic_heat: {en: Domestic heat, de: Raumwärmebedarf}
    process: {en: Process heat demand, de: Prozesswärmebedarf}
    power_line: {en: Power line, de: Stromleitung}
    heat_network: {en: Heat network, de: Wärmenetz}
    heat_recovery: {en: Heat recovery, de: Wärmerückgewinnung}
    grid: {en: Power grid, de: Stromnetz}
    feed_in: {en: Feed-in, de: Einspeisung}
    gas_grid: {en: Gas grid, de: Gasnetz}
    waste_heat: {en: Waste heat, de: Abwärme}
    local_biomass: {en: Local biomass, de: Regionale Biomasse}
    wind: {en: Wind turbines, de: Windenergieanlagen}
    pv: {en: PV, de: PV}
    heat_pump: {en: Heat pump, de: Wärmepumpe}
    gas_boiler: {en: Gas boiler, de: Gaskessel}
    biomass_boiler: {en: Biomass boiler, de: Biomassekessel}
    heater: {en: Resistance heater, de: Elektrokessel}
    process_gas_boiler: {en: Process gas boiler, de: Prozess-Gaskessel}
    process_biomass_boiler: {en: Process biomass boiler, de: Prozess-Biomassekessel}
    process_heater: {en: Process heater, de: Prozess-Elektrokessel}
    gas_chp: {en: Gas CHP plant, de: Gas-Heizkraftwerk}
    biomass_chp: {en: Biomass CHP plant, de: Biomasse-Heizkraftwerk}
    electrolyser: {en: Electrolyser, de: Elektrolyseur}
    fuel_cell: {en: Fuel cell, de: Brennstoffzelle}
    battery: {en: Battery, de: Batterie}
    heat_store: {en: Heat store, de: Wärmespeicher}
    hydrogen_store: {en: Hydrogen store, de: Wasserstoffspeicher}
