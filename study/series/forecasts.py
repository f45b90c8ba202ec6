"""A forecast of a series holds for all that is made from it: derived series, yields, a heat pump's COP.

Otherwise a plan that is unsure of the air temperature would still know it through the COP. What is made from a series
is found by reading the study again with the forecast in its place, and looking at what changes.
"""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..core.errors import InputError, Problem
from ..core.inspection import mentions
from ..core.spec import YESTERDAY
from ..core.study import Study
from ..core.values import Array

Reader = Callable[[Mapping[str, Array]], Study]
"""Reads the study with these values in the place of some of its series."""


def with_derived_forecasts(study: Study, read: Reader) -> Study:
    """For a study without scenarios. Its `forecasts` then name every series that a plan must not know."""
    if not study.spec.replay.forecasts:
        return study
    cases = [_with_derived(case.study, read, number) for number, case in enumerate(study.cases)]
    warnings = [
        f"replay.forecasts.{name}: nothing in the study depends on this series, so its forecast has no effect."
        for name, source in study.spec.replay.forecasts.items()
        if not any(name in _used(case) for case in cases)
        and all(case.spec.replay.forecasts.keys() == study.spec.replay.forecasts.keys() for case in cases)
        and not np.array_equal(study.arrays[name], _stand_in(study, name, source))
    ]
    return replace(study.with_cases(cases), warnings=(*study.warnings, *warnings))


def _with_derived(case: Study, read: Reader, number: int) -> Study:
    stated = case.spec.replay.forecasts
    forecasts = dict(stated)
    arrays = dict(case.arrays)
    used = _used(case)

    def changed_by(names: list[str]) -> dict[str, Array]:
        if not names:
            return {}
        again = read({name: _stand_in(case, name, stated[name]) for name in names}).cases[number].study.arrays
        derived = [name for name in again if name in used and name in case.arrays and name not in stated]
        return {name: again[name] for name in derived if not np.array_equal(again[name], case.arrays[name])}

    try:
        foreseen = changed_by([name for name in stated if stated[name] != YESTERDAY])
    except InputError as error:
        raise InputError([Problem("replay.forecasts: with these in place of their series:"), *error.problems]) from None
    for name, values in foreseen.items():
        forecasts[name] = f"forecast of {name}"
        arrays[forecasts[name]] = values
    # A series that is a day late need not fit the others, and that is no fault of the study.
    with suppress(InputError):
        forecasts |= dict.fromkeys(changed_by([name for name in stated if stated[name] == YESTERDAY]), YESTERDAY)
    settings = case.spec.replay.model_copy(update={"forecasts": forecasts})
    return replace(case, spec=case.spec.model_copy(update={"replay": settings}), arrays=arrays)


def _stand_in(study: Study, name: str, source: str) -> Array:
    if source == YESTERDAY:
        return np.roll(study.arrays[name], round(24 / study.spec.time.step_hours))
    return study.arrays[source]


def _used(study: Study) -> set[str]:
    spec = study.spec
    parts = [spec.buses, spec.components, spec.variables, spec.constraints, spec.either_or]
    return {name for name in mentions(parts) if isinstance(name, str)}
