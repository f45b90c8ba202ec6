# A SYNTHETIC inner-city quarter of 58 nodes: the system, 15 zones and 42 building types.
# From the published study with the KomMod model come its shape (zones 5, 7 and 14 feed their neighbours as sub-zones;
# 12 and 13 have heat networks of their own), its kinds of plant, and its totals of 34 GWh of electricity and 77 GWh of
# heat. Every other figure is assumed: the paper publishes no input.
format: 1
name: Quarter
description:
  en: >-
    A synthetic inner-city quarter of 58 nodes in 15 zones, with 34 GWh of electricity and 77 GWh of heat a year. Three
    heat networks and two heating stations compete with boilers and heat pumps in the buildings.
  de: >-
    Ein synthetisches Innenstadtquartier mit 58 Knoten in 15 Zonen, mit 34 GWh Strom und 77 GWh Wärme im Jahr. Drei
    Wärmenetze und zwei Heizwerke konkurrieren mit Kesseln und Wärmepumpen in den Gebäuden.
units: {power: kW, currency: EUR}
time: {start: 2021-01-01, steps: 8760, step: 1h, zone: Europe/Berlin}
economics: {years: 20, interest: 0.04}

weather: {test_reference_year: 12}  # the upper Rhine

series:
  households: {bdew: h25}
  commerce: {bdew: g25}
  house_heating: {bdew: efh}
  flat_heating: {bdew: mfh}
  commercial_heating: {bdew: ghd}
  sun: {pv: {}}
  solar_heat: {collector: {temperature: 50}}
  cop: {weather: temperature, scale: 0.07, offset: 2.6, min: 1.5, max: 4.5}  # air to water
  tariff: {sum: [{bdew: h25}, {bdew: g25}], mean: 0.06, offset: 0.09}  # follows the load

buses:
  power: {carrier: electricity}
  heat: {carrier: heat, exergy: 0.17}
  gas: {carrier: gas}

components:
  grid: {type: import, bus: power, price: tariff, co2: 0.3, cexc: 2.0, max_power: 30000}
  feed_in: {type: export, bus: power, price: 0.05, co2: 0.3, max_power: 30000}
  gas_grid: {type: import, bus: gas, price: 0.06, co2: 0.202, cexc: 1.12}

technologies:
  electricity: {type: demand, bus: power, profile: households}
  heating: {type: demand, bus: heat, profile: flat_heating}
  pv: {type: renewable, bus: power, profile: sun, investment: 1600, lifetime: 25, maintenance: 0.015, embodied_cexc: 347.6}
  solar_thermal:
    {type: renewable, bus: heat, profile: solar_heat, size_unit: m2,
     investment: 600, lifetime: 20, maintenance: 0.015, embodied_cexc: 25}
  small_boiler:  # its variable cost is what a small customer pays more for gas
    {type: converter, inputs: {gas: 1}, outputs: {heat: 0.92}, variable_cost: 0.02,
     investment: 300, lifetime: 20, maintenance: 0.03, embodied_cexc: 6.83}
  heat_pump:
    {type: converter, inputs: {power: 1}, outputs: {heat: cop},
     investment: 1100, lifetime: 20, maintenance: 0.025, embodied_cexc: 2.6}
  large_boiler:
    {type: converter, inputs: {gas: 1}, outputs: {heat: 0.95},
     investment: 100, lifetime: 20, maintenance: 0.03, embodied_cexc: 6.83}
  chp_300:
    {type: converter, inputs: {gas: 1}, outputs: {power: 0.38, heat: 0.48}, sized_by: power,
     investment: 1100, variable_cost: 0.014, lifetime: 15, maintenance: 0.02, embodied_cexc: 24.33}
  chp_600:
    {type: converter, inputs: {gas: 1}, outputs: {power: 0.41, heat: 0.46}, sized_by: power,
     investment: 850, variable_cost: 0.011, lifetime: 15, maintenance: 0.02, embodied_cexc: 24.33}
  heat_store:
    {type: storage, bus: heat, loss_per_hour: 0.002, c_rate: 0.5,
     investment: 25, lifetime: 40, maintenance: 0.01, embodied_cexc: 0.42}

