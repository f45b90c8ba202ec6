"""How large each flow can get in a design, by bound propagation. Either-or rules take their big-M from here.

Components state bounds from their sizes and limits. A flow without one gets it from an equation or inequality that
every operation keeps, with all else at its most favourable: a bus's balance, a converter's ratio, a constraint, a
yearly cap. So a derived bound cuts off no operation.

Some flows have no bound at all, such as the export of an unsized engine on unlimited fuel, and only prices hold them
back. For these a bound is assumed. A solution that reaches it is never returned: see `solution.with_wide_bounds`.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cached_property, reduce

import numpy as np

from ...study.core.components import Converter, Import, Link
from ...study.core.constraints import Constraint
from ...study.core.values import Array, Numbers
from ...study.enclosures.intervals import lower_end, upper_end
from .components.registry import component_models
from .parameters import Design
from .periods import hours_in, years
from .variables import Quantity, exclusions, flows_of, quantity_of

_HEADROOM = 1.001  # keeps a limit that is only implied from binding, which would blur the duals
_ASSUMED_MARGIN = 10.0  # leaves room for the losses along a chain of links
_MOST_GAIN = 1e3  # a larger big-M lets flows leak through the solver's tolerance on a binary


class FlowLimits:
    """An upper limit of every flow and variable in each step, taken from the data."""

    def __init__(self, design: Design) -> None:
        self._design, self._spec = design, design.study.spec
        self.highest = dict(self._stated())
        self._at_bus: dict[tuple[str, str], list[Quantity]] = defaultdict(list)
        for quantity in self.highest:
            self._at_bus[quantity.kind, quantity.bus].append(quantity)
        self._excluded: dict[Quantity, set[Quantity]] = defaultdict(set)
        switched: set[Quantity] = set()
        for rule in exclusions(self._spec):
            switched.update(rule.either, rule.other)
            either, other = (self._with_received(side) for side in (rule.either, rule.other))
            for side, opposite in ((either, other), (other, either)):
                for quantity in side:
                    self._excluded[quantity].update(opposite)
        self._unlimited = {quantity for quantity, limit in self.highest.items() if not _finite(limit)}
        # A year's energy in one step is a loose bound, so it comes last.
        while self._unlimited & switched and (
            self._propagate(self._by_balance, self._by_ratio, self._by_step_constraints)
            or self._propagate(self._by_yearly_caps)
        ):
            pass
        self.assumed = self._unlimited & switched
        """The flows under an either-or rule that nothing limits, in some step."""

    def big_m(self, quantity: Quantity) -> Numbers:
        """A finite limit for an either-or rule."""
        limit = _HEADROOM * np.minimum(self.highest[quantity], self._by_balance(quantity))
        return np.where(np.isinf(limit), self.assumed_bound, limit)[()] if quantity in self.assumed else limit

    def supply(self, bus: str) -> Numbers:
        return sum((self.highest[flow] for flow in self._at_bus["out", bus]), 0.0)

    @cached_property
    def assumed_bound(self) -> float:
        """An optimum's flows are the study's numbers, passed on by ratios. This is their sum at the best ratios."""
        design, spec, names = self._design, self._spec, {quantity.name for quantity in self._unlimited}
        total, gain = sum(_largest(limit) for limit in self.highest.values()), 1.0
        hours = float(design.yearly_hours.min())
        for name in sorted(names):
            part, variable = spec.components.get(name), spec.variables.get(name)
            if isinstance(part, Converter):
                gain *= _spread([design.ratio(name, bus) for _, bus in part.ports])
            elif isinstance(part, Import):
                total += (part.min_energy or 0.0) / hours
            if variable and variable.min is not None:
                total += _largest(design.value(variable.min, variable.size_of))
        for rule in spec.constraints.values():
            if factors := [design.factor(term) for term in rule.terms if term.name in names]:
                sides = sum(_largest(design.value(side)) for side in (rule.min, rule.max) if side is not None)
                total += sides / (hours if rule.per == "year" else 1.0) / _smallest(factors)
                gain *= _spread([design.factor(term) for term in rule.terms])
        return design.bound_widening * (_ASSUMED_MARGIN * total * min(gain, _MOST_GAIN) or 1.0)

    def _stated(self) -> Iterator[tuple[Quantity, Numbers]]:
        design = self._design
        for component in component_models(self._spec):
            yield from component.upper_bounds(design)
        for name in self._spec.variables:
            yield Quantity("variable", name), design.variable_bounds(name)[1]

    def _with_received(self, flows: list[Quantity]) -> list[Quantity]:
        """What a link receives is zero whenever what it sends is."""
        return flows + [other for flow in flows if self._is_link(flow) for other in self._proportional(flow)]

    def _is_link(self, flow: Quantity) -> bool:
        return flow.kind in ("in", "out") and isinstance(self._spec.components[flow.name], Link)

    def _proportional(self, flow: Quantity) -> list[Quantity]:
        """The other flows of a converter, or the other end of a link's direction."""
        part = self._spec.components[flow.name] if flow.kind in ("in", "out") else None
        if isinstance(part, Link):
            return [other for other in flows_of(flow.name, part) if other.kind != flow.kind and other.bus != flow.bus]
        return [other for other in flows_of(flow.name, part) if other != flow] if isinstance(part, Converter) else []

    def _propagate(self, *derivations: Callable[[Quantity], Numbers]) -> bool:
        """Whether some flow has gained a bound in some step."""
        gained = False
        for quantity in sorted(self._unlimited):
            before = self.highest[quantity]
            limit = np.maximum(reduce(np.minimum, (derive(quantity) for derive in derivations), before), 0.0)
            if np.any(np.isinf(before) & np.isfinite(limit)):
                self.highest[quantity], gained = limit, True
                if _finite(limit):
                    self._unlimited.discard(quantity)
        return gained

    def _by_balance(self, flow: Quantity) -> Numbers:
        """While it flows, what excludes it is zero, and the rest of the other side takes or gives it all."""
        if flow.kind not in ("in", "out"):
            return math.inf
        opposite = self._at_bus["in" if flow.kind == "out" else "out", flow.bus]
        return sum((self.highest[other] for other in opposite if other not in self._excluded.get(flow, ())), 0.0)

    def _by_ratio(self, flow: Quantity) -> Numbers:
        """Only what has no size gets here, so there is no part load, and the flows are proportional."""
        design, limit = self._design, math.inf

        def ratio(of: Quantity) -> Numbers:
            if isinstance(part := self._spec.components[of.name], Link):
                return 1.0 if of.kind == "in" else design.value(part.efficiency, of.name)
            return design.ratio(of.name, of.bus)

        for other in self._proportional(flow):
            limit = np.minimum(limit, _divided(_times(ratio(flow), self.highest[other]), ratio(other)))
        return limit

    def _by_step_constraints(self, quantity: Quantity) -> Numbers:
        limit = math.inf
        for own, bound, sizes, others in self._inequalities(quantity, "step"):
            limit = np.minimum(limit, _divided(bound - sizes - others, own))
        return limit

    def _by_yearly_caps(self, quantity: Quantity) -> Numbers:
        """One step may use all that a year allows, with every other step and term at its least."""
        design, limit = self._design, math.inf
        part = self._spec.components[quantity.name] if quantity.kind == "out" else None
        for year in years(self._spec.time):
            hours: Array = hours_in(design, year)
            if isinstance(part, Import) and part.max_energy is not None:
                limit = np.minimum(limit, _divided(part.max_energy, hours))
            for own, bound, sizes, others in self._inequalities(quantity, "year"):
                least = _times(hours, self._least(quantity, own))
                room = bound - sizes - np.sum(_times(hours, others)) - np.sum(np.minimum(least, 0.0))
                limit = np.minimum(limit, _divided(room, own * hours))
        return limit

    def _inequalities(self, quantity: Quantity, per: str) -> Iterator[tuple[Numbers, Numbers, Numbers, Numbers]]:
        """Each as `factor * quantity + sizes + others <= bound`: the factor, the bound, and the least of the rest."""
        design = self._design
        for rule, terms in self._rules_on.get((quantity.name, per), ()):
            for sign, side in ((1, rule.max), (-1, rule.min)):
                if side is None:
                    continue
                own = sizes = others = 0.0
                for other, unsigned in terms:
                    factor = sign * unsigned
                    if other == quantity:
                        own = own + factor
                    elif other.kind == "size":  # `optimise` takes the bounds of the largest design for all smaller ones
                        sizes = sizes + np.minimum(factor * design.capacity(other.name), 0.0)
                    else:
                        lasting = self._spec.time.step_hours if other.kind == "start" and per == "year" else 1.0
                        others = others + self._least(other, factor / lasting)
                yield own, sign * design.value(side), sizes, others

    @cached_property
    def _rules_on(self) -> dict[tuple[str, str], list[tuple[Constraint, list[tuple[Quantity, Numbers]]]]]:
        """By a term's name and the rule's `per`: the rules, each with its terms as quantity and factor."""
        rules = defaultdict(list)
        for rule in self._spec.constraints.values():
            terms = [(quantity_of(term, self._spec), self._design.factor(term)) for term in rule.terms]
            for name in dict.fromkeys(term.name for term in rule.terms):
                rules[name, rule.per].append((rule, terms))
        return rules

    def _least(self, quantity: Quantity, factor: Numbers) -> Numbers:
        """The least that factor * quantity can be."""
        low = self._design.variable_bounds(quantity.name)[0] if quantity.kind == "variable" else 0.0
        if isinstance(factor, float):
            return _times(factor, low if factor > 0 else self.highest[quantity])
        return _times(factor, np.where(factor > 0, low, self.highest[quantity]))


