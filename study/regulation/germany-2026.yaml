# Germany, for new plants that start from 1 August 2026. A planning aid, not legal advice.
# docs/reference/regulation.md says which figures are at second hand, and what is left out.
units: {power: kW, currency: EUR}
earliest_year: 2026

schemes:
  kwkg:
    plants: [chp, biomethane_chp]
    adds_up: true  # KWKG 2 no. 14
    built_until: 2026  # 6(1) no. 1
    indexed: false
    feed_in_bonus:
      pieces:
        - [50, 0.16]  # 7(3a)
        - [500, &ladder {bands: [[50, 0.08], [100, 0.06], [250, 0.05], [2000, 0.044], [50000, 0.034]]}]  # 7(1)
        - [50000, 0]  # 5(1) no. 2: only by tender
        - [50001, *ladder]
    own_use_bonus:
      pieces:
        - [50, 0.08]  # 7(3a)
        - [100, {bands: [[50, 0.04], [100, 0.03]]}]  # 7(2) no. 1
        - [101, 0]  # 6(3) no. 1
    funded_hours: 30000  # 8(1)
    funded_hours_per_year: 3300  # 8(4)
    funded_hours_from: {2027: 3100, 2028: 2900, 2029: 2700, 2030: 2500}
    positive_prices_above: 0  # 7(5)

  chp_taxes:
    plants: &chp [chp, biomethane_chp, extraction_chp]
    adds_up: true  # StromStV 12b
    applies_above: 2000  # StromStG 9(1) no. 3
    own_use_levy: 0.0205  # StromStG 3, 5(1)

  gas_tax_refund:
    plants: *chp
    indexed: false
    fuel_refund: 0.0055  # EnergieStG 53

  eeg_pv:
    plants: [pv, pv_east_west, pv_sloped, pvt]
    adds_up: true  # EEG 24(1)
    indexed: false
    # 48(2) as 101(1) keeps it, less 1 % six times by 49. Above 1 MW, only by tender: 22(3)
    reference_value: {pieces: [[1000, {bands: [[10, 0.081], [40, 0.0706], [1000, 0.0584]]}], [1001, 0]]}
    market_value: year  # annex 1
    feed_in_tariff: {bands: [[10, 0.077], [40, 0.0666], [100, 0.0544]]}  # 53(1)
    tariff_up_to: 100  # 21(1)
    years: 20  # 25(1)
    non_negative_prices_above: 1.999999  # 51(2) spares only plants of less than 2 kW, with a smart meter

  bew:  # modules 2 and 4. Only for heat networks, so a study names the plants
    plants: []
    investment_grant: 0.4
    solar_heat_bonus: 0.01
    # (5.5 - 0.75 (6.8 - 17 / SCOP)) SCOP / (SCOP - 1) ct on ambient heat are 0.4 ct on heat and 12.75 on electricity.
    heat_pump_aid: {per_heat: 0.004, per_electricity: 0.1275, share_of_power_cost: 0.9, least_cop: 2.5}
    years: 10
    indexed: false
    at_most: 100000000
    up_to_funding_gap: true

levies:
  electricity:
    electricity_tax: 0.0205  # StromStG 3
    kwkg_levy: 0.00446  # EnFG 12
    offshore: 0.00941  # EnFG 12
    stromnev: 0.01559  # StromNEV 19(2), for the first GWh of a year
  gas: {gas_tax: 0.0055}  # EnergieStG 2(3)
  biomethane: {gas_tax: 0.0055}
taxed_by_gross_value: [gas, biomethane]  # EnergieStG 1a no. 18

carbon_price: {gas: 65}  # BEHG 10(2): the top of the corridor from 55 to 65
emission_factors: {gas: 0.20088}  # EBeV 2030, annex 2: 0.0558 t/GJ

statuses:
  heat_network: &network
    renewable_heat_from: {2030: 0.3, 2040: 0.8, 2045: 1}  # WPG 29(1), 31(1)
  long_heat_network:  # of more than 50 km
    <<: *network
    biomass_heat_from: {2045: 0.15}  # 31(2)
  new_heat_network: &new
    renewable_heat_from: {2025: 0.65, 2040: 0.8, 2045: 1}  # 30(1)
  new_long_heat_network:
    <<: *new
    biomass_heat_from: {2024: 0.25, 2045: 0.15}  # 30(2)

  manufacturing:  # StromStG 9b and EnergieStG 54, each beyond the first 250 EUR
    levies: {electricity: {electricity_tax: 0.0005}, gas: &relieved {gas_tax: 0.00412}, biomethane: *relieved}
    yearly_charges: {electricity: {electricity_tax: 250}, gas: {gas_tax: 250}}
    schemes: {chp_taxes: {own_use_levy: 0.0005}, gas_tax_refund: {fuel_refund: 0.00412}}
  above_1_gwh:  # StromNEV 19(2). The first GWh pays the rest of the full rate
    levies: {electricity: {stromnev: 0.0005}}
    yearly_charges: {electricity: {stromnev: 15090}}
  electricity_intensive:  # EnFG 31: 15 % beyond the first GWh. StromNEV 19(2)
    levies: {electricity: {kwkg_levy: 0.000669, offshore: 0.0014115, stromnev: 0.00025}}
    yearly_charges: {electricity: {kwkg_levy: 3791, offshore: 7998.5, stromnev: 15340}}
  heat_pump_meter:  # EnFG 22
    levies: {electricity: {kwkg_levy: 0, offshore: 0}}
    yearly_charges: {electricity: {kwkg_levy: null, offshore: null}}
