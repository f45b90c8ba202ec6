"""All cases in one program, with the charges for the sizes, the objective and the limits.

A mean is a weighted sum. The worst case is a column above each scenario's value. The CVaR is the least of
`level + mean(max(value - level, 0)) / tail` over all levels (Rockafellar and Uryasev, Optimization of conditional
value-at-risk, 2000), which takes a column for the level and one for each scenario's excess. Both are exact as an
objective and as an upper limit, since either presses these columns down.

The cases may be whole programs, or the masters of their Benders decompositions.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np
from scipy import sparse

from ...study.core.kpi_table import SHARE_KPIS
from ...study.core.values import Array
from ..compiler.builder import ProgramBuilder
from ..compiler.indicators import Indices, Mask
from ..compiler.program import Program
from ..model.operation import FEASIBILITY, Shortfall
from ..solver.highs import Deadline
from .first_stage import Charges, Need, Prices, charge_for_sizes
from .goal import STEERED, Aggregate, CaseGoals, CaseKpis
from .investment_cost import INVESTMENT_KPIS
from .problem import CaseProgram
from .stacking import Stack, stacked
from .steering_curves import Box


@dataclass(frozen=True)
class Task:
    """What may change from one solve of a program to the next."""

    prices: Prices
    gap: float
    deadline: Deadline
    box: Box = field(default_factory=dict)
    tightening: float = 0.0
    """The share by which all limits are tighter."""
    known_bound: float = -math.inf
    """What is proven already of all designs, and need not be proven again."""


class Proposal(NamedTuple):
    sizes: dict[str, float] | None
    value: float
    """In the KPI's units, as the bound is."""
    bound: float
    """Infinite where it is proven that the program has no solution."""
    is_feasible: bool = True
    """False where the sizes still miss a balance or a limit."""
    planned: CaseKpis | None = None
    """What the limited KPIs come to in each case."""


class SizingSolver(Protocol):
    """A way to solve an extensive form, again and again."""

    form: "ExtensiveForm"
    is_decomposed: bool

    def minimise(self, task: Task) -> Proposal: ...

    def improve(self, task: Task, enough: float) -> Proposal:
        """For a task that differs little from the last. No sizes come back unless their value is `enough`.

        The bound is none on the optimum. It lies above `enough` where the attempt was given up at little cost.
        """
        ...

    def extreme(self, task: Task, direction: Mapping[str, float], budget: float, tolerance: float) -> Proposal:
        """The least weighted sum of sizes among designs within the budget. The bound is one on that sum."""
        ...

    def least_shortfall(self, task: Task) -> list[Shortfall] | None:
        """What a solution misses that misses as little as it can. None unless it is proven that all miss something."""
        ...

    def insist_on(self, cases: Sequence[int]) -> bool:
        """Takes note that the last sizes failed in these cases. Returns whether solving again could now help."""
        ...


class Expression(NamedTuple):
    """A KPI as a linear function of the columns, with a row for each case."""

    factors: sparse.csr_array
    constants: Array
    width: int
    """The columns that come later have no part in it."""

    def at(self, solution: Array) -> Array:
        return self.factors @ solution[: self.width] + self.constants


@dataclass(frozen=True, eq=False, kw_only=True)
class SizingProgram:
    """An extensive form, made ready for one task."""

    form: "ExtensiveForm"
    program: Program
    charges: Charges
    expressions: Mapping[str, Expression]
    other_costs: Array
    """The part of the program's costs that is no KPI's: penalties, and estimated effects of curves."""
    limit_slack: Indices
    """For each of the goal's limits, the column by which it is passed."""

    @property
    def integer(self) -> Mask:
        integer = np.zeros(len(self.program.cost), bool)
        integer[self.charges.integers.columns] = True
        return integer

    def kpis(self, solution: Array) -> dict[str, Array]:
        return {kpi: expression.at(solution) for kpi, expression in self.expressions.items()}

    def value(self, solution: Array) -> float:
        """In the solver's units. It follows from the cases' values, whatever the columns of a risk measure hold."""
        return self.form.scale * self.form.goals.value(self.kpis(solution)) + float(self.other_costs @ solution)

    def proposal(self, solution: Array | None, bound: float, is_feasible: bool = True) -> Proposal:
        if solution is None:
            return Proposal(None, math.inf, bound)
        value = self.value(solution) / self.form.scale
        sizes = self.form.sizes(solution)
        for choice in self.charges.integers.choices:
            # An interior point leaves noise in a size that is not built, which must not be taken for its least size.
            if solution[choice.binaries[0]] > 0.5:
                sizes[self.form.names[choice.size_column]] = 0.0
        return Proposal(sizes, value, bound, is_feasible, self.kpis(solution))

    def without_slack(self) -> "SizingProgram":
        other_costs = np.where(self.program.slack, 0.0, self.other_costs)
        return replace(self, program=self.program.without_slack(), other_costs=other_costs)

    def with_costs(self, added: Array) -> "SizingProgram":
        program = replace(self.program, cost=self.program.cost + added)
        return replace(self, program=program, other_costs=self.other_costs + added)

    def with_row(self, factors: Array, most: float) -> "SizingProgram":
        """With `factors @ columns <= most`."""
        builder, columns = ProgramBuilder(self.program), np.flatnonzero(factors)
        typical = float(np.median(np.abs(factors[columns]))) if len(columns) else 1.0
        builder.add_entries(builder.rows(1, -math.inf, most / typical), columns, factors[columns] / typical)
        return replace(self, program=builder.program())

    def on_sizes(self, rates: Mapping[str, float]) -> Array:
        """Rates for each unit of some sizes, as factors on all columns."""
        factors = np.zeros(len(self.program.cost))
        factors[[self.form.names.index(name) for name in rates]] = list(rates.values())
        return self.form.unit * factors

    def passed_limits(self, solution: Array) -> list[Shortfall]:
        found = []
        for limit, slack in zip(self.form.goals.limits, solution[self.limit_slack], strict=True):
            if slack > FEASIBILITY:
                missed = self.form.unit * float(slack)
                message = f"No feasible design: the nearest one misses {limit.key} by {missed:.6g}. Loosen it."
                found.append(Shortfall(limit.aggregate.kpi, message, missed))
        return found


