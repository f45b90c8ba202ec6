# The technologies, with their defaults in kW, kWh and EUR. docs/reference/technologies.md and docs/reference/library.md credit each
# figure. The investments here are those of version 2021; prices.yaml holds the later ones.
#   model:    the class that expands it        carriers: the carrier of the bus that each key names
#   sized_in: what its size counts             defaults: whatever a study can override
#   title, colour: how reports show it         renewable: its heat counts as renewable
gas_boiler:
  title: {en: Gas boiler, de: Gaskessel}
  colour: "#b84100"
  model: Boiler
  sized_in: kW
  carriers: {fuel: gas}
  defaults:
    efficiency: 0.95
    investment: {power_law: {a: 549.29, b: -0.369}}
    lifetime: 20
    maintenance: 0.03
    embodied_cexc: 6.83

pellet_boiler:
  title: {en: Pellet boiler, de: Pelletkessel}
  colour: "#004009"
  renewable: true
  model: Boiler
  sized_in: kW
  carriers: {fuel: biomass}
  defaults:
    efficiency: 0.85
    investment: {power_law: {a: 2400, b: -0.3}}
    lifetime: 15
    maintenance: 0.06
    embodied_cexc: 8.13

wood_chip_boiler:
  title: {en: Wood-chip boiler, de: Hackschnitzelkessel}
  colour: "#6b6b00"
  renewable: true
  model: Boiler
  sized_in: kW
  carriers: {fuel: biomass}
  defaults: {efficiency: 0.89, lifetime: 25, maintenance: 0.058, embodied_cexc: 8.13}

electrode_boiler:
  title: {en: Electrode boiler, de: Elektrodenkessel}
  colour: "#ae9bf4"
  model: ElectricBoiler
  sized_in: kW
  defaults: {efficiency: 0.99, investment: 100, lifetime: 20, maintenance: 0.03, embodied_cexc: 1.3}

chp: &chp
  title: {en: CHP unit, de: BHKW}
  colour: "#830053"
  model: Chp
  sized_in: kW
  carriers: {fuel: gas}
  defaults:
    electric_efficiency:
      pieces:
        - [10, {power_law: {a: 0.21794, b: 0.108}}]
        - [100, {power_law: {a: 0.2256, b: 0.1032}}]
        - [1000, {power_law: {a: 0.25416, b: 0.0732}}]
        - [20000, {power_law: {a: 0.29627, b: 0.0498}}]
    total_efficiency: 0.9
    min_load: 0.5
    investment:
      product:
        - 1.5  # from the module to the installed plant
        - pieces:
            - [10, {power_law: {a: 9585, b: -0.542}}]
            - [100, {power_law: {a: 5438, b: -0.351}}]
            - [1000, {power_law: {a: 4907, b: -0.352}}]
            - [20000, {power_law: {a: 460.89, b: -0.015}}]
    lifetime: 15
    maintenance: 0.08
    embodied_cexc: 24.33

biomethane_chp:
  <<: *chp
  title: {en: Biomethane CHP unit, de: Biomethan-BHKW}
  colour: "#b064b7"
  renewable: true
  carriers: {fuel: biomethane}

extraction_chp:
  title: {en: Extraction CHP plant, de: Entnahme-KWK-Anlage}
  model: ExtractionChp
  sized_in: kW
  carriers: {fuel: gas}
  defaults:
    {electric_efficiency: 0.48, total_efficiency: 0.88, min_load: 0.4, lifetime: 25, maintenance: 0.035,
     embodied_cexc: 24.33}

heat_pump:
  title: {en: Heat pump, de: Wärmepumpe}
  colour: "#3259e8"
  renewable: true
  model: HeatPump
  sized_in: kW
  defaults: {investment: {power_law: {a: 1520.7, b: -0.363}}, lifetime: 20, maintenance: 0.025, embodied_cexc: 2.6}

water_heat_pump:
  title: {en: Water-source heat pump, de: Gewässerwärmepumpe}
  renewable: true
  model: WaterHeatPump
  sized_in: kW
  defaults: {lifetime: 25, maintenance: 0.025, embodied_cexc: 2.6}

