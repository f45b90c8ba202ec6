"""The optimum of a study, for given sizes or over all designs."""

from dataclasses import dataclass, replace
from itertools import chain, product
from math import inf

import numpy as np

from .matrices import RESIDUAL, Matrices, total
from .operation import Operation
from .ownership import OWNING, add_plants, is_free, known_sizes, owning, stretches
from .reading import Reading, curves_in
from .risk import SHARES, combined, plain_kpi, scenarios_of, weightings

REACH = 300  # no flow or size is taken to be more than this times the usual one; see `optimum`


@dataclass(frozen=True)
class Optimum:
    value: float = inf
    """Of an operation that keeps every rule: so no true bound is above it. It is inf where none was found."""
    is_exact: bool = True
    """Whether nothing is better. Not so where a curve became chords or was read at a few sizes, or a range was cut."""
    gross: float = 0.0
    kpis: dict | None = None
    sizes: dict | None = None
    is_unbounded: bool = False
    is_far: bool = False


class Model:
    """All rules of a study but its either-or rules, with the sizes that are not given as variables."""

    def __init__(self, study, sizes, reach=REACH):
        self.study, self.matrices, self.reach = study, Matrices(), reach
        readings = [Reading(member) for member in scenarios_of(study).values()]
        self.reading, self.known = readings[0], known_sizes(readings[0], sizes)
        self.plants = add_plants(self.matrices, self.reading, self.known, reach)
        self.operations = [Operation(self.matrices, reading, self.plants, self.known) for reading in readings]

    def sums(self, kpi):
        """Linear expressions, of which the KPI is the largest. But for a worst case or a CVaR, there is one."""
        plain = plain_kpi(kpi)
        owned = total(getattr(plant, plain, 0) for plant in self.plants.values())
        return [
            owned
            + total(operation.yearly[plain] * share for operation, share in zip(self.operations, shares, strict=True))
            for shares in weightings(self.study, kpi)
        ]

    def objectives(self, weights):
        weighted = ([terms * weight for terms in self.sums(kpi)] for kpi, weight in weights.items())
        return [total(choice) for choice in product(*weighted)]

    def kpis(self, x):
        """With the true curves, in place of their chords."""
        parts = self.reading.components
        cost, cexc = sum((owning(self.reading, parts[name], size) for name, size in self.sizes(x).items()), np.zeros(2))
        outcomes = []
        for operation in self.operations:
            yearly = {key: terms.at(x) for key, terms in operation.yearly.items()}
            generated, used = yearly["generated"], max(yearly["generated"] - yearly["exported"], 0)
            sums = {"cost": yearly["cost"] + cost, "cexc": yearly["cexc"] + cexc, "co2": yearly["co2"]}
            wholes = {"own_consumption": generated, "self_sufficiency": used + yearly["imported"]}
            outcomes.append(sums | {kpi: used / whole if whole > 0 else 1.0 for kpi, whole in wholes.items()})
        return combined(self.study, outcomes)

    def sizes(self, x):
        """Rounded, or the last digit could take a size past the step of a price at which it stands."""
        return {name: float(f"{plant.new.at(x):.13g}") for name, plant in self.plants.items()}

    def gross(self, kpi, x):
        return 1.0 if kpi in SHARES else max(terms.gross(x) for terms in self.sums(kpi))

    def ways_to_keep(self, kpi, side, limit):
        """Lists of rows, as (terms, low, high, unit). Any one list keeps the limit."""
        if kpi not in SHARES and side == "max":
            return [[(terms, -inf, limit, abs(limit) or None) for terms in self.sums(kpi)]]
        if kpi not in SHARES:
            return [[(terms, limit, inf, abs(limit) or None)] for terms in self.sums(kpi)]
        (operation,) = self.operations  # the mean of several shares is not linear
        generated, imported = operation.yearly["generated"], operation.yearly["imported"]
        used = generated - operation.yearly["exported"]
        whole, other = (generated, generated) if kpi == "own_consumption" else (used + imported, imported)
        if side == "max":  # the share is 1 where its whole is 0, which `_keeps` rules out afterwards
            return [[(used - whole * limit, -inf, 0, None)]]
        return [[(used - whole * limit, 0, inf, None)], [(other, -inf, 0, None)]] if limit > 0 else [[]]

    def solve(self, objectives, rows, presolve):
        """The least of the largest objective. An either-or rule gets its binaries once a solution has broken it."""
        matrices, objective = self.matrices.copy(), objectives[0]
        if len(objectives) > 1:
            x = self.solve([total(objectives)], rows, presolve)
            if x is None or (self.known.keys() == self.plants.keys() and not rows):  # nothing ties the scenarios
                return x
            unit = total(objectives).gross(x) or 1.0
            objective = matrices.column(unit, -inf)
            rows = [*rows, *((terms - objective, -inf, 0, unit) for terms in objectives)]
        for row in rows:
            matrices.keep("limit", *row)
        for column, unit in enumerate(matrices.unit):
            matrices.low[column] = max(matrices.low[column], -2 * self.reach * unit)
            matrices.high[column] = min(matrices.high[column], 2 * self.reach * unit)
        waiting = [rule for operation in self.operations for rule in operation.exclusive]
        while (x := matrices.minimise(objective, presolve)) is not None:
            broken = [rule for rule in waiting if overlap(rule, x).any()]
            if not broken:
                return x[: len(self.matrices.unit)]
            for rule in broken:
                add_either_or(matrices, rule, 2 * self.reach * matrices.unit[min(rule[1][0][0])])
            waiting = [rule for rule in waiting if all(rule is not other for other in broken)]
        return None

    def is_far(self, x):
        return bool(np.any(np.abs(x) >= 0.999 * self.reach * np.array(self.matrices.unit)))


