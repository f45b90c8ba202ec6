"""A study with `uncertainty` holds each of its scenarios as a plain study."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace

import numpy as np

from ..core import input_limits
from ..core.components import Demand
from ..core.errors import InputError, Problem
from ..core.kpi_table import LINEAR_KPIS, measure_of
from ..core.sizes import TiedSize
from ..core.spec import Limit, Spec
from ..core.study import Study
from ..reading.scenarios import is_year

_ALIKE = 1.01  # the ratio of two years' energy, up to which they count as the same


def with_members(study: Study, applied: str | None, read: Callable[[str], Study]) -> Study:
    """The study with its scenarios, or that one of them alone which was asked for.

    Args:
        study: As read, with no scenarios yet.
        applied: The scenario that it was read with.
        read: Reads it again, with one scenario more.
    """
    if (uncertainty := study.spec.uncertainty) is None:
        return study
    if applied in uncertainty.scenarios:
        warning = f"uncertainty: is left out, as '{applied}' is one of its scenarios and was asked for alone."
        return replace(plain(study), warnings=(*study.warnings, warning))
    if (
        sum(map(len, study.arrays.values())) * len(study.cases) * len(uncertainty.scenarios)
        > input_limits.SERIES_VALUES
    ):
        limit = f"the limit of {input_limits.SERIES_VALUES:,} values"
        raise InputError(f"uncertainty: the scenarios' series pass {limit}. Use fewer scenarios or longer steps.")
    members, warnings = {}, list(study.warnings)
    for name in uncertainty.scenarios:
        member = _read(name, read)
        if problems := [Problem(text, ("uncertainty", "scenarios", name)) for text in _unshared(study, member)]:
            raise InputError(problems)
        warnings += [f"in the scenario {name}: {text}" for text in member.warnings if text not in study.warnings]
        members[name] = replace(sharing_memory(plain(member), study), text="", warnings=())
    warnings += _levelled_demands([member for name, member in members.items() if is_year(name)])
    return replace(study, scenarios=members, warnings=tuple(warnings))


def plain(study: Study) -> Study:
    """As the only scenario, in which the worst case and the CVaR are the KPI itself."""
    return replace(study, scenarios={}).changed(without_uncertainty)


def without_uncertainty(spec: Spec) -> Spec:
    objectives = list(dict.fromkeys(measure_of(name).kpi for name in spec.objectives))
    objectives += [kpi for kpi in LINEAR_KPIS if kpi not in objectives][: max(2 - len(objectives), 0)]
    changes = {"uncertainty": None, "objectives": objectives, "limits": _on_plain_kpis(spec.limits)}
    if spec.pathway is not None:
        limits = {year: _on_plain_kpis(spec.pathway.limits_in(year)) for year in spec.pathway.limits}
        changes["pathway"] = spec.pathway.model_copy(update={"limits": limits, "adapts_from": None})
    return spec.model_copy(update=changes)


def _on_plain_kpis(limits: Mapping[str, Limit]) -> dict[str, Limit]:
    """Of the limits on a KPI, its worst case and its CVaR, the tightest holds."""
    merged: dict[str, Limit] = {}
    for name, limit in limits.items():
        kpi = measure_of(name).kpi
        both = (limit, merged.get(kpi, limit))
        merged[kpi] = Limit(
            min=max((each.min for each in both if each.min is not None), default=None),
            max=min((each.max for each in both if each.max is not None), default=None),
        )
    return merged


def reduced(study: Study, weights: Mapping[str, float]) -> Study:
    """With only these of its scenarios, at these weights."""
    assert study.spec.uncertainty is not None
    uncertainty = study.spec.uncertainty.model_copy(update={"scenarios": dict(weights)})
    members = {name: study.scenarios[name] for name in weights}
    return replace(study, spec=study.spec.model_copy(update={"uncertainty": uncertainty}), scenarios=members)


def _read(name: str, read: Callable[[str], Study]) -> Study:
    try:
        return read(name)
    except InputError as error:
        problems = [Problem(f"in the scenario {name}:"), *error.problems]
        if is_year(name) and any(problem.path[:1] == ("series",) for problem in error.problems):
            problems.append(Problem("A series from a file of one year stays the same in all with year: typical."))
        raise InputError(problems) from None


def _unshared(study: Study, member: Study) -> Iterator[str]:
    """What a scenario must leave as it is."""
    if member.spec.units != study.spec.units:
        yield "changes the units, so its KPIs cannot be added to the others'. Keep them."
    for name in study.vintages | member.vintages if study.periods else study.plants | member.plants:
        sizes = [each.plants[name].size if name in each.plants else "none" for each in (study, member)]
        if sizes[0] != sizes[1] and not all(isinstance(size, TiedSize) for size in sizes):
            yield (
                f"changes the size of '{name}', or whether it is there, but the scenarios share all sizes. "
                "For an outage, change its availability or its profile."
            )


def _levelled_demands(years: list[Study]) -> Iterator[str]:
    """A cold year's load is no higher than a mild one's once both are scaled to the same `annual`."""
    means: dict[tuple[str, float], list[float]] = {}
    for year in years:
        for name, part in year.spec.components.items():
            if isinstance(part, Demand) and part.annual and isinstance(part.profile, str):
                means.setdefault((name, part.annual), []).append(float(year.arrays[part.profile].mean()))
    for (name, _), each in means.items():
        if max(each) > _ALIKE * min(each):
            yield (
                f"components.{name}.annual: scales every year to the same energy, although the years of its profile "
                "differ in theirs. To keep that difference, give the series a scale in its place."
            )


def sharing_memory(study: Study, other: Study) -> Study:
    """Holding the other's arrays wherever they equal its own."""
    arrays = {
        name: other.arrays[name] if np.array_equal(values, other.arrays.get(name, ())) else values
        for name, values in study.arrays.items()
    }
    periods = {year: sharing_memory(each, other.periods.get(year, other)) for year, each in study.periods.items()}
    return replace(study, arrays=arrays, periods=periods)