waste_heat_pump:
  title: {en: Waste-heat heat pump, de: Abwärmewärmepumpe}
  renewable: true
  model: WasteHeatPump
  sized_in: kW
  defaults: {lifetime: 25, maintenance: 0.025, embodied_cexc: 2.6}

absorption_heat_pump:
  title: {en: Absorption heat pump, de: Absorptionswärmepumpe}
  model: AbsorptionHeatPump
  sized_in: kW
  carriers: {fuel: gas}
  defaults: {lifetime: 25, maintenance: 0.01, embodied_cexc: 2.6}

absorption_chiller:
  title: {en: Absorption chiller, de: Absorptionskältemaschine}
  model: AbsorptionChiller
  sized_in: kW
  defaults: {lifetime: 20, maintenance: 0.02, embodied_cexc: 2.6}

chiller:
  title: {en: Chiller, de: Kältemaschine}
  colour: "#0f8cfb"
  model: Chiller
  sized_in: kW
  defaults: {investment: {power_law: {a: 1520.7, b: -0.363}}, lifetime: 15, maintenance: 0.03, embodied_cexc: 2.6}

borehole:
  title: {en: Boreholes, de: Erdsonden}
  colour: "#694422"
  model: GroundCollector
  sized_in: m
  defaults:
    {extraction: 50, full_load_hours: 2400, temperature: 5, footprint: 0.36,
     investment: 100, lifetime: 50, maintenance: 0.03, embodied_cexc: 0.5}

horizontal_collector:
  title: {en: Ground collector, de: Erdkollektor}
  colour: "#9a7433"
  model: GroundCollector
  sized_in: m2
  defaults:
    {extraction: 25, full_load_hours: 1800, footprint: 1,
     investment: 30, lifetime: 50, maintenance: 0.01, embodied_cexc: 0.05}

ice_store:
  title: {en: Ice store, de: Eisspeicher}
  colour: "#96b7d5"
  model: IceStore
  sized_in: m3
  defaults:
    {c_rate: 0.005, investment: {power_law: {a: 2000, b: -0.25}}, lifetime: 50, maintenance: 0.01, embodied_cexc: 20}

ground_store:
  title: {en: Ground heat store, de: Erdwärmespeicher}
  colour: "#3e5981"
  model: GroundStore
  sized_in: m3
  defaults:
    {c_rate: 0.001, loss_per_hour: 0.00005, investment: 25, lifetime: 50, maintenance: 0.01, embodied_cexc: 0.06}

pv:
  title: {en: PV, de: PV}
  colour: "#f0c200"
  model: Pv
  sized_in: kW
  defaults: &pv
    tilt: 30
    azimuth: 180
    footprint: 10
    investment: {sum: [1400, {power_law: {a: 2000, b: -1}}]}
    lifetime: 25
    maintenance: 0.015
    embodied_cexc: 347.6

pv_east_west:
  title: {en: "PV, east-west", de: "PV, Ost-West"}
  colour: "#ba8d00"
  model: Pv
  sized_in: kW
  defaults: {<<: *pv, tilt: 10, azimuth: [90, 270], footprint: 6}

pv_sloped:
  title: {en: "PV, pitched roof", de: "PV, Schrägdach"}
  colour: "#e2d678"
  model: Pv
  sized_in: kW
  defaults: {<<: *pv, tilt: 40, footprint: 5.5}

flat_plate_collector:
  title: {en: Flat-plate collectors, de: Flachkollektoren}
  colour: "#ffc171"
  renewable: true
  model: Collector
  sized_in: m2
  defaults:
    {tilt: 40, optical_efficiency: 0.739, linear_loss: 3.51, quadratic_loss: 0.017, footprint: 2.5,
     investment: {logarithmic: {a: 592.48, b: -34.06}}, lifetime: 20, maintenance: 0.015, embodied_cexc: 25}

