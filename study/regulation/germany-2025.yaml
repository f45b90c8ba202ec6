# Germany, for new plants that start from 1 April to 31 July 2025. A planning aid, not legal advice.
# docs/reference/regulation.md says which figures are at second hand, and what is left out.
units: {power: kW, currency: EUR}
earliest_year: 2025

schemes:
  kwkg:
    plants: [chp, biomethane_chp]
    adds_up: true  # KWKG 2 no. 14
    built_until: 2026  # 6(1) no. 1
    indexed: false
    feed_in_bonus:
      pieces:
        - [50, 0.16]  # KWKG 7(3a)
        - [500, &ladder {bands: [[50, 0.08], [100, 0.06], [250, 0.05], [2000, 0.044], [50000, 0.034]]}]  # 7(1)
        - [50000, 0]  # 5(1) no. 2: only by tender
        - [50001, *ladder]
    own_use_bonus:
      pieces:
        - [50, 0.08]  # 7(3a)
        - [100, {bands: [[50, 0.04], [100, 0.03]]}]  # 7(2) no. 1
        - [101, 0]  # 6(3) no. 1
    funded_hours: 30000  # 8(1)
    funded_hours_per_year: 3500  # 8(4)
    funded_hours_from: {2026: 3300, 2027: 3100, 2028: 2900, 2029: 2700, 2030: 2500}
    positive_prices_above: 0  # 7(5)
    fuel_refund: {steps: [[2000, 0.00442], [2001, 0]]}  # EnergieStG 53a. Larger plants are in chp_taxes

  chp_taxes:
    plants: [chp, biomethane_chp, extraction_chp]
    adds_up: true  # StromStV 12b
    applies_above: 2000  # StromStG 9(1) no. 3
    indexed: false
    own_use_levy: 0.0205  # StromStG 3, 5(1)
    fuel_refund: 0.0055  # EnergieStG 53

  eeg_pv:
    plants: [pv, pv_east_west, pv_sloped, pvt]
    adds_up: true  # EEG 24(1)
    indexed: false
    reference_value:  # EEG 48(2) and 49. Above 1 MW, only by tender: 22(3)
      pieces: [[1000, {bands: [[10, 0.0834], [40, 0.0728], [1000, 0.0602]]}], [1001, 0]]
    market_value: year  # annex 1
    feed_in_tariff: {bands: [[10, 0.0794], [40, 0.0688], [100, 0.0562]]}  # 53(1)
    tariff_up_to: 100  # 21(1)
    years: 20  # 25(1)
    non_negative_prices_above: 1.999999  # 51(2) spares only plants of less than 2 kW, with a smart meter

  bew:  # BEW 7.1.2, module 2. Only for heat networks, so a study names the plants
    plants: []
    investment_grant: 0.4

levies:
  electricity:
    electricity_tax: 0.0205  # StromStG 3
    kwkg: 0.00277  # EnFG 12
    offshore: 0.00816  # EnFG 12
    stromnev: 0.01558  # StromNEV 19(2), for the first GWh of a year
  gas: {gas_tax: 0.0055}  # EnergieStG 2(3)
  biomethane: {gas_tax: 0.0055}

carbon_price: {gas: 55}  # BEHG 10(2)
emission_factors: {gas: 0.20088}  # EBeV 2030, annex 2: 0.0558 t/GJ

renewable_heat: 0.65  # GEG 71(1)
bought_heat_counts: true  # 71(3) no. 1
