# Three designs of each study, by the name of its file, for paired.py. Each trio spans small to large storage.
district-2017:
  - {pv: 300, chp: 50, gas_boiler: 300, heat_pump: 100, battery: 100, tank: 1000}
  - {pv: 150, chp: 30, gas_boiler: 400, tank: 300}
  - {pv: 550, wind: 40, solar_thermal: 200, chp: 70, gas_boiler: 200, heat_pump: 200, battery: 400, tank: 2000, seasonal_store: 30000}
island-2017:
  - {pv: 400, wind: 200, generator: 200, battery: 1000, electrolyser: 100, fuel_cell: 75, cavern: 75000}
  - {pv: 200, wind: 100, generator: 200, battery: 300}
  - {pv: 700, wind: 300, generator: 150, battery: 1600, electrolyser: 50, fuel_cell: 40, cavern: 30000}
factory-2022:
  - {pv: 4000, battery: 4000}
  - {pv: 2000, battery: 500}
  - {pv: 7000, battery: 7500}
utility-2016:
  - {combined_cycle: 80, engines: 25, heat_pump: 60, electrode_boiler: 30, gas_boiler: 280, tank: 1500}
  - {combined_cycle: 40, engines: 50, heat_pump: 100, electrode_boiler: 10, gas_boiler: 250, tank: 400}
  - {combined_cycle: 130, engines: 10, heat_pump: 30, electrode_boiler: 60, gas_boiler: 300, tank: 3500}
steam-site:
  - {turbine: 8, shell_boiler: 20, peak_boiler: 25, electrode_boiler: 8, accumulator: 30}
  - {turbine: 5, shell_boiler: 25, peak_boiler: 25, accumulator: 8}
  - {turbine: 13, shell_boiler: 12, peak_boiler: 25, electrode_boiler: 15, accumulator: 70}
mine:
  - {pv: 3000, wind: 2000, base_set: 1400, middle_set: 900, peak_set: 800, battery: 3000}
  - {pv: 1500, base_set: 1600, middle_set: 800, peak_set: 700, battery: 600}
  - {pv: 6000, wind: 4500, base_set: 1200, middle_set: 900, peak_set: 900, battery: 8000}
# One hard design: the cap on fuel binds, and the peak hangs on a plant that runs for a day or not at all.
city-two-chps:
  - {engines: 18, combined_cycle: 25, heat_pump: 20, gas_boiler: 140, tank: 300}
