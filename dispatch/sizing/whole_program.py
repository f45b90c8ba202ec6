"""Solves an extensive form as one MILP."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from ...study import InputError
from ..compiler.indicators import Mask
from ..compiler.program import Program
from ..decomposition.aggregation import only_slack
from ..model.operation import Shortfall
from ..solver.highs import Incumbent, branch_and_bound
from ..solver.integer import solve_milp
from .extensive_form import ExtensiveForm, Proposal, SizingProgram, Task

# A binary that is off by HiGHS's usual 1e-6 would buy a millionth of a size's range without its fixed cost.
_INTEGRALITY: dict[str, Any] = {"mip_feasibility_tolerance": 1e-8}
_LARGEST_FACTOR = 1e6  # on a flow, in the row of a risk measure. The dearest ordinary one has about 100
_UNUSED = 1e-9
_SHORTFALL_GAP = 0.01  # a shortfall goes into a message, and only its sign is a proof


class WholeProgram:
    """A `SizingSolver`. With `indicators` it keeps the on/off decisions of the operation, and else relaxes them."""

    is_decomposed = False

    def __init__(self, form: ExtensiveForm, indicators: bool = False, **options: Any) -> None:
        """`options` are those of HiGHS."""
        self.form, self._indicators, self._options = form, indicators, _INTEGRALITY | options

    def minimise(self, task: Task) -> Proposal:
        sizing = self.form.program(task).without_slack()
        means = self.form.goals.on_average()
        if means and (capped := self._with_capped_prices(sizing, task)):
            return capped
        try:
            found = self._solve(sizing.program, sizing.integer, task)
        except InputError:  # no bound, which the mean has to confirm
            if means is None:
                raise
            found = Incumbent(None, -math.inf)
        if found.solution is None and means and not task.deadline.passed:
            return self._by_the_mean(ExtensiveForm(means, self.form.cases, self.form.names), task)
        return sizing.proposal(found.solution, found.bound / self.form.scale)

    def _with_capped_prices(self, sizing: SizingProgram, task: Task) -> Proposal | None:
        """The optimum, if it pays no price that is far above the others. In a row, such a price misleads HiGHS.

        A lower factor on a flow relaxes a row that has only an upper side. So an optimum that leaves those flows at
        zero is the true one.
        """
        program, first_row = sizing.program, len(self.form.stack.program.row_lower)
        entries, matrix = program.matrix.tocoo(), program.matrix.copy()
        is_flow = (program.column_step >= 0) & (program.lower >= 0)
        is_upper_limit = (entries.row >= first_row) & (program.row_lower[entries.row] == -math.inf)
        is_outlier = is_upper_limit & is_flow[entries.col] & (matrix.data > _LARGEST_FACTOR)
        if not is_outlier.any():
            return None
        matrix.data[is_outlier] = _LARGEST_FACTOR
        try:
            found = self._solve(replace(program, matrix=matrix), sizing.integer, task)
        except InputError:  # without its true price, a flow may earn without limit
            return None
        if found.solution is None or found.solution[entries.col[is_outlier]].max() > _UNUSED:
            return None
        solution = found.solution.copy()
        solution[entries.col[is_outlier]] = 0.0
        return sizing.proposal(solution, found.bound / self.form.scale)

    def _by_the_mean(self, form: ExtensiveForm, task: Task) -> Proposal:
        """A risk measure puts the costs into rows, where prices far apart can make HiGHS fail, or misjudge them.

        The mean needs no such rows, has the same solutions, and lies under any risk measure.
        """
        found = WholeProgram(form, self._indicators, **self._options).minimise(task)
        return found if found.planned is None else found._replace(value=self.form.goals.value(found.planned))

    def improve(self, task: Task, enough: float) -> Proposal:
        found = self.minimise(task)
        return found if found.value <= enough else Proposal(None, math.inf, found.bound)

    def extreme(self, task: Task, direction: Mapping[str, float], budget: float, tolerance: float) -> Proposal:
        sizing = self.form.program(task).without_slack()
        limited = sizing.with_row(sizing.program.cost, budget * self.form.scale - sizing.program.constant)
        program = replace(limited.program, cost=sizing.on_sizes(direction), constant=0.0)
        found = self._solve(program, sizing.integer, task)
        return sizing.proposal(found.solution, found.bound)

    def least_shortfall(self, task: Task) -> list[Shortfall] | None:
        sizing = self.form.program(task)
        found = self._solve(only_slack(sizing.program), sizing.integer, replace(task, gap=_SHORTFALL_GAP))
        if found.solution is None or found.bound <= 0 or not sizing.program.uses_slack(found.solution):
            return None
        shortfalls = sizing.passed_limits(found.solution)
        for case, place in zip(self.form.cases, self.form.stack.places, strict=True):
            shortfalls += case.shortfalls(found.solution[place])
        return shortfalls

    def insist_on(self, cases: Sequence[int]) -> bool:
        return False  # every case keeps all its rows already

    def _solve(self, program: Program, integer: Mask, task: Task) -> Incumbent:
        if self._indicators:
            return solve_milp(program, task.deadline, integers=integer, mip_rel_gap=task.gap, **self._options)
        return branch_and_bound(program, integer, task.deadline, mip_rel_gap=task.gap, **self._options)
