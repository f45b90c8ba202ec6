"""One design, built and solved the ordinary oemof.solph way: the cross-check of the compiled path."""

import math
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
import pyomo.environ as pyomo
from pyomo.core.expr import identify_variables

from ..study.core.values import Array, Numbers
from .compiler.scaling import COUNTS, Scaling, power_unit
from .dispatcher import Dispatcher
from .model.added_constraints import build_model
from .model.objective import Objective, objective_of
from .model.operation import DEFAULT_GAP, Operation, SolverError, Steering
from .model.parameters import Design
from .model.solph_system import SolphModel
from .model.solution import operation_of, relative_gap, with_wide_bounds
from .model.variables import Quantity
from .solver.highs import Deadline

_SHORT_HORIZON = 200  # steps
_WHOLE = 1e-12  # a binary's distance from 0 or 1 that no big-M makes visible


class _Numbers:
    def __init__(self, design: Design) -> None:
        self._design = design

    def capacity(self, plant: str) -> float:
        return self._design.capacity(plant)

    def read(self, of_design: Callable[[Design], Numbers]) -> Numbers:
        figure = of_design(self._design)
        return figure if np.ndim(figure) else float(figure)


def model_of(design: Design) -> SolphModel:
    """Every rule of the design, in numbers and in the study's units, without an objective."""
    not_built = {name for name in design.sizes if design.capacity(name) == 0}
    return build_model(design.study, _Numbers(design), design.steps, not_built)


def operate_by_reference(
    design: Design, steering: Steering, gap: float = DEFAULT_GAP, time_limit: float | None = None, solver: str = "highs"
) -> Operation:
    """`solver` is highs or cbc. The first solve proves the gap, and a second one breaks ties."""
    deadline = Deadline(time_limit)
    return with_wide_bounds(lambda each: _operate(each, steering, gap, deadline, solver), design)


def _operate(design: Design, steering: Steering, gap: float, deadline: Deadline, solver: str) -> Operation:
    objective, model = objective_of(design, steering), ReferenceModel(design, solver)
    if not model.has_decisions or (bounds := model.minimise(objective, gap, deadline)) is None:
        # The compiled path says what is missing. It also covers a system with nothing left to decide.
        operation = Dispatcher(design.study).operate_design(design, steering, gap, None)
        if operation.design.bound_widening > design.bound_widening:
            return _operate(operation.design, steering, gap, deadline, solver)
        if model.has_decisions:
            remedy = "Raise the time limit." if deadline.passed else "The usual path finds one."
            raise SolverError(f"{solver} found no operation on the reference path. {remedy}")
        return operation
    model.close_leaks(objective, deadline)
    value, bound, values = model.value_of(objective), bounds[1], model.values()
    is_short = design.steps <= _SHORT_HORIZON
    if is_short and value > bounds[0] and relative_gap(value, bound) > gap:  # the bound lived on a leak too
        bound = max(bound, (model.minimise(objective, gap, deadline, presolve=False) or bounds)[1])
    if gap > 0 and not is_short:
        model.fix_binaries()
    # HiGHS seldom errs on one model both with and without its presolve, so the second solve checks the first.
    if not deadline.passed and model.minimise(objective.with_tie_breaks(), gap, deadline, presolve=not is_short):
        model.close_leaks(objective.with_tie_breaks(), deadline)
        tied = model.value_of(objective)
        if relative_gap(tied, value) == 0:
            values, value = model.values(), tied
    return operation_of(design, steering, values, relative_gap(value, bound))


