"""The one statement of the model: the components' solph nodes, and the rules that solph does not hold.

Whatever looks back in time wraps from the first step to the last. On a horizon that is not cyclic, it has a factor
there that is 0, and the initial state takes its place. So every step has the same rows, as the compiler needs.
"""

from collections.abc import Collection
from typing import Any

from ...study import Study
from ...study.core.components import Converter
from ...study.core.constraints import Constraint
from ...study.core.inspection import sized_variables
from .components.registry import component_models
from .flow_bounds import flow_limits
from .parameters import at
from .solph_system import Parameters, SolphModel
from .variables import Exclusion, Quantity, exclusions, quantity_of


def build_model(study: Study, parameters: Parameters, steps: int, without: Collection[str] = ()) -> SolphModel:
    """The whole model on `steps` steps, but for its objective and the components named in `without`."""
    model = SolphModel(study, parameters, steps)
    for component in component_models(study.spec):
        if component.name not in without:
            component.add_nodes(model)
            model.built.add(component.name)
    model.build()
    add_constraints(model)
    return model


def steps_looked_back(study: Study) -> int:
    converters = [part for part in study.spec.components.values() if isinstance(part, Converter)]
    return max([1, *(study.spec.time.steps_in(max(part.min_up_time, part.min_down_time)) for part in converters)])


def add_constraints(model: SolphModel) -> None:
    spec = model.study.spec
    sized = sized_variables(spec)
    for name, variable in spec.variables.items():
        if name in sized:
            low = model.read(lambda design, name=name: design.variable_bounds(name)[0])
            high = model.read(lambda design, name=name: design.variable_bounds(name)[1])
        else:
            low, high = (None if side is None else model.value(side) for side in (variable.min, variable.max))
        model.add_variable(Quantity("variable", name), low, high)
    for component in component_models(spec):
        if component.name in model.built:
            component.add_constraints(model)
    for exclusion in exclusions(spec):
        _add_either_or(model, exclusion)
    for name, rule in spec.constraints.items():
        if rule.per != "design":
            _add_own_constraint(model, f"constraints.{name}", rule)


def _add_either_or(model: SolphModel, rule: Exclusion) -> None:
    """With a binary z: flow[t] <= M[t] * z[t] on one side, and flow[t] <= M[t] * (1 - z[t]) on the other."""
    either, other = ([q for q in side if q in model.variables] for side in (rule.either, rule.other))
    if not (either and other):
        return
    first = model.add_variable(Quantity("direction", rule.name), binary=True)
    for side, allowed in ((either, first), (other, [1 - chosen for chosen in first])):
        for quantity in dict.fromkeys(side):
            flow = model.variables[quantity]
            limit = model.read(lambda design, quantity=quantity: flow_limits(design).big_m(quantity))
            model.add_rows(
                f"{rule.name}.one_way[{','.join(filter(None, quantity))}]",
                lambda t, flow=flow, limit=limit, allowed=allowed: flow[t] <= at(limit, t) * allowed[t],
            )


def _add_own_constraint(model: SolphModel, key: str, rule: Constraint) -> None:
    """min <= sum of factor * term <= max, in each step or over a year."""
    terms, sizes = [], []
    for term in rule.terms:
        quantity = quantity_of(term, model.study.spec)
        factor = term.factor if isinstance(term.factor, float) else model.read(lambda d, term=term: d.factor(term))
        if quantity.kind == "start" and rule.per == "year":
            factor = factor / model.study.spec.time.step_hours  # a start does not last
        if quantity.kind == "size":
            sizes.append(factor * model.capacity(quantity.name))
        elif quantity in model.variables:
            terms.append((factor, model.variables[quantity]))
    low, high = (None if side is None else model.value(side) for side in (rule.min, rule.max))
    # pyomo refuses a row without a variable, which is what is left where nothing that it names is built.
    (zero,) = (0,) if terms else model.add_variable(Quantity("zero", key), upper=0)

    def row(t: int) -> Any:
        total = zero + sum(at(factor, t) * variables[t] for factor, variables in terms)
        return at(low, t), total + sum(at(size, t) for size in sizes), at(high, t)

    if rule.per == "step":
        model.add_rows(key, row)
    else:
        model.add_yearly_rows(key, low, terms, high, zero + sum(sizes))
