"""A stencil laid out over all steps, as a sparse linear program with indicators."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from ...study.core.values import Array, Numbers
from ..model.objective import Objective
from ..model.operation import FEASIBILITY
from ..model.variables import Quantity
from .indicators import IndicatorBound, Indicators, Indices, Mask
from .presolve import postsolve
from .scaling import Scaling
from .stencil import Stencil


@dataclass(frozen=True)
class PrimalDual:
    """A solution with its row duals, or a guess at them."""

    solution: Array
    duals: Array


@dataclass(frozen=True, kw_only=True)
class Program:
    """Minimise cost @ x + constant, with row_lower <= matrix @ x <= row_upper, lower <= x <= upper and indicators."""

    cost: Array
    lower: Array
    upper: Array
    matrix: sparse.csr_array
    row_lower: Array
    row_upper: Array
    constant: float
    indicators: Indicators
    slack: Mask
    column_step: Indices
    """-1 for a column of the whole year."""
    row_step: Indices

    @property
    def steps(self) -> int:
        return int(self.column_step.max(initial=0)) + 1

    def value(self, solution: Array) -> float:
        return float(self.cost @ solution) + self.constant

    def uses_slack(self, solution: Array) -> bool:
        return bool(solution[self.slack].max(initial=0.0) > FEASIBILITY)

    def without_slack(self) -> "Program":
        """Its penalty goes too, which would only blur the duals."""
        return replace(self, cost=np.where(self.slack, 0.0, self.cost), upper=np.where(self.slack, 0.0, self.upper))

    def with_yearly_slack(self, solution: Array) -> Array:
        """With what the yearly rows miss entered in their slack."""
        solution, activity = solution.copy(), self.matrix @ solution
        missed = np.clip(activity, self.row_lower, self.row_upper) - activity
        columns = np.flatnonzero(self.slack & (self.column_step < 0))
        solution[columns] += np.maximum(missed @ self.matrix[:, columns], 0.0)
        return solution

    def part(self, columns: Indices, rows: Indices, others: Array | None = None) -> "Program":
        """Some columns and rows, with all other columns held at `others`, or at zero."""
        matrix, shift = self.matrix[rows], 0.0
        if others is not None:
            others = others.copy()
            others[columns] = 0.0
            shift = matrix @ others
        position = np.full(len(self.cost), -1)
        position[columns] = np.arange(len(columns))
        return Program(
            cost=self.cost[columns],
            lower=self.lower[columns],
            upper=self.upper[columns],
            matrix=matrix[:, columns],
            row_lower=self.row_lower[rows] - shift,
            row_upper=self.row_upper[rows] - shift,
            constant=0.0,
            indicators=self.indicators.among(position),
            slack=self.slack[columns],
            column_step=self.column_step[columns],
            row_step=self.row_step[rows],
        )


class Layout:
    """Columns and rows stand step by step, and those of the whole year last."""

    def __init__(
        self,
        stencil: Stencil,
        indicator_bounds: Sequence[IndicatorBound],
        cycle: int | None = None,
        scaling: Scaling | None = None,
    ) -> None:
        """Looking back wraps within each `cycle` of steps: by default the whole horizon."""
        self.stencil, self.indicator_bounds, self.steps = stencil, indicator_bounds, stencil.steps
        self._cycle, self._scaling = cycle or stencil.steps, scaling or Scaling()
        self.per_step = {q: n for n, q in enumerate(q for q in stencil.columns if q.per_step)}
        self.yearly = {q: n for n, q in enumerate(q for q in stencil.columns if not q.per_step)}
        self.step_rows = {key: n for n, key in enumerate(key for key, row in stencil.rows.items() if not row.yearly)}
        self.yearly_rows = [key for key, row in stencil.rows.items() if row.yearly]

    def columns_of(self, quantity: Quantity, lag: int = 0) -> Indices:
        width = len(self.per_step)
        if not quantity.per_step:
            return np.array([self.steps * width + self.yearly[quantity]])
        steps = np.arange(self.steps)
        if lag:
            steps = steps - steps % self._cycle + (steps - lag) % self._cycle
        return steps * width + self.per_step[quantity]

    def rows_of(self, key: str) -> Indices:
        height = len(self.step_rows)
        if key in self.step_rows:
            return np.arange(self.steps) * height + self.step_rows[key]
        return np.array([self.steps * height + self.yearly_rows.index(key)])

    def program(self) -> Program:
        stencil = self.stencil
        columns = [stencil.columns[q] for q in self.per_step], [stencil.columns[q] for q in self.yearly]
        rows = [stencil.rows[key] for key in self.step_rows], [stencil.rows[key] for key in self.yearly_rows]
        cost, lower, upper = (self._field(columns, name) for name in ("cost", "lower", "upper"))
        row_lower, row_upper = (self._field(rows, name) for name in ("lower", "upper"))
        slack = np.concatenate(
            [np.tile([q.is_slack for q in self.per_step], self.steps), [q.is_slack for q in self.yearly]]
        ).astype(bool)
        column_step, row_step = (
            np.concatenate([np.repeat(np.arange(self.steps), len(each)), np.full(len(once), -1)])
            for each, once in (columns, rows)
        )
        matrix = self._matrix(len(row_step), len(cost))
        return Program(
            cost=cost,
            lower=lower,
            upper=upper,
            matrix=matrix,
            row_lower=row_lower,
            row_upper=row_upper,
            constant=stencil.constant,
            indicators=self._indicators(),
            slack=slack,
            column_step=column_step,
            row_step=row_step,
        )

    def values(self, program: Program, solution: Array) -> dict[Quantity, Array]:
        """A solution by quantity, with what the presolve took out."""
        values = {quantity: solution[self.columns_of(quantity)] for quantity in self.stencil.columns}
        off, on = program.indicators.distances(solution)
        for rule, binary in enumerate(dict.fromkeys(bound.binary for bound in self.indicator_bounds)):
            steps = slice(rule * self.steps, (rule + 1) * self.steps)
            values.setdefault(binary, (on[steps] < off[steps]).astype(float))
        postsolve(self.stencil, values)
        # Within its tolerance, the solver may buy what a limit of zero forbids.
        values = {quantity: np.where(np.abs(each) <= FEASIBILITY, 0.0, each) for quantity, each in values.items()}
        if self._scaling.unit != 1:
            values = {quantity: amounts * self._scaling.of(quantity) for quantity, amounts in values.items()}
        return values

    def unit_of(self, quantity: Quantity) -> float:
        """What the solver counts as 1 of it."""
        return self._scaling.of(quantity)

    def repriced(self, program: Program, objective: Objective) -> Program:
        """The program with another objective, carried through what the presolve took out. Slack keeps its penalty."""
        scaling = self._scaling
        rates = {quantity: rate * (scaling.of(quantity) / scaling.unit) for quantity, rate in objective.rates.items()}
        cost, constant = np.where(program.slack, program.cost, 0.0), objective.constant / scaling.unit
        for quantity, offset, terms in self.stencil.eliminated:
            if (rate := rates.pop(quantity, None)) is not None:
                constant += float(np.broadcast_to(rate * offset, self.steps if quantity.per_step else 1).sum())
                for term, factor in terms.items():
                    passed = np.roll(rate * factor, -term.lag) if term.lag else rate * factor
                    rates[term.quantity] = rates.get(term.quantity, 0.0) + passed
        for quantity, rate in rates.items():
            if quantity in self.stencil.columns:
                cost[self.columns_of(quantity)] += rate
        return replace(program, cost=cost, constant=constant)

    def _table(self, numbers: Iterable[Numbers], count: int) -> Array:
        table = np.empty((count, self.steps))
        for position, each in enumerate(numbers):
            table[position] = each
        return table

    def _field(self, groups: tuple[Sequence[object], Sequence[object]], name: str) -> Array:
        each, once = groups
        table = self._table((getattr(item, name) for item in each), len(each))
        return np.concatenate([table.T.ravel(), [float(getattr(item, name)) for item in once]])

    def _matrix(self, height: int, width: int) -> sparse.csr_array:
        terms = [entry for key in self.step_rows for entry in self.stencil.rows[key].terms.items()]
        index = np.empty((len(terms), self.steps), np.int32)
        for position, (term, _) in enumerate(terms):
            index[position] = self.columns_of(*term)
        indices: list[np.ndarray] = [index.T.ravel()]
        data = [self._table((factor for _, factor in terms), len(terms)).T.ravel()]
        lengths = np.tile([len(self.stencil.rows[key].terms) for key in self.step_rows], self.steps).tolist()
        for key in self.yearly_rows:
            lengths.append(0)
            for term, factor in self.stencil.rows[key].terms.items():
                indices.append(self.columns_of(*term))
                data.append(np.broadcast_to(factor, len(indices[-1])))
                lengths[-1] += len(indices[-1])
        starts = np.concatenate([[0], np.cumsum(lengths)]).astype(np.int32)
        matrix = sparse.csr_array(
            (np.concatenate(data), np.concatenate(indices).astype(np.int32), starts), (height, width)
        )
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
        return matrix

    def _indicators(self) -> Indicators:
        indicator_bounds, steps = self.indicator_bounds, np.arange(self.steps)
        rules = {binary: n for n, binary in enumerate(dict.fromkeys(bound.binary for bound in indicator_bounds))}
        indicator = np.array([rules[bound.binary] * self.steps + steps for bound in indicator_bounds], np.intp).ravel()
        column = np.array([self.columns_of(bound.column) for bound in indicator_bounds], np.intp).ravel()
        lower, upper = (
            np.stack(
                [
                    self._table(
                        (getattr(bound, end)[side] for bound in indicator_bounds), len(indicator_bounds)
                    ).ravel()
                    for side in (0, 1)
                ]
            )
            for end in ("lower", "upper")
        )
        return Indicators(indicator, column, lower, upper, np.repeat(np.arange(len(rules)), self.steps))
