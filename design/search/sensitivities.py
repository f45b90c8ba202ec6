"""Hints for changing a design: which capacity stands idle, which is worth more than it costs, what can replace it."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ...dispatch.model.backup import backup_plants
from ...dispatch.model.ledger import plant_entries
from ...dispatch.model.operation import Operation
from ...dispatch.model.variables import Quantity, flows_of
from ...kpis.supply import supply_flows
from ...study import Study
from ...study.core.components import Converter, Link, Storage
from ...study.core.sizes import PooledSize
from ...study.core.values import Array
from .vintages import Vintages

_NO_FLOW = 1e-7


class SizeHint(NamedTuple):
    """What the operation in one case says of a size."""

    needed: float
    """The share of it that the operation needs."""
    saves: float
    """What one more unit saves by the duals, in the steered sum of KPIs."""
    costs: float


def utilisation(name: str, hints: Sequence[Mapping[str, SizeHint]]) -> float:
    """The largest share of a size that any of these cases needs."""
    return max((own[name].needed for own in hints if name in own), default=1.0)


def marginal_value(name: str, hints: Sequence[Mapping[str, SizeHint]], weights: Array) -> float:
    """What more of a size saves in these cases less what it costs, over the sum of the two."""
    saves = 0.0
    costs = 0.0
    for own, weight in zip(hints, weights.tolist(), strict=True):
        if name in own:
            saves += weight * own[name].saves
            costs += weight * own[name].costs
    return (saves - costs) / (saves + costs) if saves + costs > 0 else 0.0


def substitutes(study: Study, vintages: Vintages) -> list[list[int]]:
    """For each design variable, the others that supply one of its carriers in the same place, and are sized alike.

    On a pathway, they also stand when it is built.
    """
    supplied = supply_flows(study)
    kinds = [
        {
            (carrier, study.size_unit(name), study.plants[name].place)
            for carrier, plant in supplied
            if plant == (study.plants[name].part_of or name)
        }
        for name in study.design_variables
    ]
    return [
        [at for at, other in enumerate(kinds) if at != own and other & kind and vintages.stands_when_built(at, own)]
        for own, kind in enumerate(kinds)
    ]


class Sensitivities:
    """They only propose designs. Each is evaluated like any other, so a wrong one costs time and nothing else."""

    def __init__(self, study: Study) -> None:
        self._study = study
        components = study.spec.components
        self._bought: dict[str, list[str]] = {name: [] for name in study.design_variables}
        self._pools: dict[str, str] = {}
        """By vintage, the plant that runs on the sum of its vintages."""
        for name, plant in study.plants.items():
            if isinstance(plant.size, PooledSize):
                self._bought[name] = []
                self._pools |= {own: name for own in plant.size.vintages if not study.plants[own].ports}
        for name in study.plants:
            self._bought.get(study.size_root(name), []).append(name)
        self._flows = {
            name: [
                flow
                for other, part in components.items()
                if other in bought or part.part_of == name
                for flow in flows_of(other, part)
            ]
            for name, bought in self._bought.items()
        }
        # A size that a constraint uses, or that others are tied to, may be needed beyond its own flows.
        rules = [rule for rule in study.spec.constraints.values() if rule.per != "design"]
        self._coupled = {term.name for rule in rules for term in rule.terms if term.size}
        self._coupled |= {name for name, bought in self._bought.items() if len(bought) > 1}

    def hints(self, operation: Operation) -> dict[str, SizeHint]:
        reserve = {self._study.size_root(name) for name in backup_plants(operation.design)}
        hints = {}
        for name in self._study.design_variables:
            pool = self._pools.get(name)
            if not reserve.isdisjoint([name, pool, self._study.plants[name].part_of]):
                needed = 1.0
            elif pool is not None:
                needed = self._utilisation_in_pool(operation, name, pool)
            else:
                needed = self._utilisation(operation, name)
            hints[name] = SizeHint(needed, *self._at_the_margin(operation, name))
        return hints

    def _utilisation_in_pool(self, operation: Operation, name: str, pool: str) -> float:
        """The oldest vintages are used first, as earlier periods may need them in any case."""
        sizes = operation.design.sizes
        if sizes[name] == 0 or abs(operation.size_slopes.get(name, 0.0)) > _NO_FLOW:
            return 1.0
        standing = [vintage for vintage, own in self._pools.items() if own == pool]
        older = sum(sizes[vintage] for vintage in standing[: standing.index(name)])
        needed = self._utilisation(operation, pool) * sizes[pool]
        return float(np.clip((needed - older) / sizes[name], 0, 1))

    def _utilisation(self, operation: Operation, name: str) -> float:
        design, plant, flows = operation.design, self._study.plants[name], self._flows[name]
        size, values = design.sizes[name], operation.values
        if size == 0 or not flows or abs(operation.size_slopes.get(name, 0.0)) > _NO_FLOW:
            return 1.0
        if all(values[flow].max() <= _NO_FLOW for flow in flows):
            return 0.0
        if name in self._coupled:
            return 1.0
        own = flows_of(name, self._study.spec.components[name])
        match plant:
            case Converter():
                needed = np.max(values[own[0]] / np.maximum(design.availability(name), _NO_FLOW))
            case Link():
                needed = max(values[flow].max() for flow in own[::2])
            case Storage():
                rates = (np.maximum(design.storage_rate(name, flow.kind == "in"), _NO_FLOW) for flow in own)
                powers = (np.max(values[flow] / rate) for flow, rate in zip(own, rates, strict=True))
                usable = np.min(design.value(plant.max_level, name) - design.value(plant.min_level, name))
                content = np.ptp(values.get(Quantity("content", name), size)) / max(usable, _NO_FLOW)
                needed = max(content, *powers)
            case _:
                return 1.0
        return float(np.clip((needed - plant.existing) / size, 0, 1))

    def _at_the_margin(self, operation: Operation, name: str) -> tuple[float, float]:
        """What one more unit saves, and what it costs."""
        design, steering = operation.design, operation.steering
        if design.sizes[name] == 0 or not operation.size_slopes:
            return 0.0, 0.0

        def owning(factor: float) -> float:
            parts = (plant_entries(design, part, factor * design.sizes[part]) for part in self._bought[name])
            return sum(getattr(steering, entry.kpi) * float(entry.rate) for entries in parts for entry in entries)

        costs = max((owning(1.0) - owning(0.99)) / (0.01 * design.sizes[name]), 0.0)
        saves = max(-operation.size_slopes.get(name, 0.0), 0.0)
        return saves, costs
