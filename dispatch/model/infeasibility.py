"""Says what an infeasible design misses: where, when and how much."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

import numpy as np

from ...study import Study
from ...study.core.components import Demand, Storage
from ...study.core.constraints import Constraint
from ...study.core.spec import Spec
from ...study.core.values import Array, Numbers
from .backup import Outage, buses_with_backup, worst_outages
from .components.registry import component_models
from .flow_bounds import flow_limits
from .operation import FEASIBILITY, Shortfall
from .parameters import Design
from .variables import Quantity, exclusions

_ROUNDING = 1e-9


def shortfalls_in(design: Design, values: Mapping[Quantity, Array]) -> list[Shortfall]:
    """One for each slack that a solution uses."""
    slack = {q: np.where(amounts > FEASIBILITY, amounts, 0.0) for q, amounts in values.items() if q.is_slack}
    return [
        bus_shortfall(design, quantity, amounts, values)
        if quantity.per_step
        else _yearly_shortfall(design, quantity, amounts)
        for quantity, amounts in slack.items()
        if amounts.any()
    ]


def unexplained(design: Design | None = None) -> Shortfall:
    """Where no slack makes the model feasible: a component at odds with itself, or else the rules that may clash."""
    rules = "the study's constraints and either-or rules contradict each other. Loosen one."
    if design is not None:
        spec = design.study.spec
        for component in component_models(spec):
            if contradiction := component.contradiction(design):
                return Shortfall(
                    component.name, f"No feasible operation: components.{component.name} {contradiction}", 1.0
                )
        levelled = [name for name, part in spec.components.items() if isinstance(part, Storage) and part.has_levels]
        if levelled := [f"'{name}'" for name in levelled if design.capacity(name) > 0]:
            rules = (
                f"the levels of {', '.join(levelled)} may ask for more than the bus can give or take. Or else, {rules}"
            )
        rules += _shut_out(spec, spec.constraints.values())
    return Shortfall("", f"No feasible operation: {rules}", 1.0)


def _shut_out(spec: Spec, constraints: Iterable[Constraint]) -> str:
    """The import and export rule, wherever it acts on a flow that these constraints name."""
    named = {term.name for rule in constraints for term in rule.terms}
    return "".join(
        f" The import '{rule.either[0].name}' and the export '{rule.other[0].name}' shut each other out, "
        "unless one has simultaneous: true."
        for rule in exclusions(spec)
        if rule.name.startswith("buses.") and named & {flow.name for flow in rule.either + rule.other}
    )


def bus_shortfall(
    design: Design, slack: Quantity, power: Array, values: Mapping[Quantity, Array] | None = None
) -> Shortfall:
    """With the `values` that miss the least, it also names the rules that hold plants back."""
    study, units, energy = design.study, design.study.spec.units, design.yearly(power)
    first, count = int(np.flatnonzero(power)[0]), np.count_nonzero(power)
    days: tuple[int, ...] = ()
    when = "on a typical day"
    if design.arrays is study.arrays:
        when = f"at {study.index[first]:%Y-%m-%d %H:%M}"
        by_day = np.bincount((np.arange(design.steps) * study.spec.time.step_hours // 24).astype(int), power)
        days = tuple(np.argsort(-by_day, kind="stable")[: np.count_nonzero(by_day)].tolist())
    if count > 1:
        when += f", the first of {count} such steps"
    if not slack.bus:
        message = f"{_rule_title(study.spec, slack.name)} is missed by {power[first]:.4g} {when}."
        message += " Loosen it, or change the sizes."
        message += _shut_out(study.spec, [study.spec.constraints[slack.name.partition(".")[2]]])
    elif slack.kind == "short":
        message = f"the bus '{slack.bus}' is {power[first]:.4g} {units.power} short {when}. Add or enlarge a supply."
    else:
        message = f"the bus '{slack.bus}' has {power[first]:.4g} {units.power} too much {when}. Add an export for it."
    for component in component_models(study.spec) if values else ():
        on_bus = any(flow.bus == slack.bus for flow in component.flows)
        if on_bus and values and (hindrance := component.hindrance(design, values, first)):
            message += f" '{component.name}' {hindrance}."
    return Shortfall(slack.bus or slack.name.partition(".")[2], f"No feasible operation: {message}", energy, days)


def _yearly_shortfall(design: Design, slack: Quantity, amounts: Array) -> Shortfall:
    spec, owner = design.study.spec, _owner(slack.name)
    if slack.name.startswith("constraints.") and owner in spec.annotations.get("quotas", {}):
        message = _quota_message(spec, owner, float(amounts[0]))
        return Shortfall(owner, f"No feasible operation: regulation.{owner}: {message}", float(amounts[0]))
    missed, side = float(amounts[0]), "below its minimum" if slack.kind == "under" else "above its maximum"
    rule = _rule_title(spec, slack.name)
    message = f"No feasible operation: {rule} ends the year {missed:.6g} {side}. Loosen it, or change the sizes."
    return Shortfall(_owner(slack.name), message, missed)


def _quota_message(spec: Spec, quota: str, missed: float) -> str:
    share = spec.annotations.get("quotas", {})[quota]
    energy = f"{missed:,.0f}" if missed >= 1000 else f"{missed:.4g}"
    energy += f" {spec.units.energy} a year"
    if share is None:
        return f"its options leave {energy} of the heat demand uncovered. Add or enlarge a plant that it names."
    if quota == "biomass_heat":
        return f"{energy} too much come from biomass for a share of {100 * share:g} %. Add or enlarge other plants."
    return (
        f"{energy} of renewable heat are missing for a share of {100 * share:g} %. "
        "Add or enlarge a plant that counts, or state a source's renewable_share."
    )


def _rule_title(spec: Spec, key: str) -> str:
    """A row's key where the user wrote it. Technologies, regulation, resources and flags add rows too."""
    section, _, name = key.partition(".")
    if section == "limits" and name not in spec.limits:
        return f"the limit on {name}"
    if section != "constraints":
        return key
    plant, _, rule = name.partition(".")
    if rule and plant in spec.components:
        return f"the rule '{rule}' of '{plant}'"
    may_be_resource = name in spec.constraints and spec.constraints[name].per == "design"
    if rule or may_be_resource:
        return f"the rule '{name}'"
    return key


