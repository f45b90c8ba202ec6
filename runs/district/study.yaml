# A residential district with a 40 C heat network, after the case study of Schmeling and others.
# The yearly demands and the technologies are theirs. The weather is a DWD test reference year and the loads are
# BDEW standard profiles. Prices and CO2 factors are SYNTHETIC; roofs, land and size ranges are assumptions.
format: 1
name: District
description:
  en: >-
    A residential district with 535 MWh of electricity and 541 MWh of heat a year, under German rules of early 2021.
    Prices and the grid's CO2 factor are synthetic.
  de: >-
    Ein Wohnquartier mit 535 MWh Strom und 541 MWh Wärme im Jahr, nach den deutschen Regeln von Anfang 2021.
    Die Preise und der CO2-Faktor des Stromnetzes sind synthetisch.
units: {power: kW, currency: EUR}
time: {start: 2021-01-01, steps: 8760, step: 1h, zone: Europe/Berlin}
library: 2021
economics: {years: 20, interest: 0.03}

weather: {test_reference_year: 3}  # the north-west German lowlands
ambient_temperature: air

series:
  air: {weather: temperature}
  households: {bdew: h25}
  heating: {bdew: mfh}
  # Synthetic: the country's load less its wind and sun sets the day-ahead price and the CO2 factor.
  residual_load:
    sum:
      - {bdew: h25, scale: 0.5}
      - {bdew: g25, scale: 0.5}
      - {wind: {turbine: E-82/2300, hub_height: 100}, mean: -0.25}
      - {pv: {}, mean: -0.1}
  spot: {of: residual_load, mean: 0.045, offset: 0.01}
  grid_co2: {of: residual_load, mean: 0.2, offset: 0.2, min: 0.08}

buses:
  power: {carrier: electricity}
  heat: {carrier: heat, temperature: 40, return_temperature: 25, levels: [60]}
  gas: {carrier: gas}
  biomethane: {carrier: biomethane}
  pellets: {carrier: biomass}

components:
  appliances: {type: demand, bus: power, profile: households, annual: 535000, label: {en: Households, de: Haushalte}}
  network: {type: demand, bus: heat, profile: heating, annual: 541000, label: {en: Heat network, de: Wärmenetz}}

  # Prices are with network charges, and before the taxes and levies that `regulation` adds.
  grid: {type: import, bus: power, price: {sum: [spot, 0.07]}, co2: grid_co2, cexc: 2.0, max_power: 1000,
    label: {en: Power grid, de: Stromnetz}}
  feed_in: {type: export, bus: power, price: spot, co2: grid_co2, label: {en: Feed-in, de: Einspeisung}}
  gas_grid: {type: import, bus: gas, price: 0.045, co2: 0.202, cexc: 1.12, label: {en: Gas grid, de: Gasnetz}}
  biomethane_supply: {type: import, bus: biomethane, price: 0.09, co2: 0.14, cexc: 1.1,
    label: {en: Biomethane supply, de: Biomethanbezug}}
  pellet_supply: {type: import, bus: pellets, price: 0.05, co2: 0.02, cexc: 1.1,
    label: {en: Pellet supply, de: Pelletlieferung}}

  pv_south: {type: pv, size: {max: 300}, curtailable: false, label: {en: "PV, south", de: "PV, Süd"}}
  pv_east_west: {type: pv_east_west, size: {max: 500}, curtailable: false}
  pv_sloped: {type: pv_sloped, azimuth: 225, size: {max: 150}, curtailable: false}
  wind: {type: wind_turbine, size: {max: 30}}
  battery: {type: battery, size: {max: 600}}

  chp: {type: chp, size: {max: 150, smallest: 5}}
  biomethane_chp: {type: biomethane_chp, size: {max: 150, smallest: 5}}
  gas_boiler: {type: gas_boiler, size: {max: 300}}
  pellet_boiler: {type: pellet_boiler, size: {max: 300}}
  electrode_boiler: {type: electrode_boiler, size: {max: 300}}
  flat_plates: {type: flat_plate_collector, size: {max: 600}, regenerates: [ice_store, ground_store]}
  tubes: {type: tube_collector, size: {max: 600}}
  tank: {type: tank, size: {max: 100}}

  heat_pump: {type: heat_pump, size: {max: 300}, max_temperature: 55}  # on the four sources below
  boreholes: {type: borehole, size: {max: 5000}}
  ground_collector: {type: horizontal_collector, size: {max: 4000}}
  ice_store: {type: ice_store, size: {max: 300}}
  ground_store: {type: ground_store, size: {max: 10000}}

resources:  # m2
  flat_roofs: {max: 3000, used_by: [pv_south, pv_east_west, flat_plates, tubes]}
  land: {max: 4000, used_by: [boreholes, ground_collector]}

regulation:
  preset: germany-2021
  levied: [grid, gas_grid, biomethane_supply]
  priority: [[chp, biomethane_chp]]
  schemes:
    # Each plant stands in a building of its own, so their sizes are not added up.
    kwkg: {adds_up: false, levy_allowance: null}  # the allowance is worth 260 EUR a year at most, and slow to solve
    eeg_pv: {adds_up: false, feed_in_tariff: null}  # all PV sells on the day-ahead market, with the market premium
    eeg_wind: null  # a turbine of up to 30 kW pays no levy

objectives: [cost, cexc, own_consumption]

# A first look. For a dense front, run again with more --evaluations.
search: {evaluations: 700, optima: 4, typical_days: 10, verify: 24}

baseline: boilers
designs:
  boilers:
    label: {en: Boilers only, de: Nur Kessel}
    sizes: {gas_boiler: 150, pellet_boiler: 80}
  chp_led:
    sizes: {chp: 50, gas_boiler: 130, electrode_boiler: 50, tank: 20, pv_south: 100, battery: 50, wind: 5}
  heat_pump_led:
    sizes: {heat_pump: 200, boreholes: 3500, tank: 20, pv_south: 150, flat_plates: 100}

scenarios:
  paper: {objectives: [cost, co2, own_consumption]}

report:
  title: {en: District, de: Wohnquartier}
  labels:
    flat_roofs: {en: Flat roofs (m²), de: Flachdächer (m²)}
    land: {en: Land (m²), de: Freifläche (m²)}
    chp_led: {en: Led by a CHP unit, de: Mit BHKW}
    heat_pump_led: {en: Led by a heat pump, de: Mit Wärmepumpe}
