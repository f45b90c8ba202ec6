"""The room for choice round an optimum: how small and how large each plant can be at little more cost."""

import logging
import math
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..dispatch.model.operation import DEFAULT_GAP
from ..dispatch.sizing.goal import CaseGoals, Goal
from ..study import InputError, Study, load_study
from ..study.core.errors import unknown
from ..study.notebook import display_html, gap_note
from ..study.pathway.adaptation import with_own_vintages
from .campaigns.results import Campaign
from .evaluation import check_effort, result_of
from .optimum import broken_limits, with_goal

_log = logging.getLogger(__name__)
DEFAULT_SLACK = 0.05
_TOKEN = 0.01  # of a size's range, or of the peak demand if that is less. Some such size fits into any slack


@dataclass(frozen=True, eq=False)
class Alternatives:
    """What the designs within a slack of the optimum have in common, and where they differ."""

    kpi: str
    slack: float
    optimum: float
    gap: float | None
    """The proven gap of the optimum."""
    ranges: pd.DataFrame
    """For each design variable: `min`, `optimum` and `max` of the designs found, and a `verdict`: needed, optional or
    never. No design within the slack less the gap lies outside `min_bound` and `max_bound`."""
    designs: pd.DataFrame
    """The optimum, and then the designs that differ most from those before them: KPIs, and `size.NAME`."""
    is_estimate: bool = False
    """Whether it comes from the designs that a campaign happened to try."""
    warnings: tuple[str, ...] = ()
    first_vintages: tuple[str, ...] = ()
    """On a pathway, the design variables that are decided now: those of its first period."""

    @property
    def first_steps(self) -> dict[str, float]:
        """On a pathway, the least that all designs within the slack build in the first period."""
        least = self.ranges["min"].to_dict()
        return {name: least[name] for name in self.first_vintages if least[name] > 0}

    def _repr_html_(self) -> str:
        basis = "An estimate from the designs that the campaign tried." if self.is_estimate else gap_note(self.gap)
        title = f"Designs within {100 * self.slack:g} % of the best {self.kpi}"
        return display_html(title, {"Sizes": self.ranges, "Designs": self.designs.T}, [basis, *self.warnings])

    def to_dict(self) -> dict[str, Any]:
        """As `--json` prints it."""
        designs = [
            {
                "kpis": {
                    key: value for key, value in row.items() if not key.startswith("size.") and math.isfinite(value)
                },
                "sizes": {key.removeprefix("size."): value for key, value in row.items() if key.startswith("size.")},
            }
            for row in self.designs.to_dict("records")
        ]
        return {
            **designs[0],
            "gap": self.gap,
            "minimise": self.kpi,
            "slack": self.slack,
            "estimate": self.is_estimate,
            "ranges": self.ranges.to_dict("index"),
            "designs": designs,
        } | ({"first_steps": self.first_steps} if self.first_vintages else {})


def alternatives(
    study: Study | Campaign | str | Path,
    minimise: str = "cost",
    *,
    slack: float = DEFAULT_SLACK,
    designs: int = 4,
    limits: Mapping[str, float] | None = None,
    gap: float = DEFAULT_GAP,
    time_limit: float | None = None,
) -> Alternatives:
    """Each plant's least and greatest size among the designs within a slack of the optimum.

    Args:
        study: A loaded study, or where to find one. A campaign gives a first estimate from its archive, at once.
        minimise: As for `optimise`.
        slack: By what share of the optimum a design may be worse.
        designs: How many designs to pick that differ, the optimum among them.
        limits: As for `optimise`.
        gap: The relative gap of the optimum, and how closely the slack is used up.
        time_limit: Seconds for all solves together. Ranges that were not reached stay too narrow, with a warning.

    Raises:
        InfeasibleError: No design keeps every rule and limit.
    """
    check_effort(gap, time_limit)
    if not (math.isfinite(slack) and slack >= 0):
        raise InputError(f"slack: {slack} is no share of the optimum. Give a number of 0 or more, such as 0.05.")
    if designs < 1:
        raise InputError(f"designs: {designs} is too few. Give 1 or more.")
    if isinstance(study, Campaign):
        if limits:
            raise InputError("limit: a campaign's designs keep the limits of its study. Give the study itself.")
        return _estimated(study, minimise, slack, designs)
    study = study if isinstance(study, Study) else load_study(study)
    if not study.design_variables:
        raise InputError("components: no size is free, so there are no alternatives. Give one as {min: 0, max: 100}.")
    study, goal = with_goal(study, minimise, limits or {}, gap, time_limit)
    return _searched(with_own_vintages(study), minimise, goal, slack, designs, gap, time_limit)