def flow_limits(design: Design) -> FlowLimits:
    return design.derived(FlowLimits)


def _finite(numbers: Numbers) -> bool:
    highest = upper_end(numbers)
    return math.isfinite(highest.sum() if isinstance(highest, np.ndarray) else highest)


def _times(factor: Numbers, bound: Numbers) -> Numbers:
    """Zero times no bound is zero."""
    if isinstance(factor, float) and factor:
        return factor * bound
    return factor * np.where(factor == 0, 0.0, bound)


def _divided(room: Numbers, factor: Numbers) -> Numbers:
    """The bound on x that factor * x <= room sets."""
    if isinstance(factor, float) and factor > 0:
        return room / factor
    return np.where(factor > 0, room / np.where(factor > 0, factor, 1.0), math.inf)[()]


def _largest(numbers: Numbers) -> float:
    magnitudes = upper_end(np.abs(numbers))
    return float(np.max(magnitudes, initial=0.0, where=np.isfinite(magnitudes)))


def _smallest(factors: list[Numbers]) -> float:
    magnitudes = [lower_end(np.abs(factor)) for factor in factors]
    return min(float(np.min(each, initial=math.inf, where=np.not_equal(each, 0))) for each in magnitudes)


def _spread(factors: list[Numbers]) -> float:
    return max(max(map(_largest, factors)) / _smallest(factors), 1.0)
