# Synthetic figures.
format: 1
time: {start: 2021-06-01, steps: 3}
series: {spot: [0.05, -0.01, 0.03], sun: [0.2, 0.8, 0.5]}
buses:
  power: {carrier: electricity}
components:
  houses: {type: demand, bus: power, profile: 20}
  grid: {type: import, bus: power, price: {sum: [spot, 0.07]}}
  feed_in: {type: export, bus: power, price: spot}
  roof: {type: pv, size: 60, profile: sun}
regulation:
  preset: germany-2021
  levied: [grid]
  levies: {electricity: {eeg: null}}       # null removes an entry of the preset
  schemes:
    eeg_pv: {own_use_levy: null}
    city_grant: {plants: [roof], own_use_bonus: 0.02, years: 5}
