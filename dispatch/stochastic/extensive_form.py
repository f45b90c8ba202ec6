"""All scenarios in one program, on shared sizes.

The mean is a weighted sum. The worst case is a column above each scenario's value. The CVaR is the least of
`level + mean(max(value - level, 0)) / tail` over all levels (Rockafellar and Uryasev, Optimization of conditional
value-at-risk, 2000), which takes a column for the level and one for each scenario's excess. Both are exact as an
objective and as an upper limit, since either presses these columns down.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...study import Study
from ...study.core.kpi_table import measure_of
from ...study.core.values import Array
from ...study.uncertainty.measures import over_scenarios
from ..compiler.builder import ProgramBuilder
from ..compiler.indicators import Indicators, Indices, Mask
from ..compiler.program import Program
from ..model.objective import LARGEST_RATE
from ..sizing.investment_cost import INVESTMENT_KPIS
from .first_stage import FirstStage
from .scenario_program import Expression, ScenarioProgram


class Goal(NamedTuple):
    minimise: Mapping[str, float]
    """The weight of each KPI."""
    limits: Mapping[str, float]
    """Upper ones."""

    @property
    def names(self) -> list[str]:
        return list({**self.minimise, **self.limits})


class Proposal(NamedTuple):
    sizes: dict[str, float] | None
    value: float
    bound: float
    """Infinite where it is proven that the program has no solution."""
    scenarios: Mapping[str, Array]
    """Each linear KPI, in each scenario."""


class ExtensiveForm:
    """Its columns: the sizes, each scenario's own, any values of blocks, the first stage's, and the measures'."""

    def __init__(
        self,
        study: Study,
        scenarios: Sequence[ScenarioProgram],
        first_stage: FirstStage,
        names: Sequence[str],
        averages_at: Mapping[str, float] | None = None,
    ) -> None:
        """`names` are the KPIs to minimise or to limit. With `averages_at`, sizes cost their average there."""
        self._study, self._scenarios = study, scenarios
        stacked, self.places = _stacked(scenarios)
        """For each scenario, where its columns stand."""
        self._free = first_stage.names
        self.sizes = np.arange(len(first_stage.names))
        builder, integers = ProgramBuilder(stacked), []
        if averages_at is None:
            first_rows = np.cumsum([0, *(len(each.program.row_lower) for each in scenarios)]).tolist()
            needs = [
                (first + row, plant, more)
                for each, first in zip(scenarios, first_rows, strict=False)
                for row, plant, more in each.if_built
            ]
            self._charges, integers = first_stage.by_pieces(builder, self.sizes, needs)
        else:
            self._charges = first_stage.by_averages(self.sizes, averages_at)
        self._terms = {kpi: self._terms_of(kpi) for kpi in dict.fromkeys(measure_of(name).kpi for name in names)}
        self._units = {
            kpi: _usual([each.kpis[kpi].factors for each in scenarios], terms) for kpi, terms in self._terms.items()
        }
        """A usual factor of each KPI. Rows count in it, to stay well scaled."""
        measures = {name: self._add_measure(builder, name) for name in dict.fromkeys(names)}
        self._program = builder.program()
        width = len(self._program.cost)
        self.integer: Mask = np.isin(np.arange(width), integers)
        self.measures = {
            name: Expression(np.bincount(columns, factors, width).astype(float), constant)
            for name, (columns, factors, constant) in measures.items()
        }

    def program(self, goal: Goal, penalties: Mapping[str, float] | None = None) -> tuple[Program, float]:
        """With no slack. Also returns the objective's scale: its value for one unit of the weighted KPIs.

        With `penalties`, each limit may be passed, at this weight in the objective.
        """
        scale = LARGEST_RATE / sum(weight * self._units[measure_of(name).kpi] for name, weight in goal.minimise.items())
        cost = sum(scale * weight * self.measures[name].factors for name, weight in goal.minimise.items())
        constant = sum(scale * weight * self.measures[name].constant for name, weight in goal.minimise.items())
        builder = ProgramBuilder(replace(self._program.without_slack(), cost=cost, constant=constant))
        for name, limit in goal.limits.items():
            (factors, constant), unit = self.measures[name], self._units[measure_of(name).kpi]
            row, columns = builder.rows(1, -math.inf, (limit - constant) / unit), np.flatnonzero(factors)
            builder.add_entries(row, columns, factors[columns] / unit)
            if penalties and name in penalties:
                builder.add_entries(row, builder.columns(1, 0.0, math.inf, scale * unit * penalties[name]), -1.0)
        return builder.program(), scale

    def measured(self, solution: Array, name: str) -> float:
        """From the scenarios' values, whatever the measure's own columns hold."""
        kpi, measure, _ = measure_of(name)
        return over_scenarios(self._study, measure, self.values(solution, kpi))

    def with_tie_break(self, minimise: Mapping[str, float], share: float) -> dict[str, float]:
        """These weights, with a small one on the mean cost. Nothing is proven of such an objective."""
        usual = sum(weight * self._units[measure_of(name).kpi] for name, weight in minimise.items())
        return {**minimise, "cost": minimise.get("cost", 0.0) + share * usual / self._units["cost"]}

    def values(self, solution: Array, kpi: str) -> Array:
        """A linear KPI in each scenario."""
        return np.array([factors @ solution[columns] + constant for columns, factors, constant in self._terms[kpi]])

    def proposal(self, solution: Array | None, value: float, bound: float) -> Proposal:
        if solution is None:
            return Proposal(None, math.inf, bound, {})
        sizes = dict(zip(self._free, solution[self.sizes].tolist(), strict=True))
        return Proposal(sizes, value, bound, {kpi: self.values(solution, kpi) for kpi in self._terms})

    def _terms_of(self, kpi: str) -> list[tuple[Indices, Array, float]]:
        terms = []
        for at, (scenario, places) in enumerate(zip(self._scenarios, self.places, strict=True)):
            factors, constant = scenario.kpis[kpi]
            parts = [(places[factors != 0], factors[factors != 0])]
            if kpi in INVESTMENT_KPIS:
                parts += [(each.columns, each.rates[at, :, INVESTMENT_KPIS.index(kpi)]) for each in self._charges]
            terms.append((np.concatenate([p[0] for p in parts]), np.concatenate([p[1] for p in parts]), constant))
        return terms

    def _add_measure(self, builder: ProgramBuilder, name: str) -> tuple[Indices, Array, float]:
        (kpi, measure, _), uncertainty = measure_of(name), self._study.spec.uncertainty
        assert uncertainty is not None
        terms, unit, weights = self._terms[kpi], self._units[kpi], np.array(list(self._study.weights.values()))
        if measure == "mean":
            columns, factors, constants = zip(*terms, strict=True)
            weighted = [weight * each for weight, each in zip(weights, factors, strict=True)]
            return np.concatenate(columns), np.concatenate(weighted), float(weights @ constants)
        level = builder.columns(1, -math.inf, math.inf)
        excess = builder.columns(len(terms), 0.0, math.inf if measure == "cvar" else 0.0)
        rows = builder.rows(len(terms), -math.inf, np.array([-constant / unit for _, _, constant in terms]))
        builder.add_entries(rows, level, -1.0)
        builder.add_entries(rows, excess, -1.0)
        for row, (columns, factors, _) in zip(rows[:, None], terms, strict=True):
            builder.add_entries(row, columns, factors / unit)
        return np.append(level, excess), unit * np.append(1.0, weights / uncertainty.tail), 0.0


