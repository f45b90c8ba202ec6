"""One design in PyPSA and in oemof.solph, as their users write it, for paired.py. Both solve with HiGHS.

Neither has either-or binaries. PyPSA's starts, up times and ramps do not wrap round the horizon: it is told the state
in which our operation ends, so that ours is one of its solutions. PyPSA is no dependency: install it beside Exerfront.
"""

import importlib.util
import math
import time
from collections.abc import Mapping
from typing import Any, NamedTuple
from unittest.mock import patch

import numpy as np
import pandas as pd

from exerfront.dispatch.dispatcher import steps_per_day
from exerfront.dispatch.model import added_constraints
from exerfront.dispatch.model.components.starts_and_ramps import ramp_share
from exerfront.dispatch.model.objective import Objective, objective_of
from exerfront.dispatch.model.operation import SolverError, Steering
from exerfront.dispatch.model.parameters import Design
from exerfront.dispatch.model.variables import Quantity, exclusions, flows_of
from exerfront.dispatch.reference import ReferenceModel
from exerfront.dispatch.solver.highs import Deadline
from exerfront.study import Study
from exerfront.study.core.components import Converter, Demand, Export, Import, Link, Renewable, Storage
from exerfront.study.core.values import Array, Numbers

_WINDOW_DAYS, _OVERLAP_DAYS = 7, 1
_FEASIBLE = 2  # HiGHS's kSolutionStatusFeasible


class Found(NamedTuple):
    """In the study's currency a year."""

    objective: float = math.nan
    bound: float = -math.inf
    leeway: float = 0.0
    """An estimate of the most that the operation gains by breaking the rules that were dropped."""


def obstacle_to_pypsa(study: Study) -> str | None:
    """Why PyPSA cannot run this study here, if it cannot."""
    spec = study.spec
    if importlib.util.find_spec("pypsa") is None:
        return "PyPSA is not installed"
    if spec.variables or spec.either_or or any(rule.per != "design" for rule in spec.constraints.values()):
        return "the study's own variables and rules are not mapped to PyPSA"
    if not spec.time.cyclic or spec.time.whole_years > 1:
        return "an open horizon or several years are not mapped to PyPSA"
    for name, part in spec.components.items():
        if (
            (isinstance(part, Converter) and part.part_load_efficiency != 1)
            or (isinstance(part, Converter) and part.min_load != 0 and _has_units(part))
            or (isinstance(part, Storage) and part.has_levels)
            or (isinstance(part, Demand) and part.shift)
            or (isinstance(part, Import) and part.peak_period != "year")
        ):
            return f"the part load, units, levels, shift or monthly peaks of {name} are not mapped to PyPSA"
    return None


def _has_units(part: Converter) -> bool:
    return bool(part.count != 1 or getattr(part.size, "unit", None) or (part.existing and part.size is not None))


def has_unit_commitment_details(part: Converter) -> bool:
    return bool(
        part.part_load_efficiency != 1 or part.min_up_time or part.min_down_time or part.start_cost or part.ramp
    )


def final_states(values: Mapping[Quantity, Array]) -> dict[str, int]:
    """For how many steps each switched plant has been running at the end; negative where it has been standing."""
    states = {}
    for quantity, on in values.items():
        if quantity.kind == "on":
            runs = np.asarray(on)[::-1] > 0.5
            states[quantity.name] = (int(np.argmax(runs != runs[0])) or len(runs)) * (1 if runs[0] else -1)
    return states


def either_or_leeway(design: Design, objective: Objective, values: Mapping[Quantity, Array]) -> float:
    """The energy that flows both ways at once, at the dearest price.

    Of a storage, only what that destroys counts, and only as far as curtailing could not have done the same for free.
    """
    energy, parts = 0.0, design.study.spec.components
    for rule in exclusions(design.study.spec):
        power = np.minimum(*(sum(values.get(flow, 0.0) for flow in side) for side in (rule.either, rule.other)))
        name = rule.either[0].name
        if isinstance(part := parts.get(name), Storage):
            kept = design.value(part.charge_efficiency, name) * design.value(part.discharge_efficiency, name)
            free = (other for other, each in parts.items() if isinstance(each, Renewable) and each.curtailable)
            curtailable = sum(values.get(Quantity("out", other, part.bus), 0.0) for other in free)
            power = np.maximum(power * (1 / kept - 1) - curtailable, 0.0)
        energy += design.yearly(power)
    return energy * objective.per_hour / objective.scale


