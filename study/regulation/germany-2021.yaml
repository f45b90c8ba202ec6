# Germany in early 2021, for new plants that supply their own operator. A planning aid, not legal advice.
# docs/reference/regulation.md says which figures are at second hand, and what is left out.
units: {power: kW, currency: EUR}
earliest_year: 2021

schemes:
  kwkg:
    plants: [chp, biomethane_chp]
    adds_up: true  # KWKG 2 no. 14
    built_until: 2026  # 6(1) no. 1
    indexed: false
    feed_in_bonus:
      pieces:
        - [50, 0.16]
        - [2000, {bands: [[50, 0.08], [100, 0.06], [250, 0.05], [2000, 0.044]]}]
    own_use_bonus:
      pieces:
        - [50, 0.08]
        - [100, {bands: [[50, 0.04], [100, 0.03]]}]
        - [2000, 0]
    funded_hours: 30000
    funded_hours_per_year: 5000
    funded_hours_from: {2023: 4000, 2025: 3500, 2026: 3300, 2027: 3100, 2028: 2900, 2029: 2700, 2030: 2500}  # 8(4)
    positive_prices_above: 50
    own_use_levy: 0.026  # 40 % of the EEG levy
    levy_allowance: {energy: 10000, up_to: 10}  # EEG 61a no. 4
    # EEG 61c(2): each further hour pays the other 60 %, and takes the relief from one of the first hours too.
    levy_surcharge: {rate: 0.078, after_hours: 3500, above: 1000, up_to: 10000}
    fuel_refund: 0.0055  # the gas tax

  chp_taxes:
    plants: [chp, biomethane_chp, extraction_chp]
    adds_up: true  # StromStV 12b
    applies_above: 2000  # StromStG 9(1) no. 3
    own_use_levy: 0.0205  # StromStG 3, 5(1)

  eeg_pv:
    plants: [pv, pv_east_west, pv_sloped, pvt]
    adds_up: true  # EEG 24(1)
    indexed: false
    reference_value: {bands: [[10, 0.0856], [40, 0.0833], [750, 0.0662]]}
    feed_in_tariff: {bands: [[10, 0.0816], [40, 0.0793], [750, 0.0622]]}
    tariff_up_to: 100
    years: 20
    own_use_levy: &renewable_levy {steps: [[30, 0], [750, 0.026]]}

  eeg_wind:  # the levy only: the reference value of wind depends on the site
    plants: [wind_turbine]
    own_use_levy: *renewable_levy

levies:
  electricity:
    {electricity_tax: 0.0205, eeg: 0.065, kwkg: 0.00254, stromnev: 0.00432, offshore: 0.00395, interruptible_loads: 0.00009}
  gas: {gas_tax: 0.0055}
  biomethane: {gas_tax: 0.0055}

carbon_price: {gas: 25}
emission_factors: {gas: 0.20088}

renewable_heat:
  flat_plate_collector: 0.15
  tube_collector: 0.15
  collector_field: 0.15
  pvt: 0.15
  biomethane_chp: 0.3
  heat_pump: 0.5
  water_heat_pump: 0.5
  waste_heat_pump: 0.5
  pellet_boiler: 0.5
  wood_chip_boiler: 0.5
  chp: 0.5
