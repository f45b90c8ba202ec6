"""Where the exergy of an operation comes from and where it goes, plant by plant."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any

import numpy as np
import pandas as pd

from ..dispatch.model.ledger import ledger
from ..dispatch.model.operation import Operation
from ..dispatch.model.variables import Quantity, flows_of
from ..dispatch.replay.replayed_operation import ReplayedOperation
from ..study.core.components import Bus, Component, Converter, Demand, Export, Import, Link, Renewable, Storage
from ..study.core.values import Numbers
from ..study.exergy.factors import COLD_CARRIERS
from ..study.notebook import display_html
from .builtin import amount
from .result import Result

_EXPENDITURES = ("import", "renewables", "infrastructure")
_YIELDS = ("load", "excess")
_FATES = ("upstream", "destruction", "loss", "revaluation")
_COLUMNS = ("expenditure", "embodied", "exergy_in", "exergy_out", "delivered", *_FATES)
_ROUNDING = 1e-6


@dataclass(frozen=True, eq=False)
class ExergyAccounts:
    """All figures are yearly, in the study's unit of energy."""

    flows: pd.DataFrame
    """`energy` and `exergy` by `plant`, `bus` and `direction` (`in` to the plant)."""
    plants: pd.DataFrame
    """For each: expenditure + exergy_in + revaluation = exergy_out + delivered + upstream + destruction + loss."""
    totals: pd.Series
    """cexc = expenditures - yields = upstream + infrastructure + destruction + loss - revaluation."""
    unit: str

    @property
    def efficiency(self) -> float:
        """Yields over the exergy that enters the site."""
        total = self.totals.to_dict()
        return _share(total["yields"], total["import"] + total["renewables"] - total["upstream"])

    @property
    def cumulative_efficiency(self) -> float:
        """Yields over all expenditures."""
        total = self.totals.to_dict()
        return _share(total["yields"], total["expenditures"])

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """The plants that give more exergy than they take, which the second law forbids."""
        found = []
        noise = _ROUNDING**1.5 * self.plants["exergy_out"].sum()
        for name, row in self.plants.to_dict("index").items():
            rounding = noise + _ROUNDING * max(row["exergy_out"], row["delivered"])
            if (made := -row["upstream"]) > rounding:
                remedy = "Its cexc is below its bus's exergy: raise the one or lower the other."
            elif (made := -row["destruction"] - row["loss"]) > rounding:
                remedy = "Check its efficiency or exergy against the exergy of its buses."
            else:
                continue
            figure = f"{made:,.0f}" if made >= 100 else f"{made:.3g}"
            found.append(f"components.{name}: creates {figure} {self.unit} of exergy a year. {remedy}")
        return tuple(found)

    def _repr_html_(self) -> str:
        tables = {"Totals": self.totals.to_frame("value"), "Plants": self.plants}
        return display_html(f"Exergy accounts, {self.unit}/a", tables, self.warnings)

    def to_dict(self) -> dict[str, Any]:
        efficiencies = {"efficiency": self.efficiency, "cumulative_efficiency": self.cumulative_efficiency}
        totals = plain(pd.concat([self.totals, pd.Series(efficiencies)]))
        return {**totals, "plants": plain(self.plants.T), "warnings": list(self.warnings)}


def plain(table: pd.Series | pd.DataFrame) -> dict[Any, Any]:
    """A table as JSON can hold it: by column, with None for what is missing."""
    return table.astype(object).where(table.notna(), None).to_dict()


def exergy_accounts(result: Result) -> ExergyAccounts:
    """The exergy balance of each plant and of the whole. The parts of a plant count as one.

    Args:
        result: An operated design, as `evaluate` and `optimise` return it.
    """
    operation, spec = result.operation, result.study.spec
    rows: dict[str, dict[str, float]] = defaultdict(lambda: dict.fromkeys(_COLUMNS, 0.0))
    groups: dict[str, float] = dict.fromkeys((*_EXPENDITURES, *_YIELDS), 0.0)
    booked: dict[str, float] = defaultdict(float)
    for entry in (entry for entry in ledger(operation.design) if entry.kpi == "cexc"):
        value = amount(entry, operation) * (-1 if entry.group in _YIELDS else 1)
        groups[entry.group] += value
        if entry.group == "infrastructure":
            rows[spec.components[entry.name].part_of or entry.name]["embodied"] += value
        else:
            booked[entry.name] += value
    for name, part in spec.components.items():
        for column, value in _fates(operation, name, part, booked[name]).items():
            rows[part.part_of or name][column] += value
    flows = _flows(operation)
    for flow in flows.to_dict("records"):
        rows[flow["plant"]][f"exergy_{flow['direction']}"] += flow["exergy"]

    order = dict.fromkeys(part.part_of or name for name, part in spec.components.items())
    used = {name: rows[name] for name in order if any(rows[name].values())}
    plants = pd.DataFrame(list(used.values()), pd.Index(used, name="plant"), pd.Index(_COLUMNS), dtype=float)
    taken = plants["expenditure"] + plants["exergy_in"] + plants["revaluation"]
    plants["efficiency"] = (plants["exergy_out"] + plants["delivered"]) / taken.where(taken > 0)
    return ExergyAccounts(flows, plants, _totals(groups, plants), spec.units.energy)


