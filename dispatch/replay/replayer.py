"""Replays one design in one plain study, and checks what happened against the study's own rules."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ...study.core.values import Array, Numbers
from ..compiler.stencil import Stencil
from ..model.operation import FEASIBILITY, Steering
from ..model.parameters import Design
from ..model.solution import operation_of
from ..model.variables import Quantity
from .controls.forecast_control import operate_by_forecast
from .controls.rule_control import operate_by_rules
from .outlook import built_storages
from .replayed_operation import Control, Failures, ReplayedOperation
from .settlement import settle
from .site_model import SiteModel, loads_by_bus

_TOLERANCE = 1e-6  # of the largest term of a row
_LEAST_BREACH = 1e-5  # in the solver's units: ten times what it may leave in any column


def replay_design(design: Design, steering: Steering, control: Control) -> ReplayedOperation:
    site = SiteModel.of(design, steering)
    values = operate_by_rules(site) if control == "rules" else operate_by_forecast(site)
    stencil = site.balances(site.design)
    failures = Failures(
        unserved=_yearly_slack(design, values, "short"),
        left_over={bus: energy for bus, energy in _yearly_slack(design, values, "surplus").items() if energy},
        broken=_broken_limits(stencil, values, site.outlook.unit),
        breached=_breached_rules(stencil, values, site),
    )
    values = _without_unserved(design, values)
    lacks = _lacks(site, values) if site.is_cyclic else {}
    settled = replace(design, settlement=settle(design, values, lacks))
    operation = operation_of(settled, steering, values, gap=0.0)  # its binaries are whole, though nothing is proven
    starts = {name: site.start_content(name) for name in built_storages(design)}
    return ReplayedOperation(settled, steering, operation.values, None, failures=failures, starts=starts, lacks=lacks)


def _yearly_slack(design: Design, values: Mapping[Quantity, Array], kind: str) -> dict[str, float]:
    return {each.bus: design.yearly(np.maximum(power, 0.0)) for each, power in values.items() if each.kind == kind}


def _without_unserved(design: Design, values: dict[Quantity, Array]) -> dict[Quantity, Array]:
    """The demands of a bus get what there was, each its share."""
    served = dict(values)
    for bus, loads in loads_by_bus(design.study.spec).items():
        asked = sum(values[load] for load in loads)
        share = 1 - values[Quantity("short", bus, bus)] / np.where(asked > 0, asked, 1.0)
        for load in loads:
            served[load] = values[load] * share
    return served


def _lacks(site: SiteModel, values: Mapping[Quantity, Array]) -> dict[str, float]:
    lacks = {}
    for name in built_storages(site.design):
        lack = site.start_content(name) - float(values[Quantity("content", name)][-1])
        if lack > FEASIBILITY * site.outlook.unit:
            lacks[name] = lack
    return lacks


def _broken_limits(stencil: Stencil, values: Mapping[Quantity, Array], unit: float) -> dict[str, float]:
    """By the name of the import or constraint, how far it was passed in the worst year."""
    broken: dict[str, float] = {}
    for key, row in stencil.rows.items():
        if not row.yearly:
            continue
        terms = [factor * values[term.quantity] for term, factor in row.terms.items()]
        total = sum(float(np.sum(term)) for term in terms)
        passed = max(total - float(row.upper), float(row.lower) - total)
        if passed > _TOLERANCE * max([unit, *(float(np.abs(term).sum()) for term in terms)]):
            name = _owner(key)
            broken[name] = max(broken.get(name, 0.0), passed)
    return broken


def _owner(key: str) -> str:
    """`gas` for `components.gas.yearly_energy[2027]`, and `quota` for `constraints.quota`."""
    section, _, name = key.partition(".")
    if name.endswith("]") and name.rpartition("[")[2][:-1].isdigit():
        name = name.rpartition("[")[0]
    return name.rpartition(".")[0] if section == "components" else name


def _breached_rules(stencil: Stencil, values: Mapping[Quantity, Array], site: SiteModel) -> dict[str, float]:
    """By rule, the yearly hours in which it did not hold, by the model as it was before a control touched it."""
    design = site.design
    least = _LEAST_BREACH * site.outlook.unit
    hours: dict[str, float] = {}

    def check(name: str, terms: list[Array], lower: Numbers, upper: Numbers) -> None:
        total = np.sum(terms, axis=0)
        tolerance = least + _TOLERANCE * np.max(np.abs(terms), axis=0)
        outside = (total < lower - tolerance) | (total > upper + tolerance)
        if outside.any():
            hours[name] = design.yearly(outside * 1.0)

    for key, row in stencil.rows.items():
        # solph's helpers are known only where they were needed, and its rows are physics, which no control may bend.
        if not row.yearly and row.terms and not any(term.quantity.kind == "helper" for term in row.terms):
            terms = [factor * np.roll(values[term.quantity], term.lag) for term, factor in row.terms.items()]
            check(key, [np.broadcast_to(term, design.steps) for term in terms], row.lower, row.upper)
    for quantity, column in stencil.columns.items():
        if quantity.kind in ("content", "backlog"):
            rule = "level" if quantity.kind == "content" else "shift"
            check(f"components.{quantity.name}.{rule}", [values[quantity]], column.lower, column.upper)
    return hours