tube_collector:
  title: {en: Tube collectors, de: Röhrenkollektoren}
  colour: "#a6b420"
  renewable: true
  model: Collector
  sized_in: m2
  defaults:
    {tilt: 40, optical_efficiency: 0.64, linear_loss: 1.0, quadratic_loss: 0.005, footprint: 2.5,
     investment: {logarithmic: {a: 726.64, b: -40.63}}, lifetime: 18, maintenance: 0.015, embodied_cexc: 30}

collector_field:
  title: {en: Collector field, de: Kollektorfeld}
  colour: "#f08c00"
  renewable: true
  model: Collector
  sized_in: m2
  defaults:
    {tilt: 35, optical_efficiency: 0.77, linear_loss: 2.4, quadratic_loss: 0.01, footprint: 2.5,
     lifetime: 20, maintenance: 0.014, embodied_cexc: 25}

pvt:
  title: {en: PVT collectors, de: PVT-Kollektoren}
  colour: "#ff7b6b"
  renewable: true
  model: Pvt
  sized_in: m2
  defaults:
    {optical_efficiency: 0.5, linear_loss: 10, quadratic_loss: 0, footprint: 2,
     investment: 750, lifetime: 20, maintenance: 0.015, embodied_cexc: 80}

wind_turbine:
  title: {en: Wind turbine, de: Windenergieanlage}
  colour: "#8adaff"
  model: WindTurbine
  sized_in: kW
  defaults: {investment: {power_law: {a: 5000, b: -0.15}}, lifetime: 20, maintenance: 0.02, embodied_cexc: 67.06}

battery:
  title: {en: Battery, de: Batterie}
  colour: "#24b69e"
  model: Store
  sized_in: kWh
  carriers: {bus: electricity}
  defaults:
    {charge_efficiency: 0.95, discharge_efficiency: 0.95, loss_per_hour: 0.00001, c_rate: 1,
     investment: {steps: [[100, 720], [500, 651], [1000, 550]]}, lifetime: 15, maintenance: 0.01, embodied_cexc: 16.42}

tank:
  title: {en: Hot water tank, de: Pufferspeicher}
  colour: "#e990a0"
  model: Tank
  sized_in: m3
  defaults:
    {loss_per_hour: 0.001, investment: {power_law: {a: 8222.6, b: -0.394}}, lifetime: 40, maintenance: 0.01,
     embodied_cexc: 19.5}

pit_store:
  title: {en: Pit heat store, de: Erdbeckenspeicher}
  colour: "#a8577e"
  model: Tank
  sized_in: m3
  defaults: {loss_per_hour: 0.000078, c_rate: 0.0067, footprint: 0.15, lifetime: 30, maintenance: 0.0024, embodied_cexc: 1}

ev_fleet:
  title: {en: Electric vehicles, de: Elektrofahrzeuge}
  model: EvFleet
  sized_in: kW
  carriers: {bus: electricity}
  defaults: {}

building_mass:
  title: {en: Building mass, de: Gebäudemasse}
  model: BuildingMass
  sized_in: m2
  defaults: {}

electrolyser:
  title: {en: Electrolyser, de: Elektrolyseur}
  colour: "#332288"
  model: Electrolyser
  sized_in: kW
  defaults:
    {efficiency: 0.65, thermal_efficiency: 0.2, investment: 1500, lifetime: 15, maintenance: 0.03, embodied_cexc: 126.68}

hydrogen_store:
  title: {en: Hydrogen store, de: Wasserstoffspeicher}
  colour: "#96caa2"
  model: Store
  sized_in: kWh
  carriers: {bus: hydrogen}
  defaults:
    {charge_efficiency: 0.98, discharge_efficiency: 0.98, investment: 20, lifetime: 50, maintenance: 0.01,
     embodied_cexc: 1.24}

fuel_cell:
  title: {en: Fuel cell, de: Brennstoffzelle}
  colour: "#51903f"
  model: FuelCell
  sized_in: kW
  defaults:
    {efficiency: 0.5, thermal_efficiency: 0.35, investment: 2500, lifetime: 15, maintenance: 0.04, embodied_cexc: 126.68}
