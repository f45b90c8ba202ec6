# The hybrid grid of Leoben, after chapter 6 of a master's thesis on its exergetic dispatch (see docs/concepts/validation.md).
# Connections, efficiencies, exergy factors and scenarios are the thesis's (Tables 6-1 to 6-3). Its series and yearly
# demands are not published: all series here are SYNTHETIC, and demands, storage sizes, prices and CO2 are assumptions.
# Industry's gas, hydro and PV are scaled to the thesis's exergy input in the status quo and to its energy autarkies.
format: 1
name: Town dispatch
description:
  en: >-
    An industrial town on electricity, gas and district heat, with every way of coupling them. Nothing is sized. After a
    case study of Leoben, on synthetic series.
  de: >-
    Eine Industriestadt mit Strom, Gas und Fernwärme und allen Wegen, sie zu koppeln. Nichts wird ausgelegt. Nach einer
    Fallstudie zu Leoben, mit synthetischen Zeitreihen.
units: {power: MW, currency: EUR}
time: {start: 2014-01-01, steps: 8760, step: 1h, zone: Europe/Vienna}

weather: {test_reference_year: 13}
ambient_temperature: 8
exergy_accounting: plain

series:
  electric_load: {sum: [{bdew: g3, scale: 0.5}, {bdew: g0, scale: 0.25}, {bdew: h0, scale: 0.25}]}
  heat_load: {sum: [{bdew: mfh, scale: 0.7}, {bdew: ghd, scale: 0.3}]}
  sun: {pv: {}}
  river: {sum: [{weather: soil_temperature}, 5], mean: 0.66}  # a smooth wave, high in summer

buses:
  power: {carrier: electricity}
  gas: {carrier: gas}
  heat: {carrier: heat, temperature: 90}
  groundwater: {carrier: heat, temperature: 12}

components:
  electricity: {type: demand, bus: power, profile: electric_load, annual: 210000}
  district_heating: {type: demand, bus: heat, profile: heat_load, annual: 60000}
  gas_heating: {type: demand, bus: gas, profile: heat_load, annual: 110000}
  industry: {type: demand, bus: gas, profile: 1, annual: 924000}

  grid: {type: import, bus: power, max_power: 50, price: 110, co2: 0.25}
  feed_in: {type: export, bus: power, max_power: 25, price: 30}
  gas_grid: {type: import, bus: gas, max_power: 1000, price: 30, co2: 0.2}
  heat_grid: {type: import, bus: heat, max_power: 50, price: 40}
  wells: {type: import, bus: groundwater, max_power: 15}

  hydro: {type: renewable, bus: power, profile: river, size: 10, curtailable: false}
  pv: {type: renewable, bus: power, profile: sun, size: 0.065, curtailable: false}

  power_to_heat: {type: converter, inputs: {power: 1}, outputs: {heat: 0.98}}
  power_to_gas: {type: converter, inputs: {power: 1}, outputs: {gas: 0.6}}
  gas_plant: {type: converter, inputs: {gas: 1}, outputs: {power: 0.4}}
  gas_boiler: {type: converter, inputs: {gas: 1}, outputs: {heat: 0.8}}
  heat_pump: {type: converter, inputs: {power: 1, groundwater: 3}, outputs: {heat: 4}}
  chp: {type: converter, inputs: {gas: 1}, outputs: {power: 0.4, heat: 0.6}, sized_by: power}

  # The thesis limits their power to 100 MW, and not their content.
  battery: {type: storage, bus: power, size: 10000, c_rate: 0.01, charge_efficiency: 0.98, discharge_efficiency: 0.98}
  heat_store: {type: storage, bus: heat, size: 10000, c_rate: 0.01, charge_efficiency: 0.92, discharge_efficiency: 0.92}
  gas_store: {type: storage, bus: gas, size: 10000, c_rate: 0.01, charge_efficiency: 0.96, discharge_efficiency: 0.96}

objectives: [cost, cexc]

scenarios:
  status-quo: {}
  full-pv: &full_pv  # PV on every roof, and district heat in place of gas for heating
    components.pv.size: 115
    components.gas_heating.bus: heat
  slow-battery:
    <<: *full_pv
    constraints.charging: {per: step, terms: [{flow: battery, from: power}], max: 10}

report:
  title: {en: Town dispatch, de: Anlageneinsatz einer Stadt}
  labels:
    groundwater: {en: groundwater, de: Grundwasser}
    electricity: {en: Electricity demand, de: Strombedarf}
    district_heating: {en: District heating, de: Fernwärmebedarf}
    gas_heating: {en: Gas heating, de: Gasheizungen}
    industry: {en: Industry, de: Industrie}
    grid: {en: Power grid, de: Stromnetz}
    feed_in: {en: Feed-in, de: Einspeisung}
    gas_grid: {en: Gas grid, de: Gasnetz}
    heat_grid: {en: Heat purchase, de: Wärmebezug}
    wells: {en: Wells, de: Brunnen}
    hydro: {en: Hydropower, de: Wasserkraft}
    pv: {en: PV, de: PV}
    power_to_heat: {en: Power to heat, de: Elektrokessel}
    power_to_gas: {en: Power to gas, de: Power-to-Gas}
    gas_plant: {en: Gas power plant, de: Gaskraftwerk}
    gas_boiler: {en: Gas boiler, de: Gaskessel}
    heat_pump: {en: Heat pump, de: Wärmepumpe}
    chp: {en: CHP plant, de: Heizkraftwerk}
    battery: {en: Battery, de: Batterie}
    heat_store: {en: Heat store, de: Wärmespeicher}
    gas_store: {en: Gas store, de: Gasspeicher}
