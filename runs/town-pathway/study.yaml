# A heat network on its way from gas to renewable heat: what to build, and when.
# All series are SYNTHETIC, made from a DWD test reference year and BDEW standard profiles. The paths of prices,
# temperatures, demand and CO2 are assumptions, as are the river and the investments that are stated.
format: 1
name: Town pathway
description:
  en: >-
    A heat network with 25 GWh a year, whose gas engine and boilers retire while gas gets dearer and its CO2 must fall.
    All series are synthetic.
  de: >-
    Ein Wärmenetz mit 25 GWh im Jahr, dessen Gasmotor und Kessel ausscheiden, während Gas teurer wird und das CO2 sinken
    muss. Alle Zeitreihen sind synthetisch.
library: 2025
units: {power: MW, currency: EUR}
time: {start: 2026-01-01, steps: 8760, step: 1h, zone: Europe/Berlin}
economics: {years: 24, interest: 0.04}

pathway:
  periods: [2026, 2032, 2040]
  limits:
    2032: {co2: {max: 2500}}
    2040: {co2: {max: 600}}

weather: {test_reference_year: 4}  # the north-east German lowlands
ambient_temperature: air

series:
  air: {weather: temperature}
  river: {weather: soil_temperature, scale: 1.6, offset: -4, min: 1}  # follows the seasons, damped and late
  load: {sum: [{bdew: mfh, scale: 0.6}, {bdew: ghd, scale: 0.3}, 0.1]}  # the last is what the network loses
  # Renovated houses need less in the cold, so the network gets cooler.
  supply: {of: air, scale: -1, offset: 85, min: 70, max: {by_year: {2026: 95, 2040: 80}}}
  # The country's load less its wind and sun sets the day-ahead price.
  residual_load:
    sum:
      - {bdew: h25, scale: 0.5}
      - {bdew: g25, scale: 0.5}
      - {wind: {turbine: E-82/2300, hub_height: 100, farm: true}, mean: -0.3}
      - {pv: {}, mean: -0.15}
  spot: {of: residual_load, mean: 55, offset: 30}

buses:
  heat: {carrier: heat, temperature: supply, return_temperature: 50, label: {en: Heat network, de: Wärmenetz}}
  power: {carrier: electricity, label: {en: Electricity, de: Strom}}
  gas: {carrier: gas, label: {en: Gas, de: Gas}}
  wood: {carrier: biomass, label: {en: Wood, de: Holz}}

components:
  network:
    {type: demand, bus: heat, profile: load, annual: {by_year: {2026: 25000, 2040: 22000}},
     label: {en: Customers and losses, de: Kunden und Verluste}}
  purchase:
    {type: import, bus: power, price: {sum: [spot, 70]}, co2: {by_year: {2026: 0.33, 2032: 0.17, 2040: 0.04}},
     cexc: {by_year: {2026: 1.8, 2040: 1.3}}, max_power: 15, label: {en: Power purchase, de: Strombezug}}
  sale: {type: export, bus: power, price: spot, max_power: 15, label: {en: Power sale, de: Stromverkauf}}
  gas_grid:
    {type: import, bus: gas, price: {by_year: {2026: 45, 2032: 65, 2040: 95}}, co2: 0.202, cexc: 1.12,
     label: {en: Gas purchase, de: Gasbezug}}
  chips:
    {type: import, bus: wood, price: {by_year: {2026: 38, 2040: 48}}, co2: 0.02, cexc: 1.2, max_energy: 6000,
     label: {en: Wood chips, de: Hackschnitzel}}

  engine:
    {type: chp, existing: 1, retires: 2032, electric_efficiency: 0.41, total_efficiency: 0.87, min_load: 0,
     variable_cost: 12, maintenance: 0.01, label: {en: Gas engine, de: Gasmotor}}
  boilers:
    {type: gas_boiler, existing: 10, retires: 2040, size: {max: 8}, investment: 150000, efficiency: 0.9,
     label: {en: Gas boilers, de: Gaskessel}}
  river_pump:
    {type: water_heat_pump, size: {max: 6}, source_temperature: river, source_flow: 1200, investment: 1200000,
     grant: {by_year: {2026: 0.4, 2032: 0.2, 2040: 0}}, label: {en: River heat pump, de: Flusswärmepumpe}}
  air_pump:
    {type: heat_pump, size: {max: 6}, max_temperature: 85, investment: {by_year: {2026: 1100000, 2040: 800000}},
     build: {from: 2032}, label: {en: Air heat pump, de: Luftwärmepumpe}}
  wood_boiler:
    {type: pellet_boiler, size: {max: 4}, investment: 600000, lifetime: 20, maintenance: 0.04,
     label: {en: Wood boiler, de: Holzkessel}}
  electrode_boiler:
    {type: electrode_boiler, size: {max: 8}, investment: 180000, label: {en: Electrode boiler, de: Elektrodenkessel}}
  tank:
    {type: tank, spread: 30, existing: 200, size: {max: 4000}, investment: 450, loss_per_hour: 0.0003, c_rate: 0.15,
     label: {en: Heat store, de: Wärmespeicher}}

objectives: [cost, co2]
search: {evaluations: 600, optima: 4, typical_days: 8, verify: 10, gap: 0.01}

baseline: keep_gas
designs:
  keep_gas: {sizes: {boilers@2040: 8}, label: {en: Keep gas, de: Weiter mit Gas}}
  step_by_step:
    sizes: {river_pump@2026: 2, wood_boiler@2032: 2, air_pump@2040: 2, boilers@2040: 5, tank@2026: 1000}
    label: {en: Step by step, de: Schritt für Schritt}

report:
  title: {en: Town pathway, de: Transformationspfad einer Stadt}

scenarios:
  cheap_gas: {components.gas_grid.price: 45}