class Network:
    """PyPSA's own components with their costs, and in linopy the peak prices and yearly caps."""

    def __init__(self, design: Design, before: Mapping[str, int], cyclic: bool = True) -> None:
        self._design, self._before, self._cyclic, spec = design, before, cyclic, design.study.spec
        self._objective = objective_of(design, Steering())
        self.network = importlib.import_module("pypsa").Network()
        self.network.set_snapshots(pd.RangeIndex(design.steps))
        self.network.snapshot_weightings.loc[:, :] = spec.time.step_hours
        self.network.snapshot_weightings["objective"] = design.yearly_hours
        self.network.add("Bus", list(spec.buses))
        self._result_of: dict[Quantity, tuple[str, str, str, Numbers]] = {}
        self._constant = self._objective.constant / self._objective.scale
        for name, part in spec.components.items():
            if name not in design.sizes or design.capacity(name) > 0:
                self._add(name, part, flows_of(name, part))

    def _add(self, name: str, part: Any, flows: list[Quantity]) -> None:
        design = self._design
        size = design.capacity(name) if name in design.sizes else math.inf
        match part:
            case Demand():
                self._put("Load", name, bus=part.bus, p_set=design.demand(part))
                self._constant += design.yearly(self._price(flows[0]) * design.demand(part))
            case Import() | Export():
                most = math.inf if part.max_power is None else design.value(part.max_power)
                self._generator(flows[0], sign=1 if isinstance(part, Import) else -1, **_rated(most))
            case Renewable():
                most = design.value(part.profile, name)
                self._generator(flows[0], p_nom=size, p_max_pu=most, p_min_pu=most * (not part.curtailable))
            case Converter():
                taken = next(flow for flow in flows if flow.kind == "in")
                share = design.ratio(name, taken.bus)
                ratios = {flow: design.ratio(name, flow.bus) / share for flow in flows if flow != taken}
                pu = share / np.max(share)
                rating = {"p_nom": size * np.max(share), "p_max_pu": design.availability(name) * pu}
                self._link(name, taken, ratios, **rating, **self._commitment(name, part, pu))
            case Link():
                most = size if part.max_power is None else np.minimum(size, design.value(part.max_power, name))
                for sent, received in zip(flows[::2], flows[1::2], strict=True):
                    ratios = {received: design.value(part.efficiency, name)}
                    self._link(f"{name} from {sent.bus}", sent, ratios, **_rated(most))
            case Storage():
                self._put(
                    "StorageUnit",
                    name,
                    bus=part.bus,
                    p_nom=size,
                    max_hours=1,
                    cyclic_state_of_charge=self._cyclic,
                    p_max_pu=design.storage_rate(name, False),
                    p_min_pu=-design.storage_rate(name, True),
                    efficiency_store=design.value(part.charge_efficiency, name),
                    efficiency_dispatch=design.value(part.discharge_efficiency, name),
                    standing_loss=design.value(part.loss_per_hour, name),
                    marginal_cost=self._price(flows[0]),
                )
                self._result_of[flows[0]] = ("StorageUnit", "p_dispatch", name, 1.0)
                self._result_of[flows[1]] = ("StorageUnit", "p_store", name, 1.0)

    def _commitment(self, name: str, part: Converter, pu: Numbers) -> dict[str, Any]:
        design, figures = self._design, {}
        least, steps_in = design.value(part.min_load, name) * pu, design.study.spec.time.steps_in
        if part.ramp is not None:
            ramp = ramp_share(design, name, part) * pu
            figures |= {"ramp_limit_up": ramp, "ramp_limit_down": ramp}
            if np.any(least):
                figures |= dict.fromkeys(
                    ("ramp_limit_start_up", "ramp_limit_shut_down"), np.max(np.maximum(least, ramp))
                )
        if np.any(least):
            self._result_of[Quantity("on", name)] = ("Link", "status", name, 1.0)
            figures |= {
                "committable": True,
                "p_min_pu": least,
                "start_up_cost": self._rate(Quantity("start", name)),
                "min_up_time": steps_in(part.min_up_time),
                "min_down_time": steps_in(part.min_down_time),
                "up_time_before": max(self._before[name], 0),
                "down_time_before": max(-self._before[name], 0),
            }
        return figures

    def _generator(self, flow: Quantity, **figures: Any) -> None:
        self._put("Generator", flow.name, bus=flow.bus, marginal_cost=self._price(flow), **figures)
        self._result_of[flow] = ("Generator", "p", flow.name, 1.0)

    def _link(self, name: str, taken: Quantity, ratios: dict[Quantity, Numbers], **figures: Any) -> None:
        for port, (flow, ratio) in enumerate(ratios.items(), 1):
            figures[f"bus{port}"] = flow.bus
            figures[f"efficiency{port if port > 1 else ''}"] = ratio if flow.kind == "out" else -ratio
        ratios = {taken: 1.0, **ratios}
        price = sum(self._price(flow) * ratio for flow, ratio in ratios.items())
        self._put("Link", name, bus0=taken.bus, marginal_cost=price, **figures)
        self._result_of |= {flow: ("Link", "p0", name, ratio) for flow, ratio in ratios.items()}

    def _put(self, kind: str, name: str, **figures: Any) -> None:
        """What does not change in time is given as one number."""
        for key, figure in figures.items():
            if np.ndim(figure):
                figures[key] = pd.Series(figure, self.network.snapshots) if np.ptp(figure) else float(figure[0])
        self.network.add(kind, name, **figures)

    def _rate(self, quantity: Quantity) -> Numbers:
        return self._objective.rates.get(quantity, 0.0) / self._objective.scale

    def _price(self, flow: Quantity) -> Numbers:
        return self._rate(flow) / self._design.yearly_hours

    def add_peaks_and_caps(self, snapshots: pd.Index) -> None:
        """A window pays for raising the peak so far, and gets its share of what is left of a yearly cap."""
        design, model, first = self._design, self.network.model, int(snapshots[0])
        hours, share = float(design.yearly_hours[0]), len(snapshots) / (design.steps - first)
        for name, part in design.study.spec.components.items():
            if not isinstance(part, Import):
                continue
            flow = model["Generator-p"].sel(name=name, drop=True)
            past = self.network.generators_t.p[name].to_numpy()[:first] if first else np.zeros(1)
            if part.peak_price:
                peak = model.add_variables(lower=past.max(), name=f"peak-{name}")
                model.add_constraints(flow - peak, "<=", 0, name=f"below-peak-{name}")
                rate = sum(self._rate(q) for q in self._objective.rates if (q.kind, q.name) == ("peak", name))
                model.add_objective(model.objective.expression + float(rate) * peak, overwrite=True)
            for sign, cap in ((">=", part.min_energy), ("<=", part.max_energy)):
                if cap is not None:
                    left = max(cap - hours * past.sum(), 0.0)
                    model.add_constraints(hours * flow.sum(), sign, share * left, name=f"cap{sign}{name}")

    def values(self) -> dict[Quantity, Array]:
        """The solved network, in our quantities."""
        design, values = self._design, {}
        for quantity, (kind, result, name, ratio) in self._result_of.items():
            values[quantity] = self.network.c[kind].dynamic[result][name].to_numpy(float) * ratio
            if quantity.kind == "on":
                switches = np.diff(values[quantity].round(), prepend=float(self._before[name] > 0))
                values[Quantity("start", name)] = switches.clip(0)
        for quantity in self._objective.rates:
            part = design.study.spec.components[quantity.name]
            if quantity.kind == "peak":
                values[quantity] = values[flows_of(quantity.name, part)[0]]
            values.setdefault(
                quantity, np.zeros(design.steps) + (design.demand(part) if isinstance(part, Demand) else 0)
            )
        return values

    def _wrap_leeway(self, values: Mapping[Quantity, Array]) -> float:
        """For each plant that ends in another state than it began: a start, and its least load for its longest time."""
        design, leeway = self._design, 0.0
        for name, state in final_states(values).items():
            part: Any = design.study.spec.components[name]
            held = design.study.spec.time.steps_in(max(part.min_up_time, part.min_down_time))
            ends, began = np.clip([state, self._before[name]], -max(held, 1), max(held, 1))
            steps = held * (ends != began) + (part.ramp is not None)
            energy = steps * design.yearly_hours[0] * design.capacity(name) * np.max(design.value(part.min_load, name))
            leeway += (ends != began) * np.max(self._rate(Quantity("start", name)))
            leeway += energy * self._objective.per_hour / self._objective.scale
        return float(leeway)

    def minimise(self, gap: float, ends_at: float) -> Found:
        """`gap` is absolute, and `ends_at` a processor time."""
        model = self.network.optimize.create_model(include_objective_constant=False)
        self.add_peaks_and_caps(self.network.snapshots)
        model.solve("highs", io_api="direct", **_options(gap), time_limit=max(ends_at - time.process_time(), 0.0))
        highs = model.solver_model
        info, optimal = highs.getInfo(), highs.getModelStatus().name == "kOptimal"
        if highs.getModelStatus().name not in ("kOptimal", "kTimeLimit"):
            raise SolverError(highs.modelStatusToString(highs.getModelStatus()))
        reached = info.objective_function_value + self._constant
        bound = info.mip_dual_bound + self._constant if model.type == "MILP" else reached if optimal else -math.inf
        if info.primal_solution_status != _FEASIBLE:
            return Found(bound=bound)
        self.network.optimize.assign_solution()
        values = self.values()
        return Found(
            reached, bound, either_or_leeway(self._design, self._objective, values) + self._wrap_leeway(values)
        )

    def roll(self, gap: float, window_days: int = _WINDOW_DAYS) -> Found:
        """Each window gets its share of the absolute gap. Nothing is proven of the whole."""
        day, models = steps_per_day(self._design.study), []

        def check_last_window() -> None:
            """PyPSA only logs a failure, and goes on."""
            if models and (model := models.pop()).status != "ok":
                raise SolverError(f"a window is {model.termination_condition}")

        def extend(network: Any, snapshots: pd.Index) -> None:
            check_last_window()
            models.append(network.model)
            self.add_peaks_and_caps(snapshots)

        self.network.optimize.optimize_with_rolling_horizon(
            horizon=(window_days + _OVERLAP_DAYS) * day,
            overlap=_OVERLAP_DAYS * day,
            extra_functionality=extend,
            include_objective_constant=False,
            io_api="direct",
            solver_name="highs",
            solver_options=_options(gap * min(window_days * day / self._design.steps, 1)),
        )
        check_last_window()
        return Found(self._objective.value(self.values()))