def _owner(key: str) -> str:
    """The component or constraint that a row belongs to."""
    section, _, name = key.partition(".")
    return name.partition("[")[0].rpartition(".")[0] if section == "components" else name.partition("[")[0]


def certain_shortfalls(design: Design) -> list[Shortfall]:
    """The buses whose demand exceeds, in some step, all that could feed them."""
    demands: dict[str, Numbers] = defaultdict(float)
    for part in design.study.spec.components.values():
        if isinstance(part, Demand):
            demands[part.bus] = demands[part.bus] + design.demand(part) - design.flexible_demand(part)
    limits, found = flow_limits(design), []
    for bus, demand in demands.items():
        missing = np.broadcast_to(demand - limits.supply(bus), design.steps)
        if missing.max() > 1e-6 * np.max(demand):
            found.append(bus_shortfall(design, Quantity("short", bus, bus), np.maximum(missing, 0.0)))
    return found


def design_violations(study: Study, sizes: Mapping[str, float]) -> list[Shortfall]:
    """The rules on sizes alone that these sizes break. `energy` is the excess, in the constraint's unit."""
    design, found = Design.of(study, sizes), []
    for name, rule in study.spec.constraints.items():
        if rule.per != "design":
            continue
        total = sum(float(design.factor(term)) * design.capacity(term.name) for term in rule.terms)
        for sign, side, word in ((1, rule.max, "above its max"), (-1, rule.min, "below its min")):
            limit = total if side is None else float(design.value(side))
            if (excess := sign * (total - limit)) > _ROUNDING * max(abs(limit), 1.0):
                title = _rule_title(study.spec, f"constraints.{name}")
                message = f"For {title}, the sizes add up to {total:.6g}, {word} of {limit:.6g}. Change them."
                found.append(Shortfall(name, message, excess))
    for bus, outage in worst_outages(design, buses_with_backup(study.spec)).items():
        if outage.margin < 0:
            found.append(Shortfall(bus, _backup_message(study, bus, outage), -outage.margin))
    return found


def _backup_message(study: Study, bus: str, outage: Outage) -> str:
    lost = f"its largest unit, of '{outage.plant}'" if outage.plant else "any plant"
    left = f"{outage.left:.6g} {study.spec.units.power}"
    load = f"a {'peak' if outage.is_peak else 'load'} of {outage.load:.6g} at {study.index[outage.step]:%Y-%m-%d %H:%M}"
    if outage.load == study.spec.buses[bus].design_load:
        load = f"the design_load of {outage.load:.6g}"
    return (
        f"buses.{bus}.backup: without {lost}, {left} are left for {load}. "
        "Add or enlarge another plant, or split this one into units."
    )