def _totals(groups: Mapping[str, float], plants: pd.DataFrame) -> pd.Series:
    spent, gained = ({name: groups[name] for name in names} for names in (_EXPENDITURES, _YIELDS))
    totals = {**spent, "expenditures": sum(spent.values()), **gained, "yields": sum(gained.values())}
    totals |= {fate: plants[fate].to_numpy().sum() for fate in _FATES}
    return pd.Series({**totals, "cexc": totals["expenditures"] - totals["yields"]}, name="exergy") + 0.0


def _flows(operation: Operation) -> pd.DataFrame:
    design, components = operation.design, operation.design.study.spec.components
    sums: dict[tuple[str, str, str], np.ndarray] = defaultdict(lambda: np.zeros(2))
    for name, part in components.items():
        for flow in flows_of(name, part):
            key = (part.part_of or name, flow.bus, flow.kind)
            sums[key] += design.yearly(operation.values[flow]), design.yearly(_exergy(operation, flow))
    # A bus that only one plant touches lies inside it.
    plants_at = Counter(bus for _, bus in {key[:2] for key in sums})
    rows = [(*key, *values) for key, values in sums.items() if values[0] > 0 and plants_at[key[1]] > 1]
    return pd.DataFrame(rows, columns=pd.Index(["plant", "bus", "direction", "energy", "exergy"]))


def _exergy(operation: Operation, flow: Quantity) -> Numbers:
    return operation.values[flow] * operation.design.exergy(flow.bus)


def _fates(operation: Operation, name: str, part: Component, booked: float) -> dict[str, float]:
    """What becomes of the exergy that a component takes and does not pass on to a bus."""
    design, flows = operation.design, flows_of(name, part)
    kept = sum((_exergy(operation, flow) * (1 if flow.kind == "in" else -1) for flow in flows), 0.0)
    match part:
        case Import() | Renewable():
            return {"expenditure": booked, "upstream": booked + design.yearly(kept)}
        case Demand():
            return {"delivered": booked, "destruction": design.yearly(kept) - booked}
        case Export():
            return {"delivered": booked, "loss": design.yearly(kept) - booked}
        case Storage():
            gain = _revaluation(operation, name, part)
            fate = "loss" if _is_thermal(design.study.spec.buses[part.bus]) else "destruction"
            # What a replay's settlement books is spent outside the horizon.
            return {"revaluation": gain, fate: design.yearly(kept) + gain, "expenditure": booked, "upstream": booked}
        case Converter() | Link():
            loss = design.yearly(np.clip(_escaping(operation, part, flows), 0.0, np.maximum(kept, 0.0)))
            return {"loss": loss, "destruction": design.yearly(kept) - loss}
    return {}


def _revaluation(operation: Operation, name: str, storage: Storage) -> float:
    """The exergy that a content gains because its factor changes, and what the horizon draws from the stock."""
    design = operation.design
    factor = np.broadcast_to(design.exergy(storage.bus), design.steps)
    content = operation.values[Quantity("content", name)]
    gain = content * (np.roll(factor, -1) - factor)
    if isinstance(operation, ReplayedOperation):
        gain[-1] += (operation.starts.get(name, 0.0) - content[-1]) * factor[0]
    elif not design.study.spec.time.cyclic:
        gain[-1] += ((storage.initial_level or 0.0) * design.capacity(name) - content[-1]) * factor[0]
    return design.yearly(gain / design.study.spec.time.step_hours)


def _escaping(operation: Operation, part: Converter | Link, flows: list[Quantity]) -> Numbers:
    """Energy that is lost leaves as heat: at the sending end's temperature, or at that of the hottest output."""
    design, values = operation.design, operation.values
    buses = design.study.spec.buses
    if isinstance(part, Link):
        pairs = zip(flows[::2], flows[1::2], strict=True)
        lost = [(values[sent] - values[got]) * design.exergy(sent.bus) for sent, got in pairs]
        return sum(lost, 0.0) if _is_thermal(buses[part.source]) else 0.0
    # A chiller's heat leaves at the ambient temperature, not at that of the cold.
    warm = [bus for bus in part.outputs if _is_thermal(buses[bus]) and buses[bus].carrier not in COLD_CARRIERS]
    lost = sum((values[flow] * (1 if flow.kind == "in" else -1) for flow in flows), 0.0)
    return lost * reduce(np.maximum, (design.exergy(bus) for bus in warm), 0.0)


def _is_thermal(bus: Bus) -> bool:
    return "heat" in bus.carrier or bus.carrier in ("steam", *COLD_CARRIERS) or bus.temperature is not None


def _share(part: float, whole: float) -> float:
    return part / whole if whole > 0 else float("nan")
