"""One year of a heat network, in the figures that its plan must state. Energy is in MWh."""

import math
from collections import defaultdict

import numpy as np
import pandas as pd

from ...dispatch.model.variables import Quantity, flows_of
from ...study.core.components import Converter, Demand, Import, Storage
from ..financing.yearly_accounts import heat_demands
from ..performance import heat_shares_in, renewable_heat_share
from ..result import Result
from ..statistics import plant_statistics

Figures = dict[tuple[str, str], float]
"""By the kind of figure, and the plant, bus or carrier that it is of. The network's own have an empty name."""

_NOISE = 1e-6


def network_figures(case: Result) -> pd.Series:
    """Of a plain result. Each is an amount, so that the scenarios' mean can be taken before any share."""
    figures: Figures = defaultdict(float)
    to_mwh = case.study.spec.units.kilowatts / 1000
    for name, energy in heat_demands(case).items():
        figures["demand", _owner(case, name)] += energy * to_mwh
    _add_generation(case, figures, to_mwh)
    _add_purchases(case, figures, to_mwh)
    _add_temperatures(case, figures)
    figures["co2", ""] = case.kpis.to_dict()["co2"]
    return pd.Series(figures, dtype=float)


def drawn_carriers(case: Result) -> dict[str, str]:
    """For each plant that gives heat to the network, the carriers that it takes."""
    spec, shares = case.study.spec, heat_shares_in(case.study)
    plants = {_owner(case, name): [] for name in shares.sources}
    for name, part in spec.components.items():
        if isinstance(part, Converter) and _owner(case, name) in plants:
            plants[_owner(case, name)] += [spec.buses[bus].carrier for bus in part.inputs if bus not in shares.network]
    return {plant: ", ".join(dict.fromkeys(carriers)) for plant, carriers in plants.items()}


def _owner(case: Result, name: str) -> str:
    return case.study.spec.components[name].part_of or name


def _add_generation(case: Result, figures: Figures, to_mwh: float) -> None:
    spec, operation = case.study.spec, case.operation
    shares = heat_shares_in(case.study)

    def yearly(flow: Quantity) -> float:
        return operation.design.yearly(operation.values[flow]) * to_mwh

    plants, fossil_chps = [], []
    for name, source in shares.sources.items():
        plant, part = _owner(case, name), spec.components[name]
        plants.append(plant)
        heat = sum(sign * yearly(Quantity(it.direction, name, it.bus)) for it, sign in source.flows.items())
        figures["heat", plant] += heat
        figures["generation", ""] += heat
        figures["biomass", ""] += heat if source.is_biomass else 0.0
        power = [it for it in flows_of(name, part) if it.kind == "out" and spec.buses[it.bus].carrier == "electricity"]
        if isinstance(part, Converter) and power and source.share < 1:
            fossil_chps.append(plant)
            figures["chp_heat", plant] += heat
            figures["chp_electricity", plant] += sum(map(yearly, power))
    figures["generation", ""] -= sum(yearly(Quantity(it.direction, it.component, it.bus)) for it in shares.dumps)
    share = renewable_heat_share(case)
    figures["renewable", ""] = 0.0 if math.isnan(share) else share * figures["generation", ""]

    stores = [
        name for name, part in spec.components.items() if isinstance(part, Storage) and part.bus in shares.network
    ]
    statistics = plant_statistics(case).fillna(0.0).to_dict("index")
    for plant in dict.fromkeys([*plants, *(_owner(case, name) for name in stores)]):
        if plant in statistics:
            own = statistics[plant]
            figures["size", plant] = own["size"]
            figures["size_hours", plant] = own["size"] * own["full_load_hours"]


def _add_purchases(case: Result, figures: Figures, to_mwh: float) -> None:
    spec, operation = case.study.spec, case.operation
    emitted = pd.Series(case.breakdown.query("kpi == 'co2'").groupby("component")["value"].sum()).to_dict()
    for name, part in spec.components.items():
        if isinstance(part, Import):
            energy = operation.design.yearly(operation.values[flows_of(name, part)[0]]) * to_mwh
            carrier = spec.buses[part.bus].carrier
            if energy > _NOISE and carrier != "ambient_heat":
                figures["bought", carrier] += energy
                figures["bought_co2", carrier] += emitted.pop(_owner(case, name), 0.0)


def _add_temperatures(case: Result, figures: Figures) -> None:
    spec, design = case.study.spec, case.operation.design
    for name in heat_demands(case):
        demand = spec.components[name]
        assert isinstance(demand, Demand)
        bus = spec.buses[demand.bus]
        if bus.temperature is not None:
            figures["highest_supply", demand.bus] = float(np.max(design.value(bus.temperature)))
            figures["mean_supply", demand.bus] = float(np.mean(design.value(bus.temperature)))
            figures["lowest_supply", demand.bus] = float(np.min(design.value(bus.temperature)))
        if bus.return_temperature is not None:
            figures["mean_return", demand.bus] = float(np.mean(design.value(bus.return_temperature)))
