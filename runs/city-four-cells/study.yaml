# The four-cell city of Kriechbaum and others, Energies 13 (2020) 3900: industry, centre, suburbs and countryside.
# Demands, potentials, networks, efficiencies and exergy factors are the paper's (Tables 1-4 and A2-A5).
# Its series are not published, so these are SYNTHETIC. It has no costs and no CO2: they are those of city-two-cells,
# which credits them. What is marked "assumed" is from neither.
format: 1
name: City in four cells
description:
  en: >-
    A city with 550 GWh of electricity, 900 GWh of domestic heat and 72 GWh of process heat a year, whose networks stand
    and whose plant is to be chosen. After Kriechbaum and others (2020), on synthetic series.
  de: >-
    Eine Stadt mit 550 GWh Strom, 900 GWh Raumwärme und 72 GWh Prozesswärme im Jahr, deren Netze stehen und deren
    Anlagen zu wählen sind. Nach Kriechbaum und anderen (2020), mit synthetischen Zeitreihen.
units: {power: MW, currency: EUR}
time: {start: 2014-01-01, steps: 8760, step: 1h, zone: Europe/Vienna}
economics: {years: 20, interest: 0.05}  # assumed

weather: {test_reference_year: 13}  # as in city-two-cells

# The mixes of load profiles are those of the two-cell paper. The yields are scaled to the paper's capacity factors.
series:
  electric_load: {sum: [{bdew: h0, scale: 0.2}, {bdew: g0, scale: 0.8}]}
  heat_load:
    sum:
      - {bdew: efh, windy: true, scale: 0.3}
      - {bdew: mfh, windy: true, scale: 0.4}
      - {bdew: ghd, windy: true, scale: 0.3}
  process_load: {bdew: g0}  # assumed
  sun: {pv: {}, mean: 0.149, max: 1}
  breeze:
    {wind: {turbine: V112/3000, hub_height: 140, farm: true, test_reference_year: 3, speed_offset: -1}, mean: 0.241, max: 1}

buses:
  power: {carrier: electricity}
  heat: {carrier: heat, exergy: 0.2}
  process_supply: {carrier: heat, exergy: 0.5}
  process_heat: {carrier: heat, exergy: 0.5}
  gas: {carrier: gas}
  biomass: {carrier: biomass}
  hydrogen: {carrier: hydrogen}

components:
  biomass_supply: {type: import, bus: biomass, cexc: 1.1, price: 7}

# The paper limits the sizes of wind and PV only. Each other max is assumed, and wide.
technologies:
  electricity: {type: demand, bus: power, profile: electric_load}
  domestic_heat: {type: demand, bus: heat, profile: heat_load}
  pv:
    {type: renewable, bus: power, profile: sun, curtailable: false,
     investment: 725000, maintenance: 0.02, lifetime: 30, embodied_cexc: 347.6}
  wind:
    {type: renewable, bus: power, profile: breeze, curtailable: false,
     investment: 1040000, maintenance: 0.0245, variable_cost: 2.3, lifetime: 20, embodied_cexc: 67.1}
  heat_pump:
    {type: converter, inputs: {power: 1}, outputs: {heat: 3}, size: {max: 500},
     investment: 700000, maintenance: 0.035, lifetime: 15, embodied_cexc: 2.6}
  heater:
    {type: converter, inputs: {power: 1}, outputs: {heat: 0.99}, size: {max: 200},
     investment: 100000, maintenance: 0.02, lifetime: 15, embodied_cexc: 1.3}
  gas_boiler:
    {type: converter, inputs: {gas: 1}, outputs: {heat: 0.95}, size: {max: 200},
     investment: 63000, maintenance: 0.01, lifetime: 15, embodied_cexc: 6.83}
  biomass_boiler:
    {type: converter, inputs: {biomass: 1}, outputs: {heat: 0.85}, size: {max: 200},
     investment: 400000, maintenance: 0.04, lifetime: 15, embodied_cexc: 8.14}
  gas_chp:
    {type: converter, inputs: {gas: 1}, outputs: {power: 0.35, heat: 0.5}, sized_by: power, size: {max: 60},
     investment: 650000, maintenance: 0.03, lifetime: 15, embodied_cexc: 24.34}
  biomass_chp:
    {type: converter, inputs: {biomass: 1}, outputs: {power: 0.35, heat: 0.5}, sized_by: power, size: {max: 60},
     investment: 2209000, maintenance: 0.0453, lifetime: 20, embodied_cexc: 81.5}
  electrolyser:
    {type: converter, inputs: {power: 1}, outputs: {hydrogen: 0.8}, size: {max: 200},
     investment: 437500, maintenance: 0.04, lifetime: 15, embodied_cexc: 126.68}
  fuel_cell:
    {type: converter, inputs: {hydrogen: 1}, outputs: {power: 0.8}, size: {max: 60},
     investment: 339000, maintenance: 0.03, lifetime: 15, embodied_cexc: 126.68}
  battery:
    {type: storage, bus: power, charge_efficiency: 0.86, discharge_efficiency: 0.86, loss_per_hour: 1.0e-8,
     size: {max: 1500}, investment: 221000, lifetime: 20, embodied_cexc: 16.42}
  heat_store:
    {type: storage, bus: heat, charge_efficiency: 0.99, discharge_efficiency: 0.99, loss_per_hour: 2.0e-4,
     size: {max: 30000}, investment: 645, maintenance: 0.01, lifetime: 50, embodied_cexc: 0.42}
  hydrogen_store:
    {type: storage, bus: hydrogen, charge_efficiency: 0.98, discharge_efficiency: 0.98, loss_per_hour: 1.0e-8,
     size: {max: 40000}, investment: 8400, lifetime: 50, embodied_cexc: 1.24}

