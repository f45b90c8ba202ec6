"""The one table of the built-in KPIs.

Archives hold KPIs by position, so a study's list of them must never change from one release to the next. Every study
has the standard KPIs, then its own. Any other built-in KPI follows only where the study asks for it, and gives way to
an own KPI of the same name. Add new rows at the end.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple

from .spec import KpiDefinition, Spec


@dataclass(frozen=True, kw_only=True)
class BuiltinKpi:
    label: str
    unit: str = ""
    """May hold `{currency}`, `{energy}` and `{power}`."""
    direction: Literal["min", "max"] = "min"
    standard: bool = False
    """Every study has it, and no own KPI may take its name. These five are fixed by format 1."""
    linear: bool = False
    """A sum over the ledger, which a dispatch can minimise."""
    share: bool = False
    """From 0 to 1: shown in per cent, and its errors are differences."""
    limitable: bool = False
    """`optimise` can hold it to a limit."""
    implied: Callable[[Spec], bool] = lambda spec: False
    """Whether a study has it without naming it. It may depend only on keys that are no older than the KPI."""

    def definition(self, spec: Spec) -> KpiDefinition:
        units = spec.units
        unit = self.unit.format(currency=units.currency, energy=units.energy, power=units.power)
        return KpiDefinition(label=self.label, unit=unit, direction=self.direction)


BUILTIN_KPIS = {
    "cost": BuiltinKpi(label="Cost", unit="{currency}/a", standard=True, linear=True, limitable=True),
    "cexc": BuiltinKpi(label="CExC", unit="{energy}/a", standard=True, linear=True, limitable=True),
    "co2": BuiltinKpi(label="CO2", unit="t/a", standard=True, linear=True, limitable=True),
    "own_consumption": BuiltinKpi(label="Self-consumption", direction="max", standard=True, share=True, limitable=True),
    "self_sufficiency": BuiltinKpi(
        label="Self-sufficiency", direction="max", standard=True, share=True, limitable=True
    ),
    "investment": BuiltinKpi(
        label="Investment",
        unit="{currency}",
        limitable=True,
        implied=lambda spec: spec.pathway is not None or spec.period is not None,
    ),
    "npv": BuiltinKpi(label="Net present value", unit="{currency}", direction="max", limitable=True),
    "backup_margin": BuiltinKpi(
        label="Backup margin",
        unit="{power}",
        direction="max",
        implied=lambda spec: any(bus.backup for bus in spec.buses.values()),
    ),
    "plants": BuiltinKpi(label="Plants"),
}

Over = Literal["mean", "worst", "cvar"]


class Measure(NamedTuple):
    """A KPI of single cases, and how one figure is made of them."""

    kpi: str
    over: Over = "mean"
    """How the scenarios are summed up."""
    period: int | None = None
    """The first year of the one period that counts. Without it, all count by their weights."""


_MEASURES: dict[Over, str] = {"worst": "worst case", "cvar": "CVaR"}
RISK_KPIS = {f"{kpi}_{by}": Measure(kpi, by) for by in _MEASURES for kpi in ("cost", "cexc", "co2")}
BUILTIN_KPIS |= {
    name: BuiltinKpi(
        label=f"{BUILTIN_KPIS[kpi].label}, {_MEASURES[by]}",
        unit=BUILTIN_KPIS[kpi].unit,
        implied=lambda spec: spec.uncertainty is not None,
    )
    for name, (kpi, by, _) in RISK_KPIS.items()
}

STANDARD_KPIS = tuple(name for name, kpi in BUILTIN_KPIS.items() if kpi.standard)
LINEAR_KPIS = tuple(name for name, kpi in BUILTIN_KPIS.items() if kpi.linear)
SHARE_KPIS = tuple(name for name, kpi in BUILTIN_KPIS.items() if kpi.share)
LIMITABLE_KPIS = tuple(name for name, kpi in BUILTIN_KPIS.items() if kpi.limitable)


def measure_of(name: str) -> Measure:
    """Under uncertainty, any KPI but the worst cases and the CVaRs is a mean."""
    return RISK_KPIS.get(name, Measure(name))


def optional_kpis(spec: Spec) -> list[str]:
    """The built-in KPIs beyond the standard ones that a study has: as an objective, with a limit, or implied."""
    named = {*spec.objectives, *spec.limits}
    if spec.pathway is not None:
        named.update(name for limits in spec.pathway.limits.values() for name in limits)
    if spec.period is not None:
        named.update(spec.period.limited)
    return [
        name
        for name, kpi in BUILTIN_KPIS.items()
        if not kpi.standard and name not in spec.kpis and (name in named or kpi.implied(spec))
    ]


def kpis_of(spec: Spec) -> dict[str, KpiDefinition]:
    """A study's KPIs, in the order in which archives hold them."""
    standard, optional = (
        {name: BUILTIN_KPIS[name].definition(spec) for name in names} for names in (STANDARD_KPIS, optional_kpis(spec))
    )
    return standard | spec.kpis | optional
