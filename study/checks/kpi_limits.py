"""Which of a study's limits on KPIs a design breaks."""

from collections.abc import Iterator, Mapping

from ..core.spec import Limit
from ..core.study import Study

_RELATIVE_ROUNDING, _ABSOLUTE_ROUNDING = 1e-6, 1e-6  # an optimum meets a limit only within the solver's tolerance


def broken_limits(study: Study, kpis: Mapping[str, float], by_period: Mapping[int, Mapping[str, float]]) -> list[str]:
    """A sentence for each. A KPI whose value is not given is passed over."""
    found = []
    for name, limit in study.spec.limits.items():
        for side, text in _breaches(name, limit, kpis):
            found.append(f"limits.{name}.{side}: the design has {text}.")
    pathway = study.spec.pathway
    for year, own in by_period.items() if pathway else ():
        assert pathway is not None
        for name, limit in pathway.limits_in(year).items():
            since = max(since for since, limits in pathway.limits.items() if since <= year and name in limits)
            for side, text in _breaches(name, limit, own):
                found.append(f"pathway.limits.{since}.{name}.{side}: the period from {year} has {text}.")
    return found


def _breaches(name: str, limit: Limit, kpis: Mapping[str, float]) -> Iterator[tuple[str, str]]:
    for side, sign, word in (("min", -1, "below"), ("max", 1, "above")):
        bound = getattr(limit, side)
        if bound is None or name not in kpis:
            continue
        if sign * (kpis[name] - bound) > _RELATIVE_ROUNDING * abs(bound) + _ABSOLUTE_ROUNDING:
            yield side, f"{name} of {kpis[name]:.6g}, which is {word} the limit of {bound:.6g}"
