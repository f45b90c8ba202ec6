"""One design as a plain oemof.solph energy system, made with solph's public constructors alone."""

# solph has no annotations, so pyright takes each argument for the int that is its default.
# pyright: reportArgumentType=false

import logging
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np
import pandas as pd
from oemof import solph

from ..dispatch.model.components.converter import ConverterModel
from ..dispatch.model.components.switched_units import unit_blocks
from ..dispatch.model.flow_bounds import flow_limits
from ..dispatch.model.ledger import ledger
from ..dispatch.model.operation import Steering
from ..dispatch.model.parameters import Design
from ..dispatch.model.variables import Exclusion, Quantity, exclusions, flows_of
from ..study.core.components import Converter, Demand, Export, Import, Labelled, Link, Renewable, Sized, Storage
from ..study.core.values import Numbers
from .chosen_design import Source, chosen_design

_ADDED_RULE = re.compile(r"(variables|constraints|either_or)\.[^.:]+\.")
# The keys that every node carries, or that are in its costs. Any other that a component states is listed.
_CARRIED = {
    *Sized.model_fields,
    *(
        "type",
        "bus",
        "profile",
        "annual",
        "exergy",
        "price",
        "price_basis",
        "renewable_share",
        "co2",
        "cexc",
        "max_power",
        "simultaneous",
    ),
    *("curtailable", "inputs", "outputs", "sized_by", "availability", "source", "target", "efficiency", "two_way"),
    *("charge_efficiency", "discharge_efficiency", "loss_per_hour", "c_rate"),
    *("min_level", "max_level", "initial_level"),
}


@dataclass(frozen=True)
class SolphExport:
    """A design in oemof.solph. Its prices are per unit of energy, so solph's objective is that of the horizon."""

    system: solph.EnergySystem
    not_carried: tuple[str, ...]
    """The study's rules and costs that the system lacks. Where one matters, solph finds another optimum."""
    yearly_scale: float
    """From the horizon to one year."""
    constant: float
    """What the plants add in a year, whether they run or not."""
    added_limits: tuple[str, ...] = ()
    """On flows that earn and that the study leaves unlimited. Without its rules, solph could earn without end."""

    def yearly(self, objective: float) -> float:
        """The KPI that was minimised, from solph's objective."""
        return self.constant + self.yearly_scale * objective


def to_solph(
    source: Source,
    sizes: Mapping[str, float] | None = None,
    *,
    minimise: str = "cost",
    co2_price: float = 0.0,
    exergy_price: float = 0.0,
) -> SolphExport:
    """One design as an energy system with the study's names. What it could not carry is listed, and logged.

    Args:
        source: A result, with its sizes and prices. Or a study, its file or folder, or a bundled study's name.
        sizes: By design variable. One that is left out takes its least value.
        minimise: What the flows' `variable_costs` count: cost, cexc or co2.
        co2_price: For each tonne. It is added to the `variable_costs`.
        exergy_price: The same for each unit of CExC.

    Raises:
        InputError: For bad input.
        InfeasibleError: Where the sizes alone break a rule.
    """
    export = _Exporter(*chosen_design(source, sizes, minimise, co2_price, exergy_price)).export()
    if export.not_carried:
        lacks = _summed_up(export.not_carried)
        logging.getLogger(__name__).warning("The solph system lacks:\n  %s", "\n  ".join(lacks))
    if export.added_limits:
        logging.getLogger(__name__).warning("To keep it bounded:\n  %s", "\n  ".join(export.added_limits))
    return export


def _summed_up(not_carried: tuple[str, ...]) -> list[str]:
    """One line stands for all the rules that the user did not write, which are named after their plant."""
    own = [line for line in not_carried if not _ADDED_RULE.match(line)]
    if len(own) == len(not_carried):
        return own
    return [*own, "what regulation, technologies and networks add, with all tariffs and bonuses"]


