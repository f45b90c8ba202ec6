"""Why an optimum builds what it builds, and why not the other candidates."""

import logging
import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd

from ...dispatch.model.operation import DEFAULT_GAP
from ...kpis.finance import Finance
from ...kpis.result import Result
from ...study import InputError, Study, load_study
from ...study.core.errors import unknown
from ...study.notebook import display_html, gap_note, study_notes
from ..evaluation import check_effort
from ..optimum import broken_limits, with_goal
from .batch_pool import BatchPool
from .plant_trials import PlantAnswer, PlantTrial, Reference, Sizer, bought_sizes, variables_by_plant

_log = logging.getLogger(__name__)
_FORCED_SHARE = 0.1  # of a plant's max: a sliver of anything costs nothing
_SLIVER = 0.001  # of the yearly cost


@dataclass(frozen=True, eq=False)
class WhyNot:
    """The cheapest design, and for each candidate what reversing the decision on it would cost."""

    optimum: Result
    answers: Mapping[str, PlantAnswer]
    """By plant, with the columns of `table` as attributes."""
    warnings: Sequence[str]
    appraisal: Finance | None = None
    """That of the optimum. With it, a report need not operate the baseline again."""

    @property
    def study(self) -> Study:
        return self.optimum.study

    @property
    def table(self) -> pd.DataFrame:
        """A row for each plant."""
        return pd.DataFrame([asdict(answer) for answer in self.answers.values()]).set_index("plant")

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints as `why_not`."""
        return {plant: asdict(answer) for plant, answer in self.answers.items()}

    def _repr_html_(self) -> str:
        notes = [gap_note(self.optimum.gap), *self.warnings, *study_notes(self.study)]
        tables = {"By plant": self.table.drop(columns=["changes", "reason"])}
        return display_html(f"Why these plants in {self.study.name}", tables, notes)


def why_not(
    study: Study | str | Path,
    plants: Sequence[str] | Mapping[str, float | None] | None = None,
    *,
    limits: Mapping[str, float] | None = None,
    gap: float = DEFAULT_GAP,
    time_limit: float | None = None,
    workers: int | None = None,
) -> WhyNot:
    """Finds the cheapest design, and then again with each plant left out if it is built, and forced in if it is not.

    That takes one sizing for a plant that is built, and up to three for one that is not.

    Args:
        study: A loaded study, or where to find one.
        plants: Those to ask about, by default all of a free size. On a pathway, a vintage such as `pump@2030` serves
            too. A mapping gives the least size in which each is forced in, even if less of it is built. By default
            that is a tenth of its max, or its smallest size if that is more.
        limits: As for `optimise`.
        gap: The relative gap to prove in each sizing. A difference of less than that decides nothing.
        time_limit: Seconds for each sizing.
        workers: How many cores to use. By default all.

    Raises:
        InfeasibleError: No design keeps every rule and limit.
    """
    study = study if isinstance(study, Study) else load_study(study)
    check_effort(gap, time_limit)
    asked = _asked(study, plants)
    with BatchPool(workers) as pool:
        study, _ = with_goal(study, "cost", limits or {}, gap, time_limit)
        sizer = Sizer(dict(limits or {}), gap, time_limit, workers)
        optimum = sizer.cheapest(study)
        reference = Reference(optimum.cost, optimum.bound, optimum.result.kpis.to_dict(), bought_sizes(optimum.result))
        if len(asked) > 1:
            sizer = replace(sizer, workers=1)  # the plants take a core each
        trials = [_trial(study, optimum.result, reference, sizer, plant, size) for plant, size in asked.items()]
        answers = {}
        open_trials = [trial for trial in trials if not _is_prescribed(trial)]
        for trial, answer in zip(open_trials, pool.map(PlantTrial.answer, open_trials), strict=True):
            if isinstance(answer, Exception):
                answer = trial.without_figures("unanswered", answer)
            answers[trial.plant] = answer
            _log.info("%d of %d, %s: %s", len(answers), len(open_trials), trial.plant, answer.verdict)
    prescribed = InputError("Its size has a min above 0.")
    answers = {it.plant: answers.get(it.plant) or it.without_figures("needed", prescribed) for it in trials}
    warnings = [*optimum.doubts, *broken_limits(optimum.result)]
    for answer in answers.values():
        if answer.extra_cost is not None and -answer.extra_cost > max(gap, _SLIVER) * abs(optimum.cost):
            warnings.append(
                f"the design {'without' if answer.built else 'with'} '{answer.plant}' costs {-answer.extra_cost:,.0f} "
                "a year less than the one shown, which is therefore not the cheapest. Give each sizing more time."
            )
    return WhyNot(optimum.result, answers, warnings)


def _variables(study: Study) -> dict[str, list[str]]:
    """For each name that can be asked about."""
    return {name: [name] for name in study.design_variables} | variables_by_plant(study)


def _asked(study: Study, plants: Sequence[str] | Mapping[str, float | None] | None) -> dict[str, float | None]:
    if not study.design_variables:
        raise InputError("there is no candidate to ask about. Give a plant a free size, as in size: {max: 100}.")
    known = _variables(study)
    if not plants:
        return {name: None for name, own in variables_by_plant(study).items() if _largest(study, own) > 0}
    names = [plants] if isinstance(plants, str) else plants
    asked = dict(names) if isinstance(names, Mapping) else dict.fromkeys(names)
    for name, size in asked.items():
        if name not in known:
            raise InputError(f"plant: {unknown('plant of a free size named', name, known)}")
        largest = _largest(study, known[name])
        if size is not None and not (math.isfinite(size) and 0 < size <= largest):
            raise InputError(f"plant: {size:g} is no size of '{name}'. Give more than 0, and at most {largest:g}.")
    return asked


def _largest(study: Study, variables: list[str]) -> float:
    return max(study.design_variables[name].max for name in variables)


def _trial(
    study: Study, optimum: Result, reference: Reference, sizer: Sizer, plant: str, asked: float | None
) -> PlantTrial:
    variables = _variables(study)[plant]
    allowed = study.design_variables[variables[-1]]
    size = asked or max(allowed.least_built, _FORCED_SHARE * allowed.max)
    size = next((choice for choice in allowed.choices or () if choice >= size), size)
    forced_in = PlantTrial(study, reference, sizer, plant, variables, False, size)
    built = sum(reference.sizes[name] for name in variables)
    if built == 0 or built < (asked or 0.0):
        return forced_in
    # Within its gap, an optimum may keep a sliver of a plant that does not pay.
    is_sliver = forced_in.has_next_to_none and 0 < forced_in.cost_of_owning(optimum) <= _SLIVER * abs(reference.cost)
    return forced_in if is_sliver and allowed.min == 0 else replace(forced_in, built=True, size=built)


def _is_prescribed(trial: PlantTrial) -> bool:
    """Leaving a plant out would lift its min. On a pathway that is a rule of each period, which stays."""
    return trial.built and any(trial.study.design_variables[name].min > 0 for name in trial.variables)