# A building's figures are those of one. It is on a heat network, or else has the plant of a type ending in _own.
place_types:
  zone: {exchange: {power: {max_power: 1500}, gas: {}}}
  sub_zone:
    exchange:
      power: {max_power: 1000}
      heat: {export: false, efficiency: 0.92, cost_per_length: 600, lifetime: 40, maintenance: 0.01}
  station:
    exchange: {power: {max_power: 4000}, gas: {}}
    components: {chp_600: {size: {max: 3600}}, large_boiler: {size: {max: 12000}}, heat_store: {size: {max: 20000}}}
  small_station:
    exchange: {power: {max_power: 1000}, gas: {}}
    components: {chp_300: {size: {max: 600}}, large_boiler: {size: {max: 3000}}, heat_store: {size: {max: 3000}}}
  houses:
    exchange: {power: {}, heat: {export: false, efficiency: 0.97, length: 15, cost_per_length: 300, lifetime: 40}}
    components: &houses
      electricity: {annual: 5000}
      heating: {annual: 20000, profile: house_heating}
      pv: {size: {min: 1, max: 5}}
  houses_own:
    exchange: [power, gas]
    components:
      <<: *houses
      small_boiler: {size: {max: 15}}
      heat_pump: {size: {max: 15}}
      solar_thermal: {size: {min: 2, max: 10}}
      heat_store: {size: {max: 40}}
  flats:
    exchange: {power: {}, heat: {export: false, efficiency: 0.97, length: 20, cost_per_length: 300, lifetime: 40}}
    components: &flats
      electricity: {annual: 30000}
      heating: {annual: 90000}
      pv: {size: {min: 5, max: 15}}
  flats_own:
    exchange: [power, gas]
    components:
      <<: *flats
      small_boiler: {size: {max: 50}}
      heat_pump: {size: {max: 50}}
  towers:
    exchange: {power: {}, heat: {export: false, efficiency: 0.97, length: 30, cost_per_length: 300, lifetime: 40}}
    components: &towers
      electricity: {annual: 150000}
      heating: {annual: 400000}
      pv: {size: {min: 15, max: 40}}
  towers_own:
    exchange: [power, gas]
    components:
      <<: *towers
      small_boiler: {size: {max: 200}}
      heat_pump: {size: {max: 200}}
  shops:
    exchange: {power: {}, heat: {export: false, efficiency: 0.97, length: 30, cost_per_length: 300, lifetime: 40}}
    components: &shops
      electricity: {annual: 200000, profile: commerce}
      heating: {annual: 250000, profile: commercial_heating}
      pv: {size: {min: 25, max: 80}}
  shops_own:
    exchange: [power, gas]
    components:
      <<: *shops
      small_boiler: {size: {max: 160}}
      heat_pump: {size: {max: 160}}