class _Exporter:
    def __init__(self, design: Design, steering: Steering) -> None:
        self._design, self._spec = design, design.study.spec
        self._buses = {name: solph.Bus(label=name) for name in self._spec.buses}
        self._lacks: list[str] = []
        self._unlimited: dict[Quantity, Any] = {}
        self._carried: set[tuple[str, str]] = set()
        self._rates: dict[Quantity, Numbers] = defaultdict(float)
        self._constant = 0.0
        for entry in ledger(design):
            rate = getattr(steering, entry.kpi) * entry.rate
            if entry.quantity is None:
                self._constant += float(rate)
            else:
                self._rates[entry.quantity] = self._rates[entry.quantity] + rate

    def export(self) -> SolphExport:
        design, spec, time = self._design, self._spec, self._spec.time
        index = pd.date_range(time.first, periods=time.steps + 1, freq=pd.Timedelta(hours=time.step_hours))
        system = solph.EnergySystem(timeindex=index, infer_last_interval=False)
        system.add(*self._buses.values())
        built = {n: part for n, part in spec.components.items() if n not in design.sizes or design.capacity(n) > 0}
        for name, part in built.items():
            system.add(*self._nodes(name, part))
            self._lacks += [
                f"components.{name}.{key}"
                for key, field in type(part).model_fields.items()
                if key not in _CARRIED and (name, key) not in self._carried and getattr(part, key) != field.default
            ]
        self._lacks += [f"variables.{name}" for name in spec.variables]
        self._lacks += [f"constraints.{name}" for name, rule in spec.constraints.items() if rule.per != "design"]
        for rule in exclusions(spec):
            if all(any(q.name in built or q.kind == "variable" for q in side) for side in (rule.either, rule.other)):
                self._lacks.append(f"{rule.name}: the rule of one direction in each step{self._round_trips(rule)}")
        added = tuple(self._limit_earnings()) if self._lacks else ()
        return SolphExport(system, tuple(self._lacks), time.yearly_scale, self._constant, added)

    def _round_trips(self, rule: Exclusion) -> str:
        """Where the prices alone show that solph gains from the lack of a bus's rule."""
        if not rule.name.startswith("buses."):
            return ""
        buying, selling = (reduce(np.minimum, (self._rates[q] for q in side)) for side in (rule.either, rule.other))
        steps = np.count_nonzero(np.broadcast_to(buying + selling < 0, self._design.steps))
        gain = f". In {steps:,} of {self._design.steps:,} steps it pays to import for export, so expect a lower optimum"
        return gain if steps else ""

    def _limit_earnings(self) -> Iterator[str]:
        """Only an unlimited flow with a negative cost can make the objective unbounded."""
        limits = flow_limits(self._design)
        for quantity, flow in self._unlimited.items():
            if not np.any(np.less(self._rates[quantity], 0)):
                continue
            place, most = f"components.{quantity.name}", float(np.max(limits.big_m(quantity)))
            if not np.isfinite(most):
                self._lacks.append(f"{place}: a limit on what it earns. If solph finds no optimum, limit its flow")
                continue
            if flow.investment is None:
                flow.nominal_capacity = most
            else:
                flow.investment.maximum = most
            basis = "is assumed" if quantity in limits.assumed else "no operation of this design exceeds"
            yield f"{place}: at most {most:.6g} {self._spec.units.power}, which {basis}"

    def _nodes(self, name: str, part: Labelled) -> Iterator[Any]:
        design, flows = self._design, flows_of(name, part)
        label = f"{name} (component)" if name in self._buses else name  # solph has one set of labels for both
        if isinstance(part, Demand):
            yield solph.components.Sink(label=label, **self._edges({flows[0]: _limit(1.0, fix=design.demand(part))}))
        elif isinstance(part, Export):
            yield solph.components.Sink(label=label, **self._edges({flows[0]: self._max_power(name, part)}))
        elif isinstance(part, Import):
            yield solph.components.Source(label=label, **self._edges({flows[0]: self._connection(name, part)}))
        elif isinstance(part, Renewable):
            share = {"maximum" if part.curtailable else "fix": design.value(part.profile, name)}
            yield solph.components.Source(
                label=label, **self._edges({flows[0]: _limit(design.capacity(name), **share)})
            )
        elif isinstance(part, Converter):
            yield self._converter(label, name, part)
        elif isinstance(part, Storage):
            yield self._storage(label, name, part)
        elif isinstance(part, Link):
            limit = self._max_power(name, part)
            if part.has_size:
                limit = _limit(1.0, maximum=np.minimum(design.capacity(name), limit.get("maximum", np.inf)))
            for sent, received, each in zip(flows[::2], flows[1::2], (label, f"{name} (back)"), strict=False):
                factors = {self._buses[received.bus]: design.value(part.efficiency, name)}
                edges = self._edges({sent: limit, received: {}})
                yield solph.components.Converter(each, conversion_factors=factors, **edges)

    def _edges(self, flows: Mapping[Quantity, dict[str, Any]]) -> dict[str, Any]:
        edges: dict[str, Any] = defaultdict(dict)
        for flow, options in flows.items():
            edge: Any = solph.Flow(variable_costs=self._rates[flow], **options)
            edges[f"{flow.kind}puts"][self._buses[flow.bus]] = edge
            if edge.nominal_capacity is None and (edge.investment is None or np.isinf(edge.investment.maximum[0])):
                self._unlimited[flow] = edge
        return edges

    def _max_power(self, name: str, part: Import | Export | Link) -> dict[str, Any]:
        return {} if part.max_power is None else _limit(1.0, maximum=self._design.value(part.max_power, name))

    def _connection(self, name: str, part: Import) -> dict[str, Any]:
        """The price of one peak is that of an investment in the flow."""
        limit = self._max_power(name, part)
        peaks = [rate for q, rate in self._rates.items() if q.kind == "peak" and q.name == name]
        if len(peaks) != 1 or part.peak_window != 1 or np.ndim(most := limit.get("maximum", np.inf)):
            return self._with_yearly_energy(name, part, limit)
        self._carried |= {(name, "peak_price"), (name, "peak_period"), (name, "peak_ratchet")}
        return _limit(solph.Investment(ep_costs=float(peaks[0]) / self._spec.time.yearly_scale, maximum=most))

    def _with_yearly_energy(self, name: str, part: Import, limit: dict[str, Any]) -> dict[str, Any]:
        """solph bounds the energy of the whole horizon, and only that of a flow with a capacity."""
        time = self._spec.time
        if not limit and part.max_energy is not None:
            limit = _limit(1.0, maximum=part.max_energy / time.yearly_scale / time.step_hours)
        for side, energy in (("min", part.min_energy), ("max", part.max_energy)):
            if limit and energy is not None and time.whole_years <= 1:
                limit[f"full_load_time_{side}"] = energy / time.yearly_scale
                self._carried.add((name, f"{side}_energy"))
        return limit

    def _converter(self, label: str, name: str, part: Converter) -> Any:
        design, (sized, *others) = self._design, flows_of(name, part)
        limit = _limit(design.capacity(name), maximum=design.availability(name)) if part.has_size else {}
        ratios = {flow: design.ratio(name, flow.bus) for flow in others}
        stated = [design.value(ratio, name) for ratio in (part.inputs | part.outputs).values()]
        if (len(others) > 1 or not part.has_size) and not all(np.all(ratio) for ratio in stated):
            self._lacks.append(f"components.{name}: the tie between its flows in steps with a ratio of 0")
        blocks = [block for block in unit_blocks(self._spec, name, part) if block.units(design)]
        if len(blocks) == 1:  # a solph flow has one switch
            share = blocks[0].unit_capacity(design) / design.capacity(name) if blocks[0].modular else 1.0
            limit |= {"minimum": share * design.value(part.min_load, name), "nonconvex": solph.NonConvex()}
            self._carried |= {(name, "min_load"), (name, "part_load_efficiency")}
        edges = self._edges({sized: limit} | {flow: {} for flow in others})
        if len(blocks) != 1 or part.part_load_efficiency == 1:
            factors = {self._buses[flow.bus]: ratio for flow, ratio in ratios.items()}
            return solph.components.Converter(label, conversion_factors=factors, **edges)
        offset = ConverterModel(self._spec, name, part).offset(design)
        offsets = {flow: offset * (flow.kind != sized.kind) for flow in others}
        return solph.components.OffsetConverter(
            label=label,
            conversion_factors={self._buses[flow.bus]: ratios[flow] * (1 - offsets[flow]) for flow in others},
            normed_offsets={self._buses[flow.bus]: ratios[flow] * offsets[flow] for flow in others},
            **edges,
        )

    def _storage(self, label: str, name: str, part: Storage) -> Any:
        design, cyclic, size = self._design, self._spec.time.cyclic, self._design.capacity(name)
        rates = {flow: design.storage_rate(name, flow.kind == "in") for flow in flows_of(name, part)}
        initial = part.initial_level if cyclic else part.initial_level or 0.0
        low, high = (np.broadcast_to(design.value(it, name), design.steps) for it in (part.min_level, part.max_level))
        return solph.components.GenericStorage(
            label,
            nominal_capacity=size,
            balanced=cyclic,
            initial_storage_level=initial,
            # solph also bounds the content before the first step, and a study does not.
            min_storage_level=np.append(0.0, low),
            max_storage_level=np.append(1.0, high),
            loss_rate=design.value(part.loss_per_hour, name),
            inflow_conversion_factor=design.value(part.charge_efficiency, name),
            outflow_conversion_factor=design.value(part.discharge_efficiency, name),
            **self._edges({flow: _limit(size, maximum=rate) for flow, rate in rates.items()}),
        )


def _limit(capacity: Any, **shares: Numbers) -> dict[str, Any]:
    return {"nominal_capacity": capacity, **shares}
