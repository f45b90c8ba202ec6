"""An oemof.solph model under construction, with a name for every variable and row.

Its parameters are numbers on the reference path, and symbols on the compiled one.
"""

from collections.abc import Callable, Sequence
from typing import Any, Protocol

import pandas as pd
import pyomo.environ as pyomo
from oemof import solph

from ...study import InputError, Study
from ...study.core.values import Numbers, Value
from .parameters import Design, at
from .periods import hours_in, years
from .variables import Quantity

# What solph's own families of rows are called here.
_SOLPH_RULES = {
    "ConverterBlock.relation": "conversion",
    "OffsetConverterBlock.relation": "conversion",
    "GenericStorageBlock.balance": "storage_balance",
    "GenericStorageBlock.losses": "storage_losses",
    "NonConvexFlowBlock.min": "min_load",
    "NonConvexFlowBlock.max": "max_load",
    "NonConvexFlowBlock.status_nominal_constraint": "running_capacity",
}


class Parameters(Protocol):
    def read(self, of_design: Callable[[Design], Numbers]) -> Any:
        """The parameter that this function takes from a design."""

    def capacity(self, plant: str) -> Any: ...


class SolphModel:
    """First nodes are added, then `build` has solph make its pyomo model, and then variables and rows are added."""

    def __init__(self, study: Study, parameters: Parameters, steps: int) -> None:
        if study.spec.uncertainty is not None:  # whatever solves a study comes through here
            raise InputError("uncertainty: this works on one scenario at a time. Choose one with --scenario NAME.")
        if study.spec.pathway is not None:
            raise InputError("pathway: this works on one period at a time. In Python, take study.periods[YEAR].")
        self.study, self.steps = study, steps
        self.read, self.capacity = parameters.read, parameters.capacity
        self.buses = {name: solph.Bus(label=f"bus{n}") for n, name in enumerate(study.spec.buses)}
        self.pyomo: Any = None
        self.variables: dict[Quantity, list[Any]] = {}
        """For each quantity its pyomo variables: one for each step, or one for the horizon."""
        self.contents_before: dict[Quantity, Any] = {}
        """What each storage holds before the first step."""
        self.built: set[str] = set()
        """The components that it holds."""
        self._nodes: dict[Quantity, Any] = {}
        self._names: dict[Any, str] = {node: name for name, node in self.buses.items()}
        self._keys: dict[str, str] = {}
        self._looks_back: dict[int, Any] = {}
        self._added = 0

    def value(self, value: Value, owner: str | None = None) -> Any:
        return value if isinstance(value, float) else self.read(lambda design: design.value(value, owner))

    def flow(self, capacity: Any = None, switched: bool = False, **shares: Any) -> Any:
        """A solph flow. Its constructor accepts numbers only, so parameters are set on the finished object."""
        if capacity is None:
            return solph.Flow()
        flow = solph.Flow(nominal_capacity=1.0, nonconvex=solph.NonConvex() if switched else None)
        for attribute, parameter in {"nominal_capacity": capacity, **shares}.items():
            setattr(flow, attribute, parameter)
        return flow

    def flow_up_to(self, power: Value | None, owner: str | None = None) -> Any:
        return self.flow() if power is None else self.flow(1.0, maximum=self.value(power, owner))

    def add_node(self, kind: str, flows: dict[Quantity, Any], **options: Any) -> Any:
        """`kind` names a class of `solph.components`."""
        for side, direction in (("inputs", "in"), ("outputs", "out")):
            if edges := {self.buses[q.bus]: flow for q, flow in flows.items() if q.kind == direction}:
                options[side] = edges
        node = getattr(solph.components, kind)(label=f"node{len(self._nodes)}", **options)
        self._nodes.update(dict.fromkeys(flows, node))
        self._names[node] = next(iter(flows)).name
        return node

    def build(self) -> None:
        steps, step = range(self.steps), pd.Timedelta(hours=self.study.spec.time.step_hours)
        times = pd.date_range("2000", periods=self.steps + 1, freq=step)
        system = solph.EnergySystem(timeindex=times, infer_last_interval=False)
        system.add(*self.buses.values(), *dict.fromkeys(self._nodes.values()))
        model: Any = solph.Model(system)
        self.pyomo = model
        for flow, node in self._nodes.items():
            bus = self.buses[flow.bus]
            edge = (bus, node) if flow.kind == "in" else (node, bus)
            self.variables[flow] = [model.flow[*edge, t] for t in steps]
            if model.flows[edge].nonconvex:
                self.variables[Quantity("on", flow.name)] = [model.NonConvexFlowBlock.status[*edge, t] for t in steps]
            if isinstance(node, solph.components.GenericStorage):
                content = Quantity("content", flow.name)
                levels = [model.GenericStorageBlock.storage_content[node, t] for t in range(self.steps + 1)]
                self.contents_before[content], self.variables[content] = levels[0], levels[1:]

    def add_variable(self, quantity: Quantity, lower: Any = 0, upper: Any = None, binary: bool = False) -> list[Any]:
        domain = {"within": pyomo.Binary} if binary else {"bounds": lambda _, t: (at(lower, t), at(upper, t))}
        variable = pyomo.Var(range(self.steps if quantity.per_step else 1), **domain)
        self._add(variable)
        self.variables[quantity] = list(variable.values())
        return self.variables[quantity]

    def add_rows(self, key: str, rule: Callable[[int], Any]) -> None:
        """One row in each step."""
        self._keys[self._add(pyomo.Constraint(self.pyomo.TIMESTEPS, rule=lambda _, t: rule(t)))] = key

    def add_yearly_rows(
        self, key: str, lower: Any, terms: Sequence[tuple[Any, list[Any]]], upper: Any, constant: Any = 0
    ) -> None:
        """lower <= constant + sum of hours[t] * factor[t] * variable[t] <= upper, over the terms, in each year."""
        for year in years(self.study.spec.time):
            hours = self.read(lambda design, year=year: hours_in(design, year))
            total = pyomo.quicksum(
                at(hours, t) * at(factor, t) * variable for factor, each in terms for t, variable in enumerate(each)
            )
            row = pyomo.Constraint(expr=(lower, total + constant, upper))
            self._keys[self._add(row)] = f"{key}[{year.label}]" if year.label else key

    def looks_back(self, steps: int) -> Any:
        """1 in each step that has a step so far before it, and 0 at the start of a horizon that is not cyclic."""
        if self.study.spec.time.cyclic or steps == 0:
            return 1
        if steps not in self._looks_back:
            self._looks_back[steps] = self.read(lambda design: 1 - design.in_steps(slice(steps)))
        return self._looks_back[steps]

    def name_of(self, part: Any) -> str:
        """Of a pyomo row or variable, without its step: `buses.heat`, or `components.tank.storage_balance`."""
        family, index = part.parent_component().name, part.index()
        if family in self._keys:
            return self._keys[family]
        nodes = [node for node in (index if isinstance(index, tuple) else [index]) if node in self._names]
        buses = [self._names[node] for node in nodes if isinstance(node, solph.Bus)]
        owners = [self._names[node] for node in nodes if not isinstance(node, solph.Bus)]
        if not owners:
            return f"buses.{buses[0]}" if buses else family
        rule = _SOLPH_RULES.get(family, family.rpartition(".")[2])
        return f"components.{owners[0]}.{rule}" + (f"[{','.join(buses)}]" if len(buses) > 1 else "")

    def _add(self, component: Any) -> str:
        self._added += 1
        self.pyomo.add_component(f"rule{self._added}", component)
        return component.name