def _usual(operating: Sequence[Array], terms: Sequence[tuple[Indices, Array, float]]) -> float:
    """The median, which a shortage price does not move. Ownership counts where nothing else does."""
    for factors in (np.concatenate(operating), np.concatenate([each for _, each, _ in terms])):
        if factors.any():
            return float(np.median(np.abs(factors[factors != 0])))
    return 1.0


def _stacked(scenarios: Sequence[ScenarioProgram]) -> tuple[Program, list[Indices]]:
    """The programs one after the other in time, with one column for each size."""
    programs, count = [each.program for each in scenarios], len(scenarios[0].sizes)
    width, places = count, []
    for each in scenarios:
        place = np.full(len(each.program.cost), -1)
        place[each.sizes] = np.arange(count)
        own = np.flatnonzero(place[: len(place) - each.block_values] < 0)
        place[own], width = width + np.arange(len(own)), width + len(own)
        places.append(place)
    for each, place in zip(scenarios, places, strict=True):
        place[place < 0], width = width + np.arange(each.block_values), width + each.block_values
    first_steps = np.cumsum([0, *(program.steps for program in programs[:-1])])

    def by_column(parts: Sequence[np.ndarray]) -> np.ndarray:
        joined = np.zeros(width, parts[0].dtype)
        joined[np.concatenate(places)] = np.concatenate(parts)
        return joined

    def in_time(steps: Sequence[Indices]) -> list[Indices]:
        return [np.where(each < 0, -1, each + first) for each, first in zip(steps, first_steps, strict=True)]

    matrices = [
        sparse.csr_array(
            (p.matrix.data, place[p.matrix.indices].astype(np.int32), p.matrix.indptr), (len(p.row_lower), width)
        )
        for p, place in zip(programs, places, strict=True)
    ]
    stacked = Program(
        cost=np.zeros(width),
        lower=by_column([p.lower for p in programs]),
        upper=by_column([p.upper for p in programs]),
        matrix=sparse.csr_array(sparse.vstack(matrices, format="csr")),
        row_lower=np.concatenate([p.row_lower for p in programs]),
        row_upper=np.concatenate([p.row_upper for p in programs]),
        constant=0.0,
        indicators=_joined([p.indicators for p in programs], places),
        slack=by_column([p.slack for p in programs]),
        column_step=by_column(in_time([p.column_step for p in programs])),
        row_step=np.concatenate(in_time([p.row_step for p in programs])),
    )
    return stacked, places


def _joined(parts: Sequence[Indicators], places: Sequence[Indices]) -> Indicators:
    firsts = np.cumsum([0, *(part.count for part in parts)])
    first_rules = np.cumsum([0, *(part.rule.max(initial=-1) + 1 for part in parts)])
    return Indicators(
        np.concatenate([part.indicator + first for part, first in zip(parts, firsts, strict=False)]),
        np.concatenate([place[part.column] for part, place in zip(parts, places, strict=True)]),
        np.hstack([part.lower for part in parts]),
        np.hstack([part.upper for part in parts]),
        np.concatenate([part.rule + first for part, first in zip(parts, first_rules, strict=False)]),
    )