def _rated(most: Numbers) -> dict[str, Numbers]:
    return {"p_nom": 1.0, "p_max_pu": most} if np.ndim(most) else {"p_nom": most}


def _options(gap: float) -> dict[str, Any]:
    return {"threads": 1, "mip_rel_gap": 0.0, "mip_abs_gap": gap, "output_flag": False}


class _PlainSolph(ReferenceModel):
    """The reference's model without either-or rules, solved once to an absolute gap."""

    def __init__(self, design: Design) -> None:
        with patch.object(added_constraints, "exclusions", return_value=[]):
            super().__init__(design, "highs")
        self.unit = self._unit

    def _by_highs(self, gap: float, deadline: Deadline, presolve: bool) -> tuple[float | None, float | None]:
        self.pyomo.solve(solver="highs", allow_nonoptimal=True, cmdline_options=_options(gap))
        found = self.pyomo.solver_results
        return found["best_feasible_objective"], found["best_objective_bound"]


def operate_by_solph(design: Design, gap: float) -> Found:
    """`gap` is absolute."""
    objective, model = objective_of(design, Steering()), _PlainSolph(design)
    money = model.unit / objective.scale
    if (found := model.minimise(objective, gap / money, Deadline(None))) is None:
        raise SolverError("no operation")
    return Found(found[0] * money, found[1] * money, either_or_leeway(design, objective, model.values()))
