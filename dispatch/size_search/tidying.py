"""Among the proposals that are about as good as a relaxation's optimum, one that a planner would build."""

from dataclasses import replace

from ...study.core.sizes import SizeRange
from ..sizing.benders_program import BendersProgram
from ..sizing.extensive_form import Proposal, Task
from ..sizing.investment_cost import INVESTMENT_KPIS
from .relaxation import Relaxation

_SLIVER = 0.02  # a size this near an end of its range is tried there. Interior points leave 1 % of what is useless
# What all plant weighs in the objective, in gaps. The second is tried if the first gives up too much of the KPI.
_TIE_WEIGHTS = (2.0, 0.5)


def cheapest_of_equals(relaxation: Relaxation, task: Task) -> Proposal:
    """The whole program once more, with small prices that break its ties by cost. Its value is no KPI's."""
    tied = relaxation.model.at(relaxation.point, relaxation.goals, tie_breaks=True)
    return relaxation.method(tied, None).minimise(task)


def with_less_plant(relaxation: Relaxation, task: Task, proposal: Proposal, enough: float) -> Proposal:
    """Where cost does not count, many designs are as good. For Benders, a small price on plant picks a lean one."""
    solver, sizes = relaxation.solver, proposal.sizes
    if not isinstance(solver, BendersProgram) or "cost" in relaxation.goals.minimised_kpis or not sizes:
        return proposal
    rates = {}
    for investment in relaxation.model.investments:
        size = sizes[investment.name] or investment.range.max
        rates[investment.name] = float(investment.at(size)[:, INVESTMENT_KPIS.index("cost")].mean()) / size
    capital = sum(rates[name] * size for name, size in sizes.items())
    for weight in _TIE_WEIGHTS if capital > 0 else ():
        price = weight * relaxation.gap * abs(proposal.value) / capital
        found = solver.tilted(task, {name: price * rate for name, rate in rates.items()}, enough)
        if found.sizes:
            return found
    return proposal


def without_slivers(relaxation: Relaxation, task: Task, proposal: Proposal, enough: float, trials: int) -> Proposal:
    """Tries sizes that lie near an end of their range on that end: all at once, and then by halves."""
    ranges, box = relaxation.model.study.design_variables, dict(task.box)
    tried: set[str] = set()
    pending: list[list[str]] = []
    while trials > 0:
        sizes = relaxation.buildable.of(proposal.sizes or {})
        ends = {name: _nearer_end(ranges[name], size) for name, size in sizes.items()}
        distances = {}
        for name, size in sizes.items():
            allowed, end = ranges[name], ends[name]
            low, high = box.get(name, (end, end))
            # Only an interior point stops just short of an upper end.
            may_move = not allowed.choices and low <= end <= high and (end == 0 or relaxation.solver.is_decomposed)
            distance = abs(size - end) / (allowed.max - allowed.min)
            if may_move and name not in tried and 0 < distance < _SLIVER:
                distances[name] = distance
        if distances:
            pending.append(sorted(distances, key=lambda name: (distances[name], name)))
            tried.update(distances)
        if not pending or task.deadline.passed:
            break
        group = pending.pop(0)
        held = {name: (ends[name], ends[name]) for name in sizes if name in group or sizes[name] == 0}
        found = relaxation.solver.improve(replace(task, box=box | held), enough)
        if found.sizes or found.bound <= enough:
            trials -= 1
        if found.sizes:
            proposal, box = found, box | held
        elif len(group) > 1:
            half = len(group) // 2
            pending += [group[:half], group[half:]]
    return proposal


def _nearer_end(allowed: SizeRange, size: float) -> float:
    return allowed.min if size - allowed.min <= allowed.max - size else allowed.max