def overlap(rule, x):
    """In each step, the smaller side of an either-or rule."""
    return np.minimum(*([total(step).at(x) for step in zip(*side, strict=True)] for side in rule[1:]))


def add_either_or(matrices, rule, big):
    name, either, other = rule
    for t in range(len(either[0])):
        first = matrices.binary()
        for side, is_open in ((either, first), (other, 1 - first)):
            for quantity in side:
                matrices.keep(name, quantity[t] - is_open * big, high=0, unit=matrices.unit[min(quantity[t])])


def optimum(study, weights, sizes=None, limits=(), presolve=True):
    """The least weighted sum of KPIs.

    Big-Ms need limits that a study does not state. So flows and sizes are held within a reach, which only takes
    solutions away. Where the best one touches it, a wider reach shows whether that mattered.

    Args:
        study: The study file's content.
        weights: By KPI, such as `{"cost": 1, "co2": 100}`.
        sizes: Those of a design. Sizes that are left out are chosen.
        limits: Triples of a KPI, "min" or "max", and a value.
        presolve: Whether HiGHS may presolve. Without, it gives a second opinion.
    """
    sizes, reading = sizes or {}, Reading(study)
    reach = REACH + 5 * max(
        (size / reading.unit_of(name) for name, size in known_sizes(reading, sizes).items()), default=0
    )
    near = _within(study, weights, sizes, limits, presolve, reach)
    if not near.is_far:
        return near
    far = _within(study, weights, sizes, limits, presolve, 10 * reach)
    if far.value >= near.value - 1e-7 * near.gross:
        return near
    return replace(far, is_exact=far.is_exact and not far.is_far, is_unbounded=far.is_far)


def _within(study, weights, sizes, limits, presolve, reach):
    tried = _sizes_to_try(Reading(study), sizes)
    best, is_exact = Optimum(), not tried
    for choice in product(*tried.values()):
        model = Model(study, sizes | dict(zip(tried, choice, strict=True)), reach)
        objectives = model.objectives(weights)
        is_exact &= all(plant.is_exact for plant in model.plants.values())
        for rows in product(*(model.ways_to_keep(*limit) for limit in limits)):
            if (x := model.solve(objectives, list(chain(*rows)), presolve)) is None:
                continue
            kpis = model.kpis(x)
            value = sum(kpis[kpi] * weight for kpi, weight in weights.items())
            if not all(_keeps(model, x, kpis, *limit) for limit in limits):
                is_exact = False
            elif value < best.value:
                gross = max(terms.gross(x) for terms in objectives)
                best = Optimum(value, True, gross, kpis, model.sizes(x), is_far=model.is_far(x))
    return replace(best, is_exact=is_exact)


def _keeps(model, x, kpis, kpi, side, limit):
    slack = RESIDUAL * model.gross(kpi, x)
    return kpis[kpi] >= limit - slack if side == "min" else kpis[kpi] <= limit + slack


def _sizes_to_try(reading, sizes):
    """A curve that steers the operation is not linear in the size, so such a plant is tried at a few."""
    tried = {}
    for name, part in reading.components.items():
        if curves_in({key: value for key, value in part.items() if key not in OWNING}):
            root = part["size"].get("of", name) if isinstance(part.get("size"), dict) else name
            if root not in sizes and is_free(reading.components[root]):
                allowed = stretches(reading.components[root]["size"], REACH * reading.unit_of(root))
                tried[root] = sorted({size for low, high in allowed for size in (low, (low + high) / 2, high)})
    return tried
