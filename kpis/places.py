"""Results by place and by technology: what each plant costs, and what it gives."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from ..dispatch.model.variables import Quantity, flows_of
from ..study import Study
from ..study.core.components import Converter, Demand, Export, Import, Link, Renewable, Storage
from ..study.places import SYSTEM
from .result import Result
from .statistics import plant_statistics

_COLUMNS = ["technology", "cost", "input_cost", "cost_per_mwh", "size", "unit", "energy", "full_load_hours"]


def has_places(study: Study) -> bool:
    return bool(study.spec.topology.places) or any(part.place for part in study.spec.components.values())


def plants_by_place(result: Result) -> pd.DataFrame:
    """A row for each plant, import, export and network that is built or used. All figures are yearly.

    `cost` is the plant's own, and adds up to the KPI. `input_cost` is what the plant takes, at the mean cost of each
    bus's energy. `cost_per_mwh` is both over all that it gives out, so a CHP's is per MWh of power and heat together.

    Args:
        result: An operated design, as `evaluate` and `optimise` return it.
    """
    return _plants(result).reindex(columns=_COLUMNS)


def technology_totals(result: Result) -> pd.DataFrame:
    """The plants of each technology, taken together over all places.

    Args:
        result: An operated design, as `evaluate` and `optimise` return it.
    """
    plants = _plants(result)
    plants["rated_energy"] = plants["size"] * plants["full_load_hours"]
    groups: Any = plants.groupby("technology", sort=False)
    totals = groups[["cost", "input_cost", "size", "energy", "mwh", "rated_energy"]].sum(min_count=1)
    totals["size"] = totals["size"].where(groups["unit"].nunique() == 1)
    totals["unit"] = groups["unit"].first().where(totals["size"].notna())
    totals["full_load_hours"] = totals["rated_energy"] / totals["size"]
    totals["cost_per_mwh"] = _cost_per_mwh(totals)
    return totals[_COLUMNS[1:]]


def place_totals(result: Result) -> pd.DataFrame:
    """Each place's cost, alone and with all below it, and the energy that it demands and that its plants produce.

    Args:
        result: An operated design, as `evaluate` and `optimise` return it.
    """
    spec, plants = result.study.spec, _plants(result)
    tree: dict[Any, Any] = {SYSTEM: {"parent": None, "count": 1.0}}
    tree |= {place: node.model_dump() for place, node in spec.topology.places.items()}
    for part in spec.components.values():
        tree.setdefault(part.place or SYSTEM, {"parent": SYSTEM, "count": 1.0})
    table = pd.DataFrame.from_dict(tree, orient="index").rename_axis("place")
    table[["cost", "cost_with_children", "demand", "produced"]] = 0.0
    for place, own in plants.groupby(level="place"):
        table.loc[place, ["cost", "produced"]] = own["cost"].sum(), own["produced"].sum()
        while place is not None:
            table.loc[place, "cost_with_children"] += own["cost"].sum()
            place = tree[place]["parent"]
    for name, part in spec.components.items():
        if isinstance(part, Demand):
            table.loc[part.place or SYSTEM, "demand"] += _energy(result, flows_of(name, part)[0])
    return table


def _energy(result: Result, flow: Quantity) -> float:
    return result.operation.design.yearly(result.operation.values[flow])


def _plants(result: Result) -> pd.DataFrame:
    spec, costs = result.study.spec, dict[str, float]()
    for kpi, plant, _, value in result.breakdown.itertuples(index=False):
        if kpi == "cost":
            costs[plant] = costs.get(plant, 0.0) + value
    statistics, prices = plant_statistics(result).to_dict("index"), _bus_costs(result, costs)
    members: dict[str, list[str]] = defaultdict(list)
    for name, part in spec.components.items():
        members[part.part_of or name].append(name)
    rows = {}
    for plant in dict.fromkeys([*members, *costs]):
        main = spec.components.get(plant) or {**spec.variables, **spec.components}.get(
            next(iter(members[plant]), plant)
        )
        row = {"cost": costs.get(plant, 0.0), **_turnover(result, members[plant], prices), **statistics.get(plant, {})}
        if row["cost"] or plant in statistics or (isinstance(main, Import | Export) and row["mwh"]):
            technology = spec.topology.placed.get(plant) or (main and main.technology) or plant
            rows[(main and main.place) or SYSTEM, plant] = row | {"technology": technology}
    order = [SYSTEM, *spec.topology.places, *(place for place, _ in rows)]
    keys = sorted(rows, key=lambda key: order.index(key[0]))
    index = pd.MultiIndex.from_tuples(keys, names=["place", "plant"])
    table = pd.DataFrame([rows[key] for key in keys], index, pd.Index([*_COLUMNS, "mwh", "produced"]))
    table = table.astype({column: float for column in table if column not in ("technology", "unit")})
    return table.assign(cost_per_mwh=_cost_per_mwh(table))


def _cost_per_mwh(table: Any) -> pd.Series:
    return (table["cost"] + table["input_cost"].fillna(0.0)) / table["mwh"].where(table["mwh"] > 1e-9)


def _turnover(result: Result, names: list[str], prices: dict[str, float]) -> dict[str, float]:
    """A storage or a network only passes energy on: its cost goes on what it delivers, without that of the energy."""
    spec = result.study.spec
    parts = {name: spec.components[name] for name in names}
    net: dict[str, float] = defaultdict(float)
    passed = traded = 0.0
    for name, part in parts.items():
        for flow in flows_of(name, part):
            energy = _energy(result, flow)
            if isinstance(part, Import | Export):
                traded += energy
            elif isinstance(part, Storage | Link):
                passed += energy * (flow.kind == "out")
            elif isinstance(part, Converter | Renewable):
                net[flow.bus] += energy if flow.kind == "out" else -energy
    produced = 0.0 if passed else sum(energy for energy in net.values() if energy > 0)
    row = {"mwh": (passed or produced or traded) * spec.units.kilowatts / 1000, "produced": produced}
    if produced:
        row["input_cost"] = sum(-energy * prices[bus] for bus, energy in net.items() if energy < 0)
    return row | ({"energy": traded} if traded else {})


def _bus_costs(result: Result, costs: dict[str, float]) -> dict[str, float]:
    """The mean cost of a unit of energy at each bus. Each supplier passes on its own cost and that of its inputs."""
    spec = result.study.spec
    number = {bus: n for n, bus in enumerate(spec.buses)}
    matrix, paid = np.zeros((len(number), len(number))), np.zeros(len(number))
    supplies = list(_supplies(result))
    by_plant: dict[str, float] = defaultdict(float)
    for plant, _, outputs in supplies:
        by_plant[plant] += sum(outputs.values())
    for plant, inputs, outputs in supplies:
        for bus, energy in outputs.items():
            matrix[number[bus], number[bus]] += energy
            paid[number[bus]] += costs.get(plant, 0.0) * energy / by_plant[plant]
            for source, taken in inputs.items():
                matrix[number[bus], number[source]] -= taken * energy / sum(outputs.values())
    scale = np.where(matrix.diagonal() > 0, matrix.diagonal(), 1.0)
    return dict(zip(number, np.linalg.lstsq(matrix / scale[:, None], paid / scale)[0].tolist(), strict=True))


def _supplies(result: Result) -> Iterator[tuple[str, dict[str, float], dict[str, float]]]:
    """Whatever feeds a bus, but storages: its plant, and its yearly inputs and outputs by bus."""
    for name, part in result.study.spec.components.items():
        flows = [] if isinstance(part, Storage) else flows_of(name, part)
        for group in (flows[:2], flows[2:]) if isinstance(part, Link) else (flows,):
            inputs, outputs = ({q.bus: _energy(result, q) for q in group if q.kind == kind} for kind in ("in", "out"))
            if sum(outputs.values()) > 1e-9:
                yield part.part_of or name, inputs, outputs