def _searched(
    study: Study, kpi: str, goal: Goal, slack: float, count: int, gap: float, time_limit: float | None
) -> Alternatives:
    from ..dispatch.size_search.near_optimal import NearOptimalSearch
    from ..dispatch.size_search.share_limits import best_way, restriction_on_shares
    from ..dispatch.solver.highs import Deadline

    deadline, goals = Deadline(time_limit), CaseGoals(study, goal)
    best, optimiser, bound_of_other_ways = best_way(study, goal, gap, deadline)
    search, names = NearOptimalSearch(optimiser, slack, gap, deadline), list(study.design_variables)
    optimiser.passes.is_silent, bounds = True, {}
    first = _first_vintages(study)  # what is decided now matters most, should the time run out
    for number, name in enumerate(sorted(names, key=lambda name: name not in first), 1):
        if optimiser.is_long:
            _log.info("size %d of %d: %s", number, len(names), name)
        bounds[name] = search.extreme(name, 1), search.extreme(name, -1)
    for _ in range(count - 1):
        sizes = pd.DataFrame([design.sizes for design in search.designs])
        spread = sizes.max() - sizes.min()
        use = ((sizes.iloc[_most_different(sizes, count)] - sizes.min()).mean() / spread**2)[spread > 0]
        if (use > 0).sum() > 1 and not deadline.passed:
            search.push(use[use > 0].to_dict())

    rows, warnings = [], list(best.doubts)
    for design in search.designs:
        result = result_of(design.operations, None)
        if not rows:
            warnings += broken_limits(result)
        elif broken_limits(result, checks_own=False):
            continue
        value = -design.value if goals.is_maximised else design.value
        sizes = {f"size.{name}": size for name, size in design.sizes.items()}
        rows.append({**result.kpis.to_dict(), kpi: value, **sizes})
    table, proven = pd.DataFrame(rows), best.operations.gap
    if restriction := restriction_on_shares(study, goal):
        warnings.append(f"{restriction}, so the ranges may be too narrow.")
        bounds, proven = _whole_ranges(study), None
    elif bound_of_other_ways < search.budget:
        warnings.append(
            "a limit on a share is also kept by generating or importing no electricity. Designs with and without "
            "may both lie within the slack. Only those like the optimum were searched, so the ranges may be too narrow."
        )
        bounds = _whole_ranges(study)
    if deadline.passed:
        warnings.append("the time limit ended the search, so the ranges may be too narrow. Raise it.")
    return _summed_up(study, kpi, slack, proven, table, count, bounds, False, warnings)


def _estimated(campaign: Campaign, kpi: str, slack: float, count: int) -> Alternatives:
    """Screened designs count too, with the typical error of screening taken out."""
    study, tried = campaign.study, campaign.designs
    if kpi not in study.kpis:
        raise InputError(f"minimise: {unknown('KPI of the campaign', kpi, study.kpis)}")
    sign = -1.0 if study.kpis[kpi].direction == "max" else 1.0
    tried = tried.loc[tried["status"] == "feasible"]
    for name, limit in study.spec.limits.items():
        low, high = -math.inf if limit.min is None else limit.min, math.inf if limit.max is None else limit.max
        tried = tried.loc[tried[name].between(low, high)]
    if tried.empty:
        raise InputError(f"{campaign.folder}: the campaign has no feasible design yet. Let it run on.")
    is_verified = tried["fidelity"] == "full"
    error = (tried[kpi] - tried[f"screened.{kpi}"]).dropna()
    values = tried[kpi] + ~is_verified * (float(error.median()) if len(error) else 0.0)
    best = (sign * (values.loc[is_verified] if is_verified.any() else values)).idxmin()
    within = values.index[sign * values <= sign * values[best] + slack * abs(values[best])]
    columns = [*study.kpis, *(f"size.{name}" for name in study.design_variables)]
    table = tried.assign(**{kpi: values}).loc[[best, *within.drop(best)], columns]
    warning = (
        f"a first estimate, from the {len(table)} designs within the slack that the campaign happened to try. "
        "The true ranges are likely wider. Give the study for those."
    )
    return _summed_up(study, kpi, slack, None, table, count, _whole_ranges(study), True, [warning])


def _whole_ranges(study: Study) -> dict[str, tuple[float, float]]:
    return {name: (size.min, size.max) for name, size in study.design_variables.items()}


def _summed_up(
    study: Study,
    kpi: str,
    slack: float,
    gap: float | None,
    table: pd.DataFrame,
    count: int,
    bounds: Mapping[str, tuple[float, float]],
    is_estimate: bool,
    warnings: list[str],
) -> Alternatives:
    """The first row of `table` is the optimum."""
    from ..dispatch.sizing.size_ranges import usual_size

    names, usual, rows = list(study.design_variables), usual_size(study), {}
    sizes = table.loc[:, [f"size.{name}" for name in names]].set_axis(names, axis=1)
    for name, allowed in study.design_variables.items():
        found = sizes[name].to_numpy(float).tolist()
        least, most = min(found), max(found)
        is_token = most == 0 or (
            most < _TOKEN * min(allowed.max, usual) and not allowed.choices and not allowed.smallest
        )
        rows[name] = {
            "min": least,
            "optimum": found[0],
            "max": most,
            "verdict": "needed" if least > 0 else "never" if is_token else "optional",
            "min_bound": min(bounds[name][0], least) + 0.0,
            "max_bound": max(bounds[name][1], most),
        }
    picked = table.iloc[_most_different(sizes, count)].reset_index(drop=True).rename_axis("design")
    ranges = pd.DataFrame.from_dict(rows, orient="index").rename_axis("plant")
    optimum = float(table[kpi].iloc[0])
    return Alternatives(kpi, slack, optimum, gap, ranges, picked, is_estimate, tuple(warnings), _first_vintages(study))


def _first_vintages(study: Study) -> tuple[str, ...]:
    vintages = {name: study.plants[name].vintage for name in study.design_variables}
    return tuple(name for name, vintage in vintages.items() if vintage and vintage.offset == 0)


def _most_different(sizes: pd.DataFrame, count: int) -> list[int]:
    """Farthest-point sampling from the first design, with each size as a share of the largest that it takes."""
    points = sizes.to_numpy(float) / np.maximum(sizes.to_numpy(float).max(axis=0), 1e-12)
    picked, distances = [0], np.abs(points - points[0]).sum(axis=1)
    while len(picked) < count and distances.max() > _TOKEN:
        picked.append(int(distances.argmax()))
        distances = np.minimum(distances, np.abs(points - points[picked[-1]]).sum(axis=1))
    return picked
