# A factory with two shifts, which pays for each month's peak, and has a fleet of vans and its staff's cars to charge.
# All series are SYNTHETIC: schedules, a DWD test reference year and BDEW standard profiles. Prices of energy are
# assumptions. Investments are the library's, but for the chargers.
format: 1
name: Factory
description:
  en: >-
    A factory with 4 GWh of electricity a year, monthly peak charges and 70 electric vehicles, which may add PV, a
    battery and chargers. All series are synthetic.
  de: >-
    Eine Fabrik mit 4 GWh Strom im Jahr, monatlichen Leistungspreisen und 70 Elektrofahrzeugen, die PV, eine Batterie
    und Ladepunkte bauen kann. Alle Zeitreihen sind synthetisch.
library: 2025
units: {power: kW, currency: EUR}
time: {start: 2025-01-01, steps: 8760, step: 1h, zone: Europe/Berlin}  # real peaks are billed by 15min
economics: {years: 20, interest: 0.06}

weather: {test_reference_year: 13}  # the foothills of the Alps

series:
  shifts:
    schedule:
      - {days: mon-fri, hours: 06:00-22:00, value: 1}
      - {days: mon-fri, hours: [07:00-09:00, 13:00-14:00], value: 1.3}  # the furnaces heat up
      - {days: sat, hours: 06:00-14:00, value: 0.6}
    otherwise: 0.25
    holidays: DE-BY
  offices: {bdew: g25, holidays: DE-BY}
  vans_parked: {schedule: [{days: mon-fri, hours: 07:00-16:00, value: 0}], otherwise: 1, holidays: DE-BY}
  cars_parked: {schedule: [{days: mon-fri, hours: 08:00-17:00, value: 1}], holidays: DE-BY}
  # The country's load less its wind and sun sets the day-ahead price and the CO2 factor.
  residual_load:
    sum:
      - {bdew: h25, scale: 0.5}
      - {bdew: g25, scale: 0.5}
      - {wind: {turbine: E-82/2300, hub_height: 100, farm: true, test_reference_year: 3}, mean: -0.3}
      - {pv: {}, mean: -0.15}
  spot: {of: residual_load, mean: 0.055, offset: 0.03}
  grid_co2: {of: residual_load, mean: 0.15, offset: 0.2, min: 0.05}

buses:
  power: {carrier: electricity}

components:
  machines: {type: demand, bus: power, profile: shifts, annual: 3400000}
  buildings: {type: demand, bus: power, profile: offices, annual: 600000}
  grid:  # with network charges, and before the levies that `regulation` adds
    {type: import, bus: power, price: {sum: [spot, 0.02]}, peak_price: 22, peak_period: month, co2: grid_co2, cexc: 1.8,
     max_power: 2500}
  feed_in: {type: export, bus: power, price: spot, max_power: 1000}

  pv: {type: pv_east_west, size: {max: 2000}}
  battery: {type: battery, size: {max: 3000}, c_rate: 0.5}
  vans:
    {type: ev_fleet, vehicles: 30, presence: vans_parked, trip: 35, battery: 80, feed_back: true,
     size: {min: 120, max: 330}, investment: 250, lifetime: 10}
  cars: {type: ev_fleet, vehicles: 40, presence: cars_parked, trip: 8}

regulation: {preset: germany-2025, levied: [grid], renewable_heat: null}

objectives: [cost, co2]
search: {evaluations: 400, optima: 3, typical_days: 10, verify: 10}

baseline: chargers_only
designs:
  chargers_only: {sizes: {vans: 120}}
  pv_and_battery: {sizes: {vans: 200, pv: 900, battery: 500}}

scenarios:
  one-way: {components.vans.feed_back: false}

report:
  title: {en: Factory, de: Fabrik}
  labels:
    machines: {en: Machines, de: Maschinen}
    buildings: {en: Buildings, de: Gebäude}
    grid: {en: Power grid, de: Stromnetz}
    feed_in: {en: Feed-in, de: Einspeisung}
    vans: {en: Vans, de: Transporter}
    cars: {en: Staff's cars, de: Autos der Belegschaft}
    chargers_only: {en: Chargers only, de: Nur Ladepunkte}