class ExtensiveForm:
    def __init__(self, goals: CaseGoals, cases: Sequence[CaseProgram], names: Sequence[str]) -> None:
        """`names` are the free sizes. Their columns come first."""
        self.goals, self.cases, self.names = goals, cases, list(names)
        self.unit = cases[0].unit
        """The power that the program counts as 1."""
        self._weight_of_all = float(goals.steered_weights.sum()) or 1.0
        self.scale = len(cases) * min(case.scale for case in cases) / self._weight_of_all
        """The solver's units for one of the objective. A case's costs are about what they are when it is alone."""

    @cached_property
    def stack(self) -> Stack:
        return stacked([case.without_kpi_rows() for case in self.cases], self.names)

    @property
    def rows(self) -> int:
        return sum(len(case.program.row_lower) for case in self.cases)

    @property
    def rows_per_case(self) -> int:
        return max(len(case.program.row_lower) for case in self.cases)

    @property
    def indicators_per_case(self) -> int:
        return max(case.program.indicators.count for case in self.cases)

    @property
    def ownership_weights(self) -> Array:
        """About what the objective gains with each of INVESTMENT_KPIS, by case. The effect of curves counts in full."""
        weights = self.goals.steered_weights[:, None] * np.array([case.ownership_weights for case in self.cases])
        weights[:, -1] = 1.0
        return weights

    def with_cases(self, cases: Sequence[CaseProgram]) -> "ExtensiveForm":
        return ExtensiveForm(self.goals, cases, self.names)

    def sizes(self, solution: Array) -> dict[str, float]:
        return {name: self.unit * float(solution[column]) for column, name in enumerate(self.names)}

    def program(self, task: Task) -> SizingProgram:
        builder = ProgramBuilder(self._narrowed(task))
        size_columns = {name: column for column, name in enumerate(self.names)}
        charges = charge_for_sizes(
            builder, task.prices, size_columns, self._needs(), self.unit, self.scale * self.ownership_weights
        )
        aggregates = [each.aggregate for each in (*self.goals.objective, *self.goals.limits)]
        kpis = dict.fromkeys([STEERED, *(aggregate.kpi for aggregate in aggregates)])
        expressions = {kpi: self._expression(kpi, charges, builder.width) for kpi in kpis}
        constant = 0.0
        for aggregate, weight in self.goals.objective:
            columns, factors, offset = self._add_measure(builder, aggregate, expressions[aggregate.kpi])
            builder.add_costs(columns, self.scale * weight * factors)
            constant += self.scale * weight * offset
        limit_slack = self._add_limits(builder, expressions, task.tightening)
        program = builder.program()
        other_costs = self._other_costs(len(program.cost), charges, limit_slack)
        slack = program.slack.copy()
        slack[limit_slack] = True
        return SizingProgram(
            form=self,
            program=replace(program, cost=program.cost + other_costs, constant=constant, slack=slack),
            charges=charges,
            expressions=expressions,
            other_costs=other_costs,
            limit_slack=limit_slack,
        )

    def _narrowed(self, task: Task) -> Program:
        """With the sizes in the task's box, and with the rows of the shares tightened."""
        program = self.stack.program
        lower, upper, row_lower = program.lower.copy(), program.upper.copy(), program.row_lower.copy()
        for name, (low, high) in task.box.items():
            column = self.names.index(name)
            lower[column] = max(lower[column], low / self.unit)
            upper[column] = min(upper[column], high / self.unit)
        for case, first_row in zip(self.cases, self.stack.first_rows, strict=True):
            for kpi in SHARE_KPIS:
                if (row := case.rows.get(f"limits.{kpi}")) is not None:
                    row_lower[first_row + row] += task.tightening * case.usual_energy / self.unit
        return replace(program, lower=lower, upper=upper, row_lower=row_lower)

    def _needs(self) -> list[Need]:
        return [
            Need(first_row + case.rows[key], plant, more)
            for case, first_row in zip(self.cases, self.stack.first_rows, strict=True)
            for key, (plant, more) in case.if_built.items()
        ]

    def _expression(self, kpi: str, charges: Charges, width: int) -> Expression:
        """What a case's operation adds to the KPI, and what owning the free sizes does."""
        rows, constants = [], []
        for number, (case, place) in enumerate(zip(self.cases, self.stack.places, strict=True)):
            operating, constant = case.expression(kpi)
            factors = np.zeros(width)
            factors[place] = operating
            if len(charges.columns) and kpi == STEERED:
                factors[charges.columns] += charges.rates[:, number, :-1] @ case.ownership_weights[:-1]
            elif len(charges.columns) and kpi in INVESTMENT_KPIS:
                factors[charges.columns] += charges.rates[:, number, INVESTMENT_KPIS.index(kpi)]
            rows.append(sparse.csr_array(factors[None]))
            constants.append(constant)
        return Expression(sparse.csr_array(sparse.vstack(rows, format="csr")), np.array(constants), width)

    def _add_measure(
        self, builder: ProgramBuilder, aggregate: Aggregate, expression: Expression
    ) -> tuple[Indices, Array, float]:
        """Returns the measure as columns, their factors and a constant."""
        by_scenario = sparse.csr_array(sparse.csr_array(aggregate.periods) @ expression.factors)
        constants, probabilities = aggregate.by_scenario(expression.constants), aggregate.probabilities
        uncertainty = self.goals.study.spec.uncertainty
        if aggregate.over == "mean" or uncertainty is None:
            factors = probabilities @ by_scenario
            return np.flatnonzero(factors), factors[factors != 0], float(probabilities @ constants)
        row_unit = self.cases[0].value_unit / self.scale if aggregate.kpi == STEERED else self.unit
        level = builder.columns(1, -math.inf, math.inf)
        excess = builder.columns(len(constants), 0.0, math.inf if aggregate.over == "cvar" else 0.0)
        rows, entries = builder.rows(len(constants), -math.inf, -constants / row_unit), by_scenario.tocoo()
        builder.add_entries(rows[entries.row], entries.col, np.asarray(entries.data, float) / row_unit)
        builder.add_entries(rows, level, -1.0)
        builder.add_entries(rows, excess, -1.0)
        return np.append(level, excess), row_unit * np.append(1.0, probabilities / uncertainty.tail), 0.0

    def _add_limits(self, builder: ProgramBuilder, expressions: Mapping[str, Expression], tightening: float) -> Indices:
        """Returns their slack."""
        slack = builder.columns(len(self.goals.limits), 0.0, math.inf)
        for limit, own_slack in zip(self.goals.limits, slack[:, None], strict=True):
            columns, factors, constant = self._add_measure(builder, limit.aggregate, expressions[limit.aggregate.kpi])
            most = limit.most - tightening * limit.size
            row = builder.rows(1, -math.inf, (most - constant) / self.unit)
            builder.add_entries(row, columns, factors / self.unit)
            builder.add_entries(row, own_slack, -1.0)
        return slack

    def _other_costs(self, width: int, charges: Charges, limit_slack: Indices) -> Array:
        """No true design has any slack, so its penalty leaves the bound as it is."""
        costs = np.zeros(width)
        for number, (case, place) in enumerate(zip(self.cases, self.stack.places, strict=True)):
            is_penalty = case.program.slack | self.goals.is_weightless[number]
            costs[place] += np.where(is_penalty, case.program.cost, 0.0) * self.penalty_factor(number)
        costs[limit_slack] = max(case.limit_penalty * self.penalty_factor(n) for n, case in enumerate(self.cases))
        if len(charges.columns):
            costs[charges.columns] += self.scale * charges.rates[:, 0, -1]
        return costs

    def penalty_factor(self, case: int) -> float:
        """What a unit of a case's own objective counts for here, if all cases weigh alike."""
        return self.scale * self._weight_of_all / (len(self.cases) * self.cases[case].scale)
