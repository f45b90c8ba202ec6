# The versions of the library. docs/reference/library.md credits each figure. A released version never changes: add another.
#
# `prices` are EUR per unit of size at some sizes, in kW, kWh, m, m2 or m3. Between them the price follows a power law.
# The first size is the smallest that is built, and the last the largest for which the price is known.
# `valid` is the range of a curve in library.yaml. `defaults` replace those there.
2021:
  gas_boiler: {valid: [10, 2000]}
  pellet_boiler: {valid: [10, 1000]}
  chp: {valid: [1, 20000]}
  biomethane_chp: {valid: [1, 20000]}
  heat_pump: {valid: [5, 500]}
  chiller: {valid: [5, 500]}
  ice_store: {valid: [5, 2000]}
  pv: {valid: [1, 1000]}
  pv_east_west: {valid: [1, 1000]}
  pv_sloped: {valid: [1, 1000]}
  flat_plate_collector: {valid: [2, 100000]}
  tube_collector: {valid: [2, 100000]}
  wind_turbine: {valid: [1, 10000]}
  battery: {valid: [1, 2000]}
  tank: {valid: [0.2, 50000]}

2025:  # installed, without VAT, in EUR of 2025
  gas_boiler: {prices: [[10, 1336], [100, 385], [500, 141], [30000, 45]]}
  pellet_boiler: {prices: [[10, 3530], [100, 950], [1000, 740], [20000, 740]]}
  wood_chip_boiler: {prices: [[300, 1100], [5000, 765], [50000, 765]]}
  electrode_boiler: {prices: [[10, 129], [10000, 84], [50000, 84]]}
  chp: &chp {prices: [[5, 7750], [50, 2665], [1000, 1230], [10000, 1230]]}
  biomethane_chp: *chp
  extraction_chp: {prices: [[10000, 1700], [100000, 1250], [500000, 1250]]}
  heat_pump: {prices: [[5, 3705], [100, 1554], [300, 1282], [20000, 712]]}
  water_heat_pump: {prices: [[300, 1970], [10000, 1124], [50000, 545]]}
  waste_heat_pump: {prices: [[100, 1554], [3000, 950], [10000, 860], [20000, 860]]}
  absorption_heat_pump: {prices: [[500, 690], [20000, 690]]}
  chiller: {prices: [[10, 1000], [1000, 400], [10000, 400]]}
  absorption_chiller: {prices: [[30, 1500], [1000, 450], [10000, 450]]}
  borehole: {prices: [[50, 122], [50000, 122]]}
  horizontal_collector: {prices: [[100, 37], [20000, 37]]}
  ice_store: {prices: [[10, 1370], [2000, 365]]}
  ground_store: {prices: [[1000, 31], [100000, 31]]}
  pv: &pv {prices: [[3, 1600], [10, 1270], [100, 880], [10000, 580], [100000, 580]]}
  pv_east_west: *pv
  pv_sloped: *pv
  flat_plate_collector: {prices: [[5, 690], [500, 359], [15000, 276]], defaults: &glass {diffuse_modifier: 0.91}}
  tube_collector: {prices: [[5, 850], [15000, 433]], defaults: *glass}
  collector_field: {prices: [[500, 359], [15000, 276], [100000, 187]], defaults: *glass}
  pvt: {prices: [[10, 915], [5000, 915]], defaults: *glass}
  wind_turbine: {prices: [[5, 4800], [3000, 1390], [200000, 1390]]}
  battery: {prices: [[5, 730], [1000, 500], [100000, 500]]}
  tank: {prices: [[0.2, 9300], [2, 3300], [100, 1730], [10000, 280], [50000, 222]]}
  pit_store: {prices: [[10000, 160], [70000, 85], [1000000, 85]]}
  electrolyser: {prices: [[100, 3000], [10000, 1710], [100000, 1710]]}
  hydrogen_store: {prices: [[100, 16.5], [1000000, 16.5]], defaults: {lifetime: 20, maintenance: 0.02}}
  fuel_cell: {prices: [[5, 3050], [100, 1550], [10000, 1550]], defaults: {lifetime: 10, maintenance: 0.05}}
