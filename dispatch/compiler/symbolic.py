"""Compiles the solph model once, so that any design's stencil follows from arithmetic on arrays.

Building a year in pyomo takes seconds, and every step has the same rows. So the model is built on a few steps,
enough for the last to look back as far as any rule does, with a symbol (a mutable pyomo parameter) for each number that
depends on the design or the step. The last step's bounds and coefficients are then expressions in these symbols, and
each becomes a plain function. Called with a design's numbers and series, the functions give that step's row for all
steps at once. This is partial evaluation, as CVXPY applies it to parametrised programs.

That is right only if the steps differ through symbols alone. `uniformity` checks it, and refuses any other model.
"""

import math
import operator
from collections.abc import Callable, Mapping
from functools import reduce
from typing import Any

import numpy as np
import pyomo.environ as pyomo
from pyomo.core.expr import numeric_expr
from pyomo.repn import generate_standard_repn

from ...study import Study
from ...study.core.values import Numbers
from ..model.added_constraints import build_model, steps_looked_back
from ..model.parameters import Design
from ..model.solph_system import SolphModel
from ..model.variables import Quantity
from .stencil import Column, Lagged, Row, Stencil
from .uniformity import require_uniform_steps

Formula = Callable[[list[Any]], Any]
"""A number of the model, from the values of the symbols."""

_OPERATIONS = (
    (numeric_expr.SumExpression, operator.add),
    (numeric_expr.ProductExpression, operator.mul),
    (numeric_expr.DivisionExpression, operator.truediv),
    (numeric_expr.PowExpression, operator.pow),
)


class _Symbols:
    """A symbol in a step's row stands for the parameter's value in that step."""

    def __init__(self) -> None:
        self._parameters: Any = pyomo.Param(pyomo.NonNegativeIntegers, mutable=True, default=0.5, within=pyomo.Reals)
        self._parameters.construct()
        self.readers: list[Callable[[Design], Numbers]] = []
        self.capacities: dict[str, Any] = {}

    def read(self, of_design: Callable[[Design], Numbers]) -> Any:
        self.readers.append(of_design)
        return self._parameters[len(self.readers) - 1]

    def capacity(self, plant: str) -> Any:
        if plant not in self.capacities:
            self.capacities[plant] = self.read(lambda design: design.capacity(plant))
        return self.capacities[plant]

    def set_distinct_values(self) -> None:
        """Between 0 and 1, and unrelated to each other, so that different expressions have different values."""
        for number, value in enumerate(np.random.default_rng(0).uniform(0.1, 0.9, len(self.readers))):
            self._parameters[number] = float(value)