class ReferenceModel:
    """Values and bounds are in the solver's units, as on the compiled path."""

    def __init__(self, design: Design, solver: str) -> None:
        built = model_of(design)
        self.pyomo, self.variables = built.pyomo, built.variables
        self._solver, self._unit = solver, power_unit(design)
        self._scaling = Scaling(self._unit, frozenset(q for q in self.variables if q.kind in COUNTS))
        if self._unit != 1:
            self._rescale()

    def _rescale(self) -> None:
        """As `compiler.scaling.rescale` does it for a stencil."""
        counts = {id(variable) for quantity in self._scaling.counts for variable in self.variables.get(quantity, ())}
        factors = self.pyomo.scaling_factor = pyomo.Suffix(direction=pyomo.Suffix.LOCAL)
        for variable in self.pyomo.component_data_objects(pyomo.Var):
            if id(variable) not in counts:
                factors[variable] = 1 / self._unit
        for row in self.pyomo.component_data_objects(pyomo.Constraint):
            if any(id(variable) not in counts for variable in identify_variables(row.body)):
                factors[row] = 1 / self._unit
        transformation: Any = pyomo.TransformationFactory("core.scale_model")
        transformation.apply_to(self.pyomo, rename=False)

    @property
    def has_decisions(self) -> bool:
        return any(not variable.fixed for each in self.variables.values() for variable in each)

    def values(self) -> dict[Quantity, Array]:
        return {q: self._scaling.of(q) * np.array([v.value or 0.0 for v in each]) for q, each in self.variables.items()}

    def value_of(self, objective: Objective) -> float:
        values = self.values()
        paid = (float(np.sum(rate * values[q])) for q, rate in objective.rates.items() if q in values)
        return (objective.constant + sum(paid)) / self._unit

    def _has_free_binaries(self) -> bool:
        return any(v.is_binary() and not v.fixed for each in self.variables.values() for v in each)

    def fix_binaries(self) -> None:
        for variable in self.pyomo.component_data_objects(pyomo.Var):
            if variable.is_binary():
                variable.fix(round(variable.value or 0.0))

    def close_leaks(self, objective: Objective, deadline: Deadline) -> None:
        """A binary that is only nearly whole lets a flow through its big-M. Then the LP is solved with all rounded."""
        variables = list(self.pyomo.component_data_objects(pyomo.Var))
        free = [variable for variable in variables if variable.is_binary() and not variable.fixed]
        if deadline.passed or all(abs((state := each.value or 0.0) - round(state)) <= _WHOLE for each in free):
            return
        before = [variable.value for variable in variables]
        self.fix_binaries()
        if self.minimise(objective, 0.0, deadline) is None:
            for variable, value in zip(variables, before, strict=True):
                variable.set_value(value, skip_validation=True)
        for variable in free:
            variable.unfix()

    def minimise(
        self, objective: Objective, gap: float, deadline: Deadline, presolve: bool = True
    ) -> tuple[float, float] | None:
        """The value and its bound, or None without a solution."""
        costs = (
            rate * self._scaling.of(quantity) / self._unit * variable
            for quantity, variables in self.variables.items()
            if quantity in objective.rates
            for rate, variable in zip(
                np.broadcast_to(objective.rates[quantity], len(variables)).tolist(), variables, strict=True
            )
        )
        self.pyomo.objective.set_value(objective.constant / self._unit + pyomo.quicksum(costs))
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "The solver did not return an optimal solution")
            reached, bound = (
                self._by_highs(gap, deadline, presolve) if self._solver == "highs" else self._by_cbc(gap, deadline)
            )
        if reached is None:
            return None
        value = self.value_of(objective)
        return value, -math.inf if bound is None else bound

    def _by_highs(self, gap: float, deadline: Deadline, presolve: bool) -> tuple[float | None, float | None]:
        """0 threads takes the pool that the process has. HiGHS refuses any other number once there is one."""
        options = {"mip_rel_gap": gap, "time_limit": deadline.left, "threads": 0, "parallel": "off"}
        if not presolve:
            options["presolve"] = "off"
        self.pyomo.solve(solver="highs", allow_nonoptimal=True, cmdline_options=options)
        found = self.pyomo.solver_results
        if found["termination_condition"] != "optimal" and not self._has_free_binaries():
            return None, None  # the point at which the dual simplex stops is no operation
        return found["best_feasible_objective"], found["best_objective_bound"]

    def _by_cbc(self, gap: float, deadline: Deadline) -> tuple[float | None, float | None]:
        options = {"threads": 1, "ratioGap": gap} | ({} if deadline.left == math.inf else {"sec": deadline.left})
        self.pyomo.solve(solver="cbc", allow_nonoptimal=True, cmdline_options=options)
        found = self.pyomo.solver_results
        if str(found.solver.termination_condition) == "intermediateNonInteger":
            return None, None  # CBC hands back the relaxation
        return pyomo.value(self.pyomo.objective, exception=False), found.problem.lower_bound
