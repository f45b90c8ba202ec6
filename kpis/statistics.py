"""How plants are used: full-load hours, storage cycles and their rhythm, and autarky."""

import numpy as np
import pandas as pd

from ..dispatch.model.operation import FEASIBILITY
from ..dispatch.model.variables import Quantity, flows_of
from ..study import InputError, Study
from ..study.core.components import Converter, Demand, Link, Renewable, Sized, Storage
from ..study.core.errors import unknown
from ..study.core.sizes import PooledSize
from ..study.core.values import Array
from .builtin import electricity_totals
from .result import Result

_COLUMNS = (
    "size",
    "unit",
    "energy",
    "peak",
    "full_load_hours",
    "capacity_factor",
    "cycles",
    "curtailed",
    "running_hours",
    "starts",
)
_IDLE = 1e-5  # of a plant's peak: less is the solver's rounding


def plant_statistics(result: Result) -> pd.DataFrame:
    """A row for each plant that is built or, having no size, runs. What does not apply to a plant is NaN.

    `size` includes what exists already. `energy` (yearly) and `peak` are those of the flow that the size limits, or
    of a storage's discharge. `curtailed` is the yearly energy that a renewable could have added.
    `running_hours` and `starts` are a converter's in a year, summed over the units that are switched.

    Args:
        result: An operated design, as `evaluate` and `optimise` return it.
    """
    components = result.study.spec.components
    members: dict[str, list[str]] = {}
    for name, part in components.items():
        if isinstance(part, Sized) and part.technology != "heat_levels":
            owner = part.part_of if part.part_of in result.study.plants else None
            members.setdefault(owner or name, []).append(name)
    rows = {name: _row(result, name, parts) for name, parts in members.items()}
    rows = {name: row for name, row in rows.items() if row.get("size") or row.get("energy")}
    table = pd.DataFrame(list(rows.values()), pd.Index(rows, name="plant"), pd.Index(_COLUMNS))
    return table.astype({column: float for column in _COLUMNS if column != "unit"})


def _row(result: Result, name: str, parts: list[str]) -> dict[str, float | str]:
    study, design = result.study, result.operation.design
    components = study.spec.components
    if generations := _operated_vintages(study, name, parts):
        return _row_of_vintages(result, name, generations)
    parts = [part for part in parts if part == name or components[part].ports]
    stores = [part for part in parts if isinstance(components[part], Storage)]
    # An asset has no flow of its own: its modes or layers stand for it.
    working = [name] if flows_of(name, components[name]) else stores or [part for part in parts if part != name]
    powers = {part: _sized_flow(result, part) for part in working}
    row: dict[str, float | str] = {}
    if name in study.plants:
        size = design.capacity(name)
        row |= {"size": size, "unit": study.size_unit(name)}
        capacities = {part: design.capacity(part) for part in working if part in study.plants}
        capacities = {part: capacity for part, capacity in capacities.items() if capacity > 0}
        if capacities and working[0] in stores:
            row["cycles"] = design.yearly(sum(powers.values(), 0.0)) / max(capacities.values())
        elif capacities and study.size_unit(name) == study.spec.units.power:
            powers = {part: powers[part] * size / capacity for part, capacity in capacities.items()}
            row["full_load_hours"] = hours = design.yearly(sum(powers.values(), 0.0)) / size
            row["capacity_factor"] = hours / design.yearly(1.0)
    if powers:
        power = sum(powers.values(), 0.0)
        row |= {"energy": design.yearly(power), "peak": float(np.max(power))}
        if all(isinstance(components[part], Converter) for part in powers):
            row |= _switching(result, name, np.asarray(power))
    if isinstance(main := components[name], Renewable) and name in study.plants:
        available = design.capacity(name) * design.value(main.profile, name)
        row["curtailed"] = design.yearly(np.maximum(available - _sized_flow(result, name), 0.0))
    return row


def _operated_vintages(study: Study, name: str, parts: list[str]) -> dict[str, list[str]]:
    """For a plant whose vintages have flows of their own: each of them, with the components that follow its size."""
    size = study.plants[name].size if name in study.plants else None
    if not isinstance(size, PooledSize):
        return {}
    sized = [part for part in parts if part in study.plants]
    members = {own: [part for part in sized if own in (part, study.size_root(part))] for own in size.vintages}
    return members if any(study.plants[part].ports for each in members.values() for part in each) else {}


