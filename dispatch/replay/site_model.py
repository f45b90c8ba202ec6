"""The compiled model as a control uses it: on an open horizon, with prices whose scale knows only the mean days."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...study.core.components import Converter, Demand, Export, Link, Storage
from ...study.core.spec import Spec
from ...study.core.values import Numbers
from ..compiler.formulation import Formulation
from ..compiler.indicators import extract_indicator_bounds
from ..compiler.presolve import presolve
from ..compiler.program import Layout
from ..compiler.scaling import rescale
from ..compiler.slack import attach_slack, bus_slack, step_penalty
from ..compiler.stencil import Lagged, Row, Stencil
from ..compiler.symbolic import CompiledModel
from ..model.ledger import ledger, yearly_rate
from ..model.operation import Steering
from ..model.parameters import Design
from ..model.variables import Quantity, flows_of
from .outlook import Outlook, built_storages, outlook_of
from .step_table import StepTable
from .yearly_limits import open_accounts

VEHICLES = "ev_fleet"
_UNSERVED_OVER_BROKEN = 30.0  # a yearly cap is passed before a customer goes without, even at a poor efficiency
_LARGEST_TIE_BREAK = 3e-5  # of the ordinary price
_THROUGHPUT = 1e-6  # likewise: of two equal operations, the one that moves less energy


@dataclass(frozen=True)
class SiteModel:
    design: Design
    """With the true series, on an open horizon that begins in the replay's start state."""
    outlook: Outlook
    compiled: CompiledModel

    @classmethod
    def of(cls, design: Design, steering: Steering) -> "SiteModel":
        formulation = Formulation(design.study)
        outlook = outlook_of(design, steering, formulation)
        if design.study.spec.time.cyclic:
            design = replace(design, study=replace(design.study, spec=_cut_open(outlook)))
            formulation = Formulation(design.study)
        return cls(design, outlook, formulation.model)

    @property
    def is_cyclic(self) -> bool:
        """Whether the study's own horizon is."""
        return self.outlook.design.study.spec.time.cyclic

    @property
    def ordinary_price(self) -> float:
        """What the dearest ordinary flow costs for one step."""
        return self.outlook.objective.per_hour * float(self.design.yearly_hours[0])

    @cached_property
    def limit_penalty(self) -> float:
        """For each unit of use by which a yearly limit is passed."""
        return float(np.max(step_penalty(self.design, self.outlook.objective)))

    def start_content(self, name: str) -> float:
        return (built_storages(self.design)[name].initial_level or 0.0) * self.design.capacity(name)

    def rates(self, design: Design) -> dict[Quantity, Numbers]:
        """The steered price of each quantity in each of the design's steps."""
        objective = self.outlook.objective
        rates: dict[Quantity, Numbers] = defaultdict(float)
        for entry in ledger(design):
            if entry.quantity is None:
                continue
            rate = yearly_rate(entry, design)
            # Not even the price of a shortage may turn a tie-break into a reason.
            most = _LARGEST_TIE_BREAK * self.ordinary_price * (1 if entry.quantity.per_step else self.design.steps)
            tie_break = np.clip(objective.tie_weights[entry.kpi] * rate, -most, most)
            rates[entry.quantity] = rates[entry.quantity] + objective.weights[entry.kpi] * rate + tie_break
        for name, part in design.study.spec.components.items():
            for flow in flows_of(name, part) if isinstance(part, Export | Storage | Link) else ():
                if flow.kind == "in":
                    rates[flow] = rates[flow] + _THROUGHPUT * self.ordinary_price
        return rates

    def balances(self, design: Design) -> Stencil:
        """The study's rules, where a demand may go unserved and a surplus that nothing takes may be left over."""
        stencil = self.compiled.stencil(design)
        spec = design.study.spec
        penalty = _UNSERVED_OVER_BROKEN * self.limit_penalty
        for slack in bus_slack(spec):
            if slack.kind == "surplus":
                attach_slack(stencil, f"buses.{slack.bus}", slack, penalty)
        for bus, loads in loads_by_bus(spec).items():
            short = Quantity("short", bus, bus)
            attach_slack(stencil, f"buses.{bus}", short, penalty)
            # No more can be missed than was asked for, or missing energy would run the plants that feed other buses.
            stencil.columns[short].upper = np.maximum(sum(stencil.columns[load].upper for load in loads), 0.0)
            if any(Quantity("backlog", load.name) in stencil.columns for load in loads):
                terms: dict[Lagged, Numbers] = {Lagged(load): -1.0 for load in loads}
                stencil.rows[f"unserved.{bus}"] = Row({Lagged(short): 1.0, **terms}, upper=0.0)
        return stencil

    def stencil(self, design: Design) -> Stencil:
        """`balances` with their prices, and with an account for each yearly limit."""
        stencil = self.balances(design)
        for quantity, rate in self.rates(design).items():
            stencil.columns[quantity].cost = rate
        open_accounts(stencil, [each.limit for each in self.outlook.limits])
        return stencil

    def table(self, stencil: Stencil, keep: Collection[Quantity] = ()) -> StepTable:
        """`keep` names the columns that a control sets in each step."""
        kept = {*keep, *(each.limit.use for each in self.outlook.limits), *self._state(stencil)}
        scaling = rescale(stencil, self.outlook.unit)
        presolve(stencil, kept, by_series=False)
        return StepTable(Layout(stencil, extract_indicator_bounds(stencil), scaling=scaling))

    def _state(self, stencil: Stencil) -> set[Quantity]:
        """The columns of the built components that tie a step to those before it."""
        plants = self.design.study.plants
        state = set()
        for row in stencil.rows.values():
            if any(term.lag for term in row.terms):
                state.update(term.quantity for term in row.terms if term.quantity.kind != "helper")
        return {each for each in state if each.name not in plants or self.design.capacity(each.name) > 0}


def loads_by_bus(spec: Spec) -> dict[str, list[Quantity]]:
    loads = defaultdict(list)
    for name, part in spec.components.items():
        if isinstance(part, Demand):
            loads[part.bus] += flows_of(name, part)
    return dict(loads)


def _cut_open(outlook: Outlook) -> Spec:
    """A cyclic study as an open one that begins as the year of mean days does, but for a stated `initial_level`."""
    design = outlook.design
    spec = design.study.spec
    components = dict(spec.components)
    for name, storage in built_storages(design).items():
        if storage.initial_level is None:
            level = float(outlook.values[Quantity("content", name)][-1]) / design.capacity(name)
            if storage.technology == VEHICLES:
                level = 1.0  # on a mean day only some of them leave, but on the first true day all may
            components[name] = storage.model_copy(update={"initial_level": min(max(level, 0.0), 1.0)})
    for name, part in spec.components.items():
        if isinstance(part, Converter) and part.min_load != 0:
            load = float(outlook.values[flows_of(name, part)[0]][-1])
            least = design.capacity(name) * float(np.ravel(design.value(part.min_load, name))[-1])
            components[name] = part.model_copy(update={"initially_on": load > 0 and load >= least * (1 - 1e-6)})
    return spec.model_copy(update={"components": components, "time": spec.time.model_copy(update={"cyclic": False})})