places:
  zone_1: {type: zone}
  houses_1: {parent: zone_1, type: houses_own, count: 110}
  flats_1: {parent: zone_1, type: flats_own, count: 40}
  shops_1: {parent: zone_1, type: shops_own, count: 5}
  zone_2: {type: sub_zone, parent: zone_7, exchange: {heat: {length: 1000}}}
  houses_2: {parent: zone_2, type: houses, count: 20}
  flats_2: {parent: zone_2, type: flats, count: 22}
  shops_2: {parent: zone_2, type: shops, count: 3}
  zone_3: {type: sub_zone, parent: zone_7, exchange: {heat: {length: 720}}}
  flats_3: {parent: zone_3, type: flats, count: 20}
  towers_3: {parent: zone_3, type: towers, count: 3}
  zone_4: {type: sub_zone, parent: zone_7, exchange: {heat: {length: 740}}}
  houses_4: {parent: zone_4, type: houses, count: 15}
  flats_4: {parent: zone_4, type: flats, count: 18}
  zone_5: {type: station}
  flats_5: {parent: zone_5, type: flats, count: 30}
  towers_5: {parent: zone_5, type: towers, count: 8}
  shops_5: {parent: zone_5, type: shops, count: 8}
  zone_6: {type: sub_zone, parent: zone_5, exchange: {heat: {length: 1140}}}
  houses_6: {parent: zone_6, type: houses, count: 25}
  flats_6: {parent: zone_6, type: flats, count: 24}
  shops_6: {parent: zone_6, type: shops, count: 4}
  zone_7: {type: station}
  flats_7: {parent: zone_7, type: flats, count: 28}
  towers_7: {parent: zone_7, type: towers, count: 10}
  shops_7: {parent: zone_7, type: shops, count: 10}
  zone_8: {type: sub_zone, parent: zone_14, exchange: {heat: {length: 840}}}
  houses_8: {parent: zone_8, type: houses, count: 20}
  flats_8: {parent: zone_8, type: flats, count: 16}
  shops_8: {parent: zone_8, type: shops, count: 2}
  zone_9: {type: sub_zone, parent: zone_14, exchange: {heat: {length: 800}}}
  flats_9: {parent: zone_9, type: flats, count: 18}
  towers_9: {parent: zone_9, type: towers, count: 3}
  shops_9: {parent: zone_9, type: shops, count: 3}
  zone_10: {type: sub_zone, parent: zone_14, exchange: {heat: {length: 780}}}
  houses_10: {parent: zone_10, type: houses, count: 25}
  flats_10: {parent: zone_10, type: flats, count: 14}
  zone_11: {type: zone}
  houses_11: {parent: zone_11, type: houses_own, count: 95}
  flats_11: {parent: zone_11, type: flats_own, count: 46}
  towers_11: {parent: zone_11, type: towers_own, count: 4}
  shops_11: {parent: zone_11, type: shops_own, count: 8}
  zone_12: {type: small_station}
  flats_12: {parent: zone_12, type: flats, count: 14}
  towers_12: {parent: zone_12, type: towers, count: 5}
  zone_13: {type: small_station}
  flats_13: {parent: zone_13, type: flats, count: 16}
  towers_13: {parent: zone_13, type: towers, count: 2}
  shops_13: {parent: zone_13, type: shops, count: 4}
  zone_14: {type: station}
  flats_14: {parent: zone_14, type: flats, count: 26}
  towers_14: {parent: zone_14, type: towers, count: 9}
  shops_14: {parent: zone_14, type: shops, count: 9}
  zone_15: {type: zone}
  houses_15: {parent: zone_15, type: houses_own, count: 90}
  flats_15: {parent: zone_15, type: flats_own, count: 42}
  shops_15: {parent: zone_15, type: shops_own, count: 15}

objectives: [cost, co2]

scenarios:
  one-node: {collapsed: with_losses}  # as the published single node, whose heat demand includes the losses

report:
  title: {en: Quarter, de: Innenstadtquartier}
  labels:
    grid: {en: Power grid, de: Stromnetz}
    feed_in: {en: Feed-in, de: Einspeisung}
    gas_grid: {en: Gas grid, de: Gasnetz}
    electricity: {en: Electricity demand, de: Strombedarf}
    heating: {en: Heat demand, de: Wärmebedarf}
    pv: {en: PV, de: PV}
    solar_thermal: {en: Solar collectors, de: Solarkollektoren}
    small_boiler: {en: Building's boiler, de: Hauskessel}
    heat_pump: {en: Heat pump, de: Wärmepumpe}
    large_boiler: {en: Station's boiler, de: Heizwerkskessel}
    chp_300: {en: "CHP unit, 300 kW", de: "BHKW, 300 kW"}
    chp_600: {en: "CHP unit, 600 kW", de: "BHKW, 600 kW"}
    heat_store: {en: Heat store, de: Wärmespeicher}
    zone: {en: Zone, de: Zone}
    houses: {en: Houses, de: Einfamilienhäuser}
    flats: {en: Flats, de: Mehrfamilienhäuser}
    towers: {en: Towers, de: Hochhäuser}
    shops: {en: Shops, de: Gewerbe}
