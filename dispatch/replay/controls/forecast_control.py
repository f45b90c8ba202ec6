"""A rolling horizon, or model predictive control: plan a window, carry out its first steps, and plan again."""

import math

import numpy as np

from ....study.core.components import Converter
from ....study.core.values import Array
from ...compiler.stencil import Column, Stencil
from ...model.operation import FEASIBILITY
from ...model.variables import Quantity, flows_of
from ..logbook import Logbook
from ..outlook import built_storages
from ..site_model import SiteModel
from .merit_order import MeritOrder
from .planning import Plan, Planner
from .single_step import Deviation, Step, StepSolver

# Leaving the plan costs between so many times the price of energy: more than it saves on energy, less than a shortage,
# and within this range less than a new peak.
_LEAVING_THE_PLAN = (2.0, 10.0)
_TIE = 1e-3  # of the ordinary price


def operate_by_forecast(site: SiteModel) -> dict[Quantity, Array]:
    spec = site.design.study.spec
    window, replan = spec.replay.steps(spec.time)
    follower = PlanFollower(site) if spec.replay.forecasts else None
    logbook = follower.logbook if follower else Logbook(site, site.table(site.stencil(site.design)))
    planner = Planner(site, logbook)
    for start in range(0, site.design.steps, replan):
        plan = planner.plan(min(start + window, site.design.steps))
        count = min(replan, len(plan.lines))
        if follower:
            follower.follow(plan, count)
        elif plan.table is logbook.table:
            logbook.enter(plan.lines[:count])
        else:
            logbook.enter(logbook.table.lines(plan.values())[:count])
        logbook.note_peaks(start)
    return logbook.values()


class PlanFollower:
    """Meets each step with its true values.

    The plan's commitments are which units run, what each storage takes or gives, how much load is put off, and the load
    of plants with a ramp. They are kept where that can be done, and everything else runs in merit order around them.
    """

    def __init__(self, site: SiteModel) -> None:
        self._site = site
        stencil = site.stencil(site.design)
        self._commitments: dict[Deviation, dict[Quantity, float]] = {}
        kept = self._add_commitments(stencil)
        for each in site.outlook.limits:
            # At the plan's price for it, a limited source ties with the next one. The tie goes the way of the plan.
            tie = _TIE * site.ordinary_price
            foreseen = Deviation(f"{each.limit.key}.plan")
            self._commitments[foreseen] = {each.limit.use: 1.0}
            for deviation, cost in ((Deviation(each.limit.key), site.limit_penalty), (foreseen, tie)):
                kept += deviation.add_to(stencil, {each.limit.use: 1.0}, Column(cost=cost), Column(cost=cost))
        self._table = site.table(stencil, kept)
        self.logbook = Logbook(site, self._table)
        self._solver = StepSolver(site, self.logbook)
        self._is_unit = np.array([binary.kind == "on" for binary in self._table.binaries], bool)

    def _add_commitments(self, stencil: Stencil) -> list[Quantity]:
        site = self._site
        design = site.design
        supply = MeritOrder(design, site.rates(design)).supply
        usual = MeritOrder(site.outlook.design, site.rates(site.outlook.design)).supply
        peak_prices = [float(column.cost) for each, column in stencil.columns.items() if each.kind == "peak"]
        kept: list[Quantity] = []

        def commit(name: str, bus: str, terms: dict[Quantity, float], share: float) -> None:
            mean = float(np.nan_to_num(usual[bus]).mean()) or site.ordinary_price
            least, most = (factor * np.fmax(supply[bus], mean) for factor in _LEAVING_THE_PLAN)
            cost = share * np.clip(min(peak_prices, default=math.inf) / 2, least, most)
            deviation = Deviation(f"{name}.plan")
            self._commitments[deviation] = terms
            kept.extend(deviation.add_to(stencil, terms, Column(cost=cost), Column(cost=cost)))

        for name, storage in built_storages(design).items():
            discharge, charge = flows_of(name, storage)
            commit(name, storage.bus, {charge: 1.0, discharge: -1.0}, 1.0)
        for name, part in design.study.spec.components.items():
            backlog = Quantity("backlog", name)
            flows = flows_of(name, part)
            if backlog in stencil.columns:
                # How much may be served early depends on load to come, which only the plan's forecast may tell.
                stencil.columns[backlog].lower = np.where(design.in_steps(slice(-1, None)), 0.0, -math.inf)
                commit(name, flows[0].bus, {backlog: 1 / design.study.spec.time.step_hours}, 1.0)
            elif isinstance(part, Converter) and part.ramp is not None and design.capacity(name) > 0:
                commit(name, flows[0].bus, {flows[0]: 1.0}, 0.5)  # a plant gives way before a storage does
        return kept

    def follow(self, plan: Plan, count: int) -> None:
        """Operates the first `count` steps of the plan."""
        table = self._table
        unit = self._site.outlook.unit
        planned = plan.values()
        references = {
            table.column[deviation.reference]: sum(factor * planned[each] for each, factor in terms.items()) / unit
            for deviation, terms in self._commitments.items()
        }
        running = np.zeros((len(plan.lines), len(table.binaries)), bool)
        for number in np.flatnonzero(self._is_unit):
            running[:, number] = planned[table.binaries[number]] > 0.5
        peaks = np.maximum(self.logbook.peaks, [planned[peak][0] / unit for peak in table.peaks])

        for number in range(count):
            step = self._solver.next_step()
            step.lower[table.width :] = peaks
            for column, reference in references.items():
                step.lower[column] = reference[number]  # pyright: ignore[reportIndexIssue]
                step.upper[column] = reference[number]  # pyright: ignore[reportIndexIssue]
            self._hold_limits(step, plan)
            solution = self._meet(step, running[number])
            peaks = solution[table.width :]
            self.logbook.enter(solution[None, : table.width])

    def _hold_limits(self, step: Step, plan: Plan) -> None:
        """A limit is used at the plan's price for it, and not beyond what the rest of the year needs at the least."""
        outlook = self._site.outlook
        after = self.logbook.now + 1
        dearest = self._site.limit_penalty / 2  # a plan that must pass a limit prices it at the penalty itself
        for each, price, used in zip(outlook.limits, plan.limit_prices, self.logbook.used, strict=True):
            limit = each.limit
            column = self._table.column[Deviation(limit.key).reference]
            most = math.inf if math.isinf(limit.upper) else (limit.upper - each.least[after]) / outlook.unit - used
            least = -math.inf if math.isinf(limit.lower) else (limit.lower - each.most[after]) / outlook.unit - used
            step.lower[column] = min(least, most)
            step.upper[column] = most
            step.cost[column] = np.clip(price, -dearest, dearest)

    def _meet(self, step: Step, running: np.ndarray) -> Array:
        """Units are switched against the plan only where that leaves less unserved or left over."""
        if not self._is_unit.any():
            return self._solver.solve_somehow(step)
        as_planned = self._solver.solve(self._solver.with_binaries(step, self._is_unit, running))
        if as_planned is not None and self._missed(as_planned) <= FEASIBILITY:
            return as_planned
        switched = self._solver.solve_somehow(step)
        if as_planned is not None and self._missed(as_planned) <= self._missed(switched) + FEASIBILITY:
            return as_planned
        return switched

    def _missed(self, solution: Array) -> float:
        return float(solution[self._table.is_slack].sum())