class CompiledModel:
    """No pyomo object is touched after construction."""

    def __init__(self, study: Study) -> None:
        symbols = _Symbols()
        # One step more than the rules need tells a row that looks ahead from one that looks far back.
        model = build_model(study, symbols, steps_looked_back(study) + 2)
        self._readers = symbols.readers
        self._capacities = {plant: symbol.index() for plant, symbol in symbols.capacities.items()}
        _fixed_flows_to_bounds(model)
        self._columns: dict[Quantity, tuple[Formula, Formula, bool]] = {}
        self._rows: dict[str, tuple[dict[Lagged, Formula], Formula, Formula, Formula, bool]] = {}
        places = self._read_columns(model)
        self._read_rows(model, places)
        symbols.set_distinct_values()
        require_uniform_steps(model, places)

    def stencil(self, design: Design, capacities: Mapping[str, Any] | None = None) -> Stencil:
        """`capacities` stand in for the design's own, and may be anything that adds and multiplies."""
        numbers = [read(design) for read in self._readers]
        for plant, capacity in (capacities or {}).items():
            if plant in self._capacities:
                numbers[self._capacities[plant]] = capacity
        columns = {
            quantity: Column(lower(numbers), upper(numbers), 0.0, binary)
            for quantity, (lower, upper, binary) in self._columns.items()
        }
        rows = {}
        for key, (terms, constant, lower, upper, yearly) in self._rows.items():
            shift, factors = constant(numbers), {term: factor(numbers) for term, factor in terms.items()}
            rows[key] = Row(factors, lower(numbers) - shift, upper(numbers) - shift, yearly)
        return Stencil(design.steps, columns, rows)

    def _read_columns(self, model: SolphModel) -> dict[int, Lagged]:
        """Takes the last step's variables as columns, and returns where every variable stands relative to them."""
        variables = dict(model.variables)
        known = {id(v) for each in (*variables.values(), model.contents_before.values()) for v in each}
        for variable in _in_order(model.pyomo, pyomo.Var):
            if id(variable) not in known:
                variables.setdefault(Quantity("helper", model.name_of(variable)), []).append(variable)
        places = {id(v): Lagged(content, model.steps) for content, v in model.contents_before.items()}
        for quantity, each in variables.items():
            places |= {id(variable): Lagged(quantity, lag) for lag, variable in enumerate(reversed(each))}
            last = each[-1]
            self._columns[quantity] = _formula(last.lower, -math.inf), _formula(last.upper, math.inf), last.is_binary()
        return places

    def _read_rows(self, model: SolphModel, places: dict[int, Lagged]) -> None:
        for constraint in _in_order(model.pyomo, pyomo.Constraint):
            family, index = constraint.parent_component(), constraint.index()
            yearly = not family.is_indexed()
            # Leaves out earlier steps, and solph's row that closes a storage's cycle: laying out the steps does that.
            if not yearly and (index[-1] if isinstance(index, tuple) else index) != model.steps - 1:
                continue
            lower, body, upper = constraint.to_bounded_expression()
            linear: Any = generate_standard_repn(body, compute_values=False, quadratic=False)
            terms = {places[id(v)]: _formula(c) for v, c in zip(linear.linear_vars, linear.linear_coefs, strict=True)}
            if family.name == "BusBlock.balance":
                terms = {term: terms[term] for term in sorted(terms, key=_place_in_balance)}
            if yearly:
                terms = {term: factor for term, factor in terms.items() if term.lag == 0}
            sides = _formula(lower, -math.inf), _formula(upper, math.inf)
            self._rows[model.name_of(constraint)] = terms, _formula(linear.constant), *sides, yearly


def _place_in_balance(term: Lagged) -> tuple[bool, str]:
    """Supplies first, and then by name. solph's order differs between processes, and so would the sums' last digits."""
    return term.quantity.kind != "out", str(term.quantity)


def _in_order(model: Any, kind: Any) -> list[Any]:
    """solph goes through its nodes as sets. That order differs between processes, and would change the pivots."""

    def name(part: Any) -> tuple[str, list[str]]:
        index = part.index()
        return part.parent_component().name, list(map(str, index[:-1])) if isinstance(index, tuple) else []

    return sorted(model.component_data_objects(kind), key=name)


def _fixed_flows_to_bounds(model: SolphModel) -> None:
    """solph fixes a flow at its parameter's present value, which loses the symbol."""
    for (source, target, t), variable in model.pyomo.flow.items():
        if variable.fixed:
            flow = model.pyomo.flows[source, target]
            variable.unfix()
            variable.lower = variable.upper = flow.fix[t] * flow.nominal_capacity


def _formula(expression: Any, absent: float = 0.0) -> Formula:
    if expression is None or isinstance(expression, int | float) or expression.is_constant():
        number = absent if expression is None else float(expression)
        return lambda _: number
    if expression.is_parameter_type():
        return operator.itemgetter(expression.index())
    first, *rest = map(_formula, expression.args)
    if isinstance(expression, numeric_expr.NegationExpression):
        return lambda numbers: -first(numbers)
    operation = next(operation for kind, operation in _OPERATIONS if isinstance(expression, kind))
    return lambda numbers: reduce(operation, (part(numbers) for part in rest), first(numbers))
