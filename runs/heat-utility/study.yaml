# The heat network of a town, whose plants are switched on and off: unit commitment.
# All series are SYNTHETIC, made from a DWD test reference year and BDEW standard profiles. Prices of energy, the river
# and the rules of operation are assumptions. Investments are the library's.
format: 1
name: Heat utility
description:
  en: >-
    A heat network with 120 GWh a year and two standing gas engines, which may add heat pumps on a river and on waste
    heat, an electrode boiler and a tank. All series are synthetic.
  de: >-
    Ein Wärmenetz mit 120 GWh im Jahr und zwei vorhandenen Gasmotoren, das Wärmepumpen an einem Fluss und an Abwärme,
    einen Elektrodenkessel und einen Speicher bauen kann. Alle Zeitreihen sind synthetisch.
library: 2025
units: {power: MW, currency: EUR}
time: {start: 2025-01-01, steps: 8760, step: 1h, zone: Europe/Berlin}
economics: {years: 20, interest: 0.05}

weather: {test_reference_year: 4}  # the north-east German lowlands
ambient_temperature: air

series:
  air: {weather: temperature}
  river: {weather: soil_temperature, scale: 1.6, offset: -4, min: 1}  # follows the seasons, damped and late
  load: {sum: [{bdew: mfh, scale: 0.6}, {bdew: ghd, scale: 0.3}, 0.1]}  # the last is what the network loses
  # The country's load less its wind and sun sets the day-ahead price and the CO2 factor.
  residual_load:
    sum:
      - {bdew: h25, scale: 0.5}
      - {bdew: g25, scale: 0.5}
      - {wind: {turbine: E-82/2300, hub_height: 100, farm: true}, mean: -0.3}
      - {pv: {}, mean: -0.15}
  spot: {of: residual_load, mean: 55, offset: 30}
  grid_co2: {of: residual_load, mean: 0.15, offset: 0.2, min: 0.05}

buses:
  heat: {carrier: heat, temperature: 85, return_temperature: 50}
  power: {carrier: electricity}
  gas: {carrier: gas}

components:
  network: {type: demand, bus: heat, profile: load, annual: 120000}
  purchase: {type: import, bus: power, price: {sum: [spot, 45]}, co2: grid_co2, cexc: 1.8, max_power: 40}
  sale: {type: export, bus: power, price: spot, co2: grid_co2, max_power: 40}
  gas_grid: {type: import, bus: gas, price: 38, co2: 0.202, cexc: 1.12}

  engines:
    {type: chp, existing: 9, count: 2, min_load: 0.6, min_up_time: 3, min_down_time: 2, start_cost: 150,
     variable_cost: 7, maintenance: 0.01}
  boilers: {type: gas_boiler, existing: 50, count: 3}
  river_pump:
    {type: water_heat_pump, size: {max: 25, smallest: 3}, source_temperature: river, source_flow: 5000,
     min_load: 0.3, min_up_time: 4, start_cost: 100}
  data_centre: {type: waste_heat_pump, size: {max: 5}, source_temperature: 30, source_power: 3, source_price: 5}
  electrode_boiler: {type: electrode_boiler, size: {max: 20}}
  tank: {type: tank, size: {max: 15000, smallest: 100}, loss_per_hour: 0.0003, c_rate: 0.15}

regulation:
  preset: germany-2025
  levied: [gas_grid]  # the price of electricity has its charges already
  renewable_heat: null
  schemes:
    kwkg: null  # the engines have used up their funded hours
    bew: {plants: [river_pump, data_centre, tank]}

objectives: [cost, co2]
# With a small tank, whole engines leave a gap of about 1 % that is slow to close.
search: {evaluations: 400, optima: 3, typical_days: 8, verify: 6, gap: 0.02}

baseline: today
designs:
  today: {}
  river_and_tank: {sizes: {river_pump: 12, data_centre: 4, tank: 4000}}

report:
  title: {en: Heat utility, de: Wärmeversorger}
  labels:
    network: {en: Heat network, de: Wärmenetz}
    purchase: {en: Power purchase, de: Strombezug}
    sale: {en: Power sale, de: Stromverkauf}
    gas_grid: {en: Gas grid, de: Gasnetz}
    engines: {en: Gas engines, de: Gasmotoren}
    boilers: {en: Gas boilers, de: Gaskessel}
    river_pump: {en: River heat pump, de: Flusswärmepumpe}
    data_centre: {en: Heat pump at the data centre, de: Wärmepumpe am Rechenzentrum}
    today: {en: As today, de: Wie heute}
