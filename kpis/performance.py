"""Figures that planners look for: grid peaks, seasonal COPs, the renewable share of heat, and monthly balances."""

import math
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ..dispatch.model.ledger import electricity_flows, ledger
from ..dispatch.model.variables import Quantity, flows_of
from ..study import Study
from ..study.core.components import Converter, Import, Renewable
from ..study.core.values import Array, resolve
from ..study.exergy.factors import COLD_CARRIERS
from ..study.regulation.heat_shares import Flow, HeatShares
from .builtin import amount
from .exergy import plain
from .result import Result

_THERMAL = ("heat", "ambient_heat", "waste_heat", "steam", *COLD_CARRIERS)
_NOISE = 1e-6


def grid_peaks(result: Result) -> pd.DataFrame:
    """For each import that is used: its yearly `energy`, its `peak`, and the `peak_charge` that is part of the cost.

    Args:
        result: An operated design, as `evaluate` and `optimise` return it.
    """
    operation, charges, rows = result.operation, defaultdict(float), {}
    for entry in ledger(operation.design):
        if entry.quantity is not None and entry.quantity.kind == "peak":
            charges[entry.name] += amount(entry, operation)
    for name, part in result.study.spec.components.items():
        if isinstance(part, Import) and (power := operation.values[flows_of(name, part)[0]]).max() > _NOISE:
            carrier = result.study.spec.buses[part.bus].carrier
            rows[name] = (carrier, operation.design.yearly(power), float(power.max()), charges[name])
    columns = pd.Index(["carrier", "energy", "peak", "peak_charge"])
    return pd.DataFrame(list(rows.values()), pd.Index(rows, name="import"), columns)


def seasonal_cops(result: Result) -> pd.Series:
    """For each heat pump and chiller that runs: the year's useful heat or cold over its electricity.

    Args:
        result: An operated design, as `evaluate` and `optimise` return it.
    """
    buses, cops = result.study.spec.buses, {}
    for plant, net in _yearly_net(result).items():
        taken = {buses[bus].carrier for bus, energy in net.items() if energy < 0}
        if "electricity" in taken and taken <= {"electricity", *_THERMAL}:
            drive = -sum(energy for bus, energy in net.items() if buses[bus].carrier == "electricity")
            useful = sum(energy for bus, energy in net.items() if energy > 0 and buses[bus].carrier in _THERMAL)
            if useful > drive * (1 + _NOISE) > 0:
                cops[plant] = useful / drive
    return pd.Series(cops, name="seasonal_cop", dtype=float).rename_axis("plant")


def heat_shares_in(study: Study) -> HeatShares:
    """Of a plain study."""
    spec = study.spec
    return HeatShares(
        spec.components,
        lambda bus: spec.buses[bus].carrier,
        spec.topology.heat_levels,
        lambda value, size: np.atleast_1d(resolve(value, study.arrays, size)),
    )


def renewable_heat_share(result: Result) -> float:
    """The share of the heat made or bought that counts for the quota `renewable_heat`. NaN without heat.

    Args:
        result: An operated design, as `evaluate` and `optimise` return it.
    """
    design, values, spec = result.operation.design, result.operation.values, result.study.spec
    shares = heat_shares_in(result.study)

    def power(flow: Flow) -> Array:
        return values[Quantity(flow.direction, flow.component, flow.bus)]

    counted, used = np.zeros(design.steps), np.zeros(design.steps)
    burners: dict[str, list[tuple[Array, Array]]] = defaultdict(list)
    for source in shares.sources.values():
        heat = np.sum([sign * power(flow) for flow, sign in source.flows.items()], axis=0)
        used += heat
        counted += source.share * heat
        if source.blend:
            burners[spec.buses[source.blend.bus].carrier].append((power(source.blend), heat))
    for carrier, plants in burners.items():
        supplied = sum(share * design.yearly(power(flow)) for flow, share in shares.suppliers(carrier).items())
        counted += _heat_from_blend(plants, supplied, design.yearly_hours)
    for dump in shares.dumps:
        used -= power(dump)
    total = design.yearly(used)
    return design.yearly(np.minimum(counted, used)) / total if total > _NOISE else math.nan


