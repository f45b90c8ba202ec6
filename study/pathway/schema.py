"""The section `pathway` and the plants' keys for it, checked as users write them."""

from itertools import pairwise
from typing import Any

from ..core.economics import Economics
from ..core.errors import KeyPath, unknown
from ..core.kpi_table import BUILTIN_KPIS, RISK_KPIS
from ..core.spec import Pathway, Spec
from ..reading.draft import Draft
from .timetable import Timetable

_GENERATED = "is written by Exerfront itself. Remove it."


def refuse_generated_keys(draft: Draft) -> None:
    """The core description has keys that only the expansion may write."""
    economics = draft.data.get("economics")
    if isinstance(economics, dict) and economics.pop("elapsed", None) is not None:
        draft.report(("economics", "elapsed"), _GENERATED)
    if draft.data.pop("topology", None) is not None:
        draft.report(("topology",), f"{_GENERATED} Places go under places.")
    if draft.data.pop("period", None) is not None:
        draft.report(("period",), "there is no key 'period'. Write pathway: {periods: [...]}.")


def read_pathway(draft: Draft) -> Pathway | None:
    """Takes the section out of the draft. None where there is none, or a faulty one."""
    given = draft.data.pop("pathway", None)
    if given is None:
        return None
    pathway = draft.parse(Pathway, given, ("pathway",))
    if pathway is not None and any(earlier >= later for earlier, later in pairwise(pathway.periods)):
        draft.report(("pathway", "periods"), "the years must rise. Sort them and remove repeats.")
        return None
    return pathway


def check_plant_years(draft: Draft, on_pathway: bool) -> None:
    """For components as they are written, before the library fills in its defaults."""
    for name, entry in draft.section("components").items():
        if isinstance(entry, dict):
            _check_plant(draft, ("components", name), entry, on_pathway)


def _check_plant(draft: Draft, path: KeyPath, entry: dict[str, Any], on_pathway: bool) -> None:
    size = entry.get("size")
    if entry.pop("vintage", None) is not None:
        draft.report((*path, "vintage"), f"{_GENERATED} The years of building go under build.")
    if isinstance(size, dict) and "vintages" in size:
        draft.report((*path, "size", "vintages"), _GENERATED)
        entry["size"] = 0
    # In a place, the lifetime is usually that of the technology, which other places may still build.
    if size is None and entry.get("existing") and entry.get("lifetime") is not None and entry.get("place") is None:
        remedy = "Give retires, the year from which it is gone." if on_pathway else "To retire it, add a pathway."
        if entry.get("retires") is None:
            draft.warn((*path, "lifetime"), f"does not end what exists, which is never bought again. {remedy}")
        elif on_pathway:
            draft.warn((*path, "lifetime"), "does not end what exists: retires does. Remove it.")
    if not on_pathway:
        for key in ("build", "retires"):
            if entry.get(key) is not None:
                draft.report((*path, key), "names years, but the study has no pathway. Add one, or remove the key.")
    elif "@" in str(path[-1]):
        draft.report(path, "holds an @, which on a pathway names vintages. Rename it.")
    elif size is None and entry.get("existing") == 0:
        entry["size"] = 0  # or a converter whose `existing` falls to 0 over the years would lose its limit


def timetable_of(draft: Draft, pathway: Pathway, economics: Economics) -> Timetable:
    timetable = Timetable(tuple(pathway.periods), economics.years)
    if late := [year for year in pathway.periods if year >= timetable.end]:
        draft.report(
            ("pathway", "periods"),
            f"the period from {late[0]} would have no years, as the {economics.years:g} of economics.years count from "
            f"{timetable.first}. Raise economics.years above {pathway.periods[-1] - timetable.first}, or remove it.",
        )
    return timetable


def check_pathway(draft: Draft, pathway: Pathway, timetable: Timetable, spec: Spec) -> None:
    """`spec` is that of the first period, before it has vintages."""
    for year, limits in pathway.limits.items():
        _check_start(draft, ("pathway", "limits", year), year, timetable, "these limits hold")
        for name, limit in limits.items():
            path = ("pathway", "limits", year, name)
            if limit.min is not None and limit.max is not None and limit.min > limit.max:
                draft.report(path, "min is above max. Swap them.")
            if name in spec.kpis:
                continue
            if name not in BUILTIN_KPIS:
                draft.report(path, unknown("KPI", name, [*BUILTIN_KPIS, *spec.kpis]))
            elif name == "npv":
                draft.report(path, "is a figure of the whole pathway. Move it to the study's limits.")
            elif name in RISK_KPIS and spec.uncertainty is None:
                remedy = f"Add uncertainty: {{scenarios: ...}}, or use {RISK_KPIS[name].kpi}."
                draft.report(path, f"is a figure over several scenarios, and the study has none. {remedy}")
    if pathway.adapts_from is None:
        return
    if spec.uncertainty is None:
        draft.warn(("pathway", "adapts_from"), "has no effect without uncertainty, as there is only one future.")
    else:
        _check_start(draft, ("pathway", "adapts_from"), pathway.adapts_from, timetable, "the scenarios part")


def _check_start(draft: Draft, path: KeyPath, year: int, timetable: Timetable, what: str) -> None:
    """For a year from which something holds. Only a period's first year can be that."""
    following = next((period for period in timetable.periods if period >= year), None)
    if following is None:
        draft.warn(path, f"has no effect, as no period begins in {year} or later. Add one, or give an earlier year.")
    elif following != year and year > timetable.first:
        draft.warn(path, f"no period begins in {year}, so {what} only from {following}. Add a period from {year}.")