place_types:
  cell:
    exchange: [biomass]  # it goes by road
    components:
      [electricity, domestic_heat, pv, heat_pump, heater, gas_boiler, biomass_boiler, gas_chp, biomass_chp,
       electrolyser, fuel_cell, battery, heat_store, hydrogen_store]

places:
  industry:
    type: cell
    components:
      electricity: {annual: 220000}
      domestic_heat: false
      pv: {size: {max: 100}}
      grid: {type: import, bus: power, max_power: 600, cexc: 2.0, price: 110, co2: 0.25}
      feed_in: {type: export, bus: power, max_power: 600, price: 30}
      gas_grid: {type: import, bus: gas, max_power: 1000, cexc: 1.21, price: 21.6, co2: 0.187}
      waste_heat: {type: import, bus: heat, max_power: 20, cexc: 0.21, price: 10}
      process: {type: demand, bus: process_heat, profile: process_load, annual: 72000}
      # A fifth of the process heat that is made is left over for the heat network, as the paper's Table 7 shows.
      heat_recovery:
        {type: converter, inputs: {process_supply: 1}, outputs: {process_heat: 0.8, heat: 0.2}, sized_by: process_heat}
      process_gas_boiler: {technology: gas_boiler, outputs: {process_supply: 0.95}, size: {max: 50}}
      process_biomass_boiler: {technology: biomass_boiler, outputs: {process_supply: 0.85}, size: {max: 50}}
      process_heater: {technology: heater, outputs: {process_supply: 0.99}, size: {max: 50}}
  centre:
    type: cell
    components: {electricity: {annual: 137500}, domestic_heat: {annual: 405000}, pv: {size: {max: 62.5}}}
  suburbs:
    type: cell
    components: {electricity: {annual: 110000}, domestic_heat: {annual: 315000}, pv: {size: {max: 50}}}
  rural:
    type: cell
    components:
      electricity: {annual: 82500}
      domestic_heat: {annual: 180000}
      pv: {size: {max: 37.5}}
      wind: {size: {max: 330}}
      gas_boiler: false
      gas_chp: false

lines:
  power_centre: &cable
    {bus: power, from: industry, to: centre, length: 2500, max_power: 36, efficiency: 0.999, reactance_per_km: 0.0729}
  power_suburbs: {<<: *cable, to: suburbs, length: 5000}
  power_centre_suburbs: {<<: *cable, from: centre, to: suburbs, length: 7500}
  power_rural: {<<: *cable, to: rural, length: 10000}
  gas_centre: &gas_pipe {bus: gas, from: industry, to: centre, max_power: 163, efficiency: 0.999, pressure_loss: 0.0405}
  gas_suburbs: {<<: *gas_pipe, to: suburbs, max_power: 141}
  gas_centre_suburbs: {<<: *gas_pipe, from: centre, to: suburbs, max_power: 100}
  heat_centre: &heat_pipe {bus: heat, from: industry, to: centre, max_power: 30, efficiency: 0.85, pressure_loss: 0.1191}
  heat_suburbs: {<<: *heat_pipe, to: suburbs}

# The paper gives no voltage and no bounds. These are assumed, and leave every line its full capacity.
networks:
  electricity: {voltage: 30, angle: {min: -10, max: 10}, nodes: {industry: {min: 0, max: 0}}}
  gas:
    pressure: {min: 3.8, max: 4}
    loss_curve: [[0.2, 0.062], [0.4, 0.158], [0.6, 0.358], [0.8, 0.637], [1, 1]]
  heat:
    pressure: {min: 5, max: 6}
    loss_curve: [[0.2, 0.04], [0.4, 0.16], [0.6, 0.36], [0.8, 0.64], [1, 1]]

objectives: [cost, cexc]

scenarios:
  power-flow: {power_flow: [electricity, gas, heat]}

report:
  title: {en: City in four cells, de: Stadt in vier Zellen}
  labels:
    industry: {en: Industry, de: Industrie}
    centre: {en: Centre, de: Zentrum}
    suburbs: {en: Suburbs, de: Vororte}
    rural: {en: Countryside, de: Umland}
    process_supply: {en: process heat supplied, de: "Prozesswärme, erzeugt"}
    process_heat: {en: process heat, de: Prozesswärme}
    electricity: {en: Electricity demand, de: Strombedarf}
    domestic_heat: {en: Domestic heat, de: Raumwärmebedarf}
    process: {en: Process heat demand, de: Prozesswärmebedarf}
    heat_recovery: {en: Heat recovery, de: Wärmerückgewinnung}
    grid: {en: Power grid, de: Stromnetz}
    feed_in: {en: Feed-in, de: Einspeisung}
    gas_grid: {en: Gas grid, de: Gasnetz}
    waste_heat: {en: Waste heat, de: Abwärme}
    biomass_supply: {en: Biomass supply, de: Biomassebezug}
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
    power_centre: {en: Cable to the centre, de: Kabel zum Zentrum}
    power_suburbs: {en: Cable to the suburbs, de: Kabel zu den Vororten}
    power_centre_suburbs: {en: "Cable, centre to suburbs", de: "Kabel, Zentrum zu Vororten"}
    power_rural: {en: Cable to the countryside, de: Kabel zum Umland}
    gas_centre: {en: Gas pipe to the centre, de: Gasleitung zum Zentrum}
    gas_suburbs: {en: Gas pipe to the suburbs, de: Gasleitung zu den Vororten}
    gas_centre_suburbs: {en: "Gas pipe, centre to suburbs", de: "Gasleitung, Zentrum zu Vororten"}
    heat_centre: {en: Heat pipe to the centre, de: Wärmeleitung zum Zentrum}
    heat_suburbs: {en: Heat pipe to the suburbs, de: Wärmeleitung zu den Vororten}