def _heat_from_blend(plants: list[tuple[Array, Array]], renewable_fuel: float, hours: Array) -> Array:
    """From each plant's fuel and heat. The year's renewable fuel is credited where it gives the most heat."""
    fuel = np.concatenate([own * hours for own, _ in plants])
    heat = np.concatenate([own * hours for _, own in plants])
    efficiency = np.divide(heat, fuel, out=np.zeros_like(heat), where=fuel > 0)
    order = np.argsort(-efficiency, kind="stable")
    credited = np.empty_like(fuel)
    credited[order] = np.diff(np.minimum(np.cumsum(fuel[order]), renewable_fuel), prepend=0.0)
    return (credited * efficiency).reshape(len(plants), -1).sum(axis=0) / hours


def _yearly_net(result: Result) -> dict[str, dict[str, float]]:
    """What each converter, renewable and import gives to each bus, less what it takes. Levels count as one bus."""
    spec, operation = result.study.spec, result.operation
    families = {level: bus for bus, levels in spec.topology.heat_levels.items() for level in levels}
    net: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for name, part in spec.components.items():
        for flow in flows_of(name, part) if isinstance(part, Converter | Renewable | Import) else ():
            energy = operation.design.yearly(operation.values[flow]) * (1 if flow.kind == "out" else -1)
            net[part.part_of or name][families.get(flow.bus, flow.bus)] += energy
    return {plant: {bus: energy for bus, energy in own.items() if abs(energy) > _NOISE} for plant, own in net.items()}


def monthly_balances(result: Result) -> pd.DataFrame:
    """The energy that each plant gives to each carrier in each calendar month, less what it takes.

    The columns have the levels carrier and plant. Each carrier's add up to 0. Nothing is scaled up to a year.

    Args:
        result: An operated design, as `evaluate` and `optimise` return it.
    """
    spec = result.study.spec
    months, month_of = np.unique(result.study.index.tz_localize(None).to_numpy("datetime64[M]"), return_inverse=True)
    columns: dict[tuple[str, str], Any] = defaultdict(float)
    for flow, power in result.operation.values.items():
        if flow.kind in ("in", "out"):
            key = spec.buses[flow.bus].carrier, spec.components[flow.name].part_of or flow.name
            columns[key] += np.bincount(month_of, power) * spec.time.step_hours * (1 if flow.kind == "out" else -1)
    used = sorted((key for key, energy in columns.items() if np.abs(energy).max() > _NOISE), key=lambda key: key[0])
    energies = np.array([columns[key] for key in used]).reshape(len(used), len(months)).T
    index = pd.Index(months.astype(str), name="month")
    return pd.DataFrame(energies, index, pd.MultiIndex.from_tuples(used, names=["carrier", "plant"]))


def performance(result: Result) -> dict[str, Any]:
    """What `--json` prints as `performance`."""
    share = renewable_heat_share(result)
    return {
        "imports": plain(grid_peaks(result).T),
        "seasonal_cop": plain(seasonal_cops(result)),
        "renewable_heat_share": None if math.isnan(share) else share,
    }


def nothing_generated(study: Study, kpis: Mapping[str, float], sizes: Mapping[str, float] | None = None) -> bool:
    """Whether an own consumption of 1 only stands for 0 / 0. It needs no operation, so it serves an archive too.

    Either all electricity is bought, or none is used and no generator is built.
    """
    unbuilt = {name for name, size in (sizes or {}).items() if size + study.plants[name].existing == 0}
    possible = any(flow.name not in unbuilt for flow in electricity_flows(study.spec)[0])
    return kpis.get("own_consumption") == 1 and (kpis.get("self_sufficiency") == 0 or not possible)