def _row_of_vintages(result: Result, name: str, vintages: dict[str, list[str]]) -> dict[str, float | str]:
    design, components = result.operation.design, result.study.spec.components
    table = pd.DataFrame(
        [_row(result, vintage, parts) for vintage, parts in vintages.items()], columns=pd.Index(_COLUMNS)
    )
    table = table.drop(columns="unit").astype(float)
    row = table[["energy", "curtailed", "running_hours", "starts"]].sum(min_count=1).dropna().to_dict()
    if size := design.capacity(name):
        rated = table[["full_load_hours", "capacity_factor", "cycles"]].mul(table["size"], axis=0)
        row |= (rated.sum(min_count=1).dropna() / size).to_dict()
    working = [own for own in vintages if components[own].ports] or [part for own in vintages.values() for part in own]
    row["peak"] = float(np.max(sum(_sized_flow(result, part) for part in working)))
    return row | {"size": size, "unit": result.study.size_unit(name)}


def _switching(result: Result, name: str, power: Array) -> dict[str, float]:
    """Units that are switched count each, as they do for `start_cost`. Any other plant runs while it gives anything."""
    operation, spec = result.operation, result.study.spec
    giving = (power > max(_IDLE * power.max(), FEASIBILITY)).astype(float)
    running = np.round(operation.values.get(Quantity("on", name), giving))
    before = np.roll(running, 1)
    if not spec.time.cyclic:
        before[0] = running[0] if getattr(spec.components[name], "initially_on", False) else 0.0
    starts = operation.design.yearly((running - before).clip(min=0)) / spec.time.step_hours
    return {"running_hours": operation.design.yearly(running), "starts": starts}


def _sized_flow(result: Result, name: str) -> Array:
    part = result.study.spec.components[name]
    flows = flows_of(name, part)
    limited = flows[::2] if isinstance(part, Link) else flows[:1]
    return sum((result.operation.values[flow] for flow in limited), np.zeros(result.operation.design.steps))


def spectrum(result: Result, storage: str) -> pd.Series:
    """The amplitude of each period in a storage's content, by a discrete Fourier transform, without the mean.

    Args:
        result: An operated design, as `evaluate` and `optimise` return it.
        storage: The name of a storage.
    """
    spec, design = result.study.spec, result.operation.design
    stores: dict[str, list[str]] = {}
    for name, part in spec.components.items():
        if isinstance(part, Storage):
            for known_as in {name, part.part_of or name}:
                stores.setdefault(known_as, []).append(name)
    if storage not in stores:
        raise InputError(f"spectrum: {unknown('storage', storage, stores)}")
    content = sum(result.operation.values[Quantity("content", name)] for name in stores[storage])
    amplitudes = 2 * np.abs(np.fft.rfft(content))[1:] / design.steps
    if design.steps % 2 == 0:
        amplitudes[-1] /= 2  # the fastest wave has no mirror image
    cycles = pd.Index(np.arange(1, len(amplitudes) + 1) * spec.time.yearly_scale, name="cycles_per_year")
    return pd.Series(amplitudes, cycles, name="amplitude")


def autarky(result: Result) -> pd.Series:
    """Renewable electricity over the demand for electricity: all of it, and what is not exported.

    Args:
        result: An operated design, as `evaluate` and `optimise` return it.
    """
    spec, design = result.study.spec, result.operation.design

    def yearly(kind: type[Demand | Renewable]) -> float:
        return sum(
            design.yearly(_sized_flow(result, name))
            for name, part in spec.components.items()
            if isinstance(part, kind) and spec.buses[part.bus].carrier == "electricity"
        )

    local, demand, exported = yearly(Renewable), yearly(Demand) or np.nan, electricity_totals(result.operation)[1]
    shares = {"energy_autarky": local / demand, "power_autarky": max(local - exported, 0.0) / demand}
    return pd.Series(shares, name="autarky")
