"""The study in which every uncertain figure takes its mean: what a planner sizes for who ignores the spread."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from pydantic import ValidationError

from ..core.spec import Spec
from ..core.study import Study
from ..core.values import CURVE_FORMS


class _UnlikeError(Exception):
    pass


def mean_value_study(study: Study) -> Study | None:
    """None where the scenarios differ in what has no mean, such as a component or the number of steps."""
    members = [study.scenarios[name] for name, weight in study.weights.items() if weight]
    weights = [weight for weight in study.weights.values() if weight]
    mean = _mean_study(members, weights)
    if mean is not None and study.baseline_study is not None:
        baseline = mean_value_study(study.baseline_study)
        mean = baseline and mean.with_baseline_study(baseline)
    if mean is None or not members[0].periods:
        return mean
    periods = [_mean_study([member.periods[year] for member in members], weights) for year in members[0].periods]
    return None if None in periods else mean.with_cases([period for period in periods if period])


def _mean_study(members: Sequence[Study], weights: Sequence[float]) -> Study | None:
    first = members[0].spec
    if len({(member.spec.time.steps, member.spec.time.step_hours) for member in members}) > 1:
        return None
    kept = {"annotations", "topology", "name", "description", "time"}
    specs = [member.spec.model_dump(mode="json", by_alias=True, exclude=kept) for member in members]
    arrays = {}
    for name in dict.fromkeys(name for member in members for name in member.arrays):
        having = [at for at, member in enumerate(members) if name in member.arrays]
        arrays[name] = np.average([members[at].arrays[name] for at in having], 0, [weights[at] for at in having])
    try:
        merged = _mean(specs, weights, set(arrays)) | first.model_dump(mode="json", by_alias=True, include=kept)
        return Study(Spec.model_validate(merged), arrays)
    except (_UnlikeError, ValidationError):
        return None


def _mean(parts: Sequence[Any], weights: Sequence[float], series: set[str]) -> Any:
    first = parts[0]
    if all(part == first for part in parts):
        return first
    if all(type(part) in (int, float) for part in parts):
        return float(np.dot(parts, weights))
    if all(_is_value(part, series) for part in parts):
        return {"sum": [{"product": [weight, part]} for weight, part in zip(weights, parts, strict=True)]}
    if all(isinstance(part, dict) and part.keys() == first.keys() for part in parts):
        return {key: _mean([part[key] for part in parts], weights, series) for key in first}
    if all(isinstance(part, list) and len(part) == len(first) for part in parts):
        return [_mean(items, weights, series) for items in zip(*parts, strict=True)]
    raise _UnlikeError


def _is_value(part: Any, series: set[str]) -> bool:
    if isinstance(part, dict):
        return len(part) == 1 and next(iter(part)) in CURVE_FORMS
    return type(part) in (int, float) or (isinstance(part, str) and part in series)
