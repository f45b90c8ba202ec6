# A heat network that has to hold in five years. All five are SYNTHETIC: each takes the weather of another DWD test
# reference year, with a standard load profile and a price of power made from that weather. Prices, weights and
# plant figures are illustrative.
format: 1
name: Five winters
description:
  en: >-
    A heat network of 20 GWh a year, sized for a mild, a normal and a cold year and for two price crises. All five years
    are synthetic.
  de: >-
    Ein Wärmenetz mit 20 GWh im Jahr, ausgelegt für ein mildes, ein normales und ein kaltes Jahr und für zwei
    Preiskrisen. Alle fünf Jahre sind synthetisch.
units: {power: MW, currency: EUR}
time: {start: 2021-01-01, steps: 2920, step: 3h, zone: UTC+1}
economics: {years: 20, interest: 0.04}

weather: {test_reference_year: 4}  # Potsdam
ambient_temperature: air

series:
  air: {weather: temperature}
  heating: {bdew: mfh}
  # The country's load less its wind and sun sets the price of power, so a calm and cold week is a dear one.
  residual_load:
    sum:
      - {bdew: h25, scale: 0.9}
      - {bdew: mfh, scale: 0.1}
      - {wind: {turbine: E-82/2300, hub_height: 100}, mean: -0.25}
      - {pv: {}, mean: -0.1}
  spot: {of: residual_load, mean: 70, min: 0}
  cop: {of: air, scale: 0.05, offset: 2.6}

buses:
  power: {carrier: electricity}
  gas: {carrier: gas}
  chips: {carrier: biomass}
  heat: {carrier: heat, temperature: 75, return_temperature: 50}

components:
  network: {type: demand, bus: heat, profile: heating, annual: 20000}
  grid: {type: import, bus: power, price: {sum: [spot, 50]}, co2: 0.35, cexc: 1.8}
  gas_grid: {type: import, bus: gas, price: 35, co2: 0.202, cexc: 1.12}
  wood_chips: {type: import, bus: chips, price: 36, co2: 0.02, cexc: 1.1}

  gas_boiler:
    {type: converter, inputs: {gas: 1}, outputs: {heat: 0.93}, size: {max: 12}, investment: 90000, maintenance: 0.02,
     embodied_cexc: 6.8}
  wood_boiler:
    {type: converter, inputs: {chips: 1}, outputs: {heat: 0.85}, size: {max: 8}, investment: 750000, maintenance: 0.03,
     embodied_cexc: 8.1}
  heat_pump:
    {type: converter, inputs: {power: 1}, outputs: {heat: cop}, size: {max: 8}, investment: 700000, maintenance: 0.015,
     embodied_cexc: 25}
  tank:
    {type: storage, bus: heat, size: {max: 100}, loss_per_hour: 0.001, c_rate: 0.2, investment: 6000, lifetime: 40,
     embodied_cexc: 0.4}

scenarios:
  mild: {weather.test_reference_year: 5, components.network.annual: -10%}  # Essen
  cold: {weather.test_reference_year: 10, components.network.annual: +15%, series.spot: +15%}  # Hof
  gas_crisis: {components.gas_grid.price: +200%, series.spot: +100%, components.wood_chips.price: +30%}
  cold_crisis:
    weather.test_reference_year: 10
    components.network.annual: +15%
    components.gas_grid.price: +200%
    series.spot: +130%
    components.wood_chips.price: +40%

uncertainty:
  scenarios: {base: 45, mild: 25, cold: 20, gas_crisis: 7, cold_crisis: 3}
  tail: 0.1

objectives: [cost, cost_cvar, cexc]
search: {evaluations: 800, optima: 6, typical_days: 8}

baseline: gas_only
designs:
  gas_only: {sizes: {gas_boiler: 9}}

report:
  title: {en: Five winters, de: Fünf Winter}
  labels:
    network: {en: Heat network, de: Wärmenetz}
    grid: {en: Power grid, de: Stromnetz}
    gas_grid: {en: Gas grid, de: Gasnetz}
    wood_chips: {en: Wood chips, de: Hackschnitzel}
    chips: {en: wood chips, de: Hackschnitzel}
    gas_boiler: {en: Gas boiler, de: Gaskessel}
    wood_boiler: {en: Wood boiler, de: Holzkessel}
    heat_pump: {en: Heat pump, de: Wärmepumpe}
    tank: {en: Hot water tank, de: Warmwasserspeicher}
    base: {en: Normal year, de: Normaljahr}
    mild: {en: Mild year, de: Mildes Jahr}
    cold: {en: Cold year, de: Kaltes Jahr}
    gas_crisis: {en: Gas crisis, de: Gaskrise}
    cold_crisis: {en: Cold year in a crisis, de: Kaltes Krisenjahr}
    gas_only: {en: Gas only, de: Nur Gas}
