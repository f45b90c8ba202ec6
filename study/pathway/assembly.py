"""From a draft with a `pathway` to a study that holds a plain study for each period."""

from collections.abc import Callable, Mapping
from copy import deepcopy
from dataclasses import replace
from typing import Any, NamedTuple

from ..core import input_limits
from ..core.components import Component, Sized
from ..core.errors import InputError, Problem
from ..core.sizes import PooledSize
from ..core.spec import Pathway, Period, Spec
from ..core.study import Study
from ..reading.draft import Draft
from ..regulation import expand_regulation
from ..uncertainty.members import sharing_memory, without_uncertainty
from .by_year import read_by_year
from .named_pathways import hide_vintages, with_designs
from .own_flows import Sections
from .purchases import Plan, plan_of
from .schema import check_pathway, timetable_of
from .standing import with_vintages


class Stages(NamedTuple):
    """The loading of a plain study, in the two parts between which regulation comes."""

    begin: Callable[[Draft], None]
    finish: Callable[[Draft], Study]


class _Reading(NamedTuple):
    """The study with the numbers of one year, as if everything were built then."""

    study: Study
    unregulated: Study
    """Regulation pays each vintage by itself, so it is applied again once there are vintages."""
    regulation: Any
    draft: Draft


def expand_pathway(draft: Draft, pathway: Pathway, stages: Stages) -> Study:
    first = _read_year(draft, pathway.periods[0], stages)
    timetable = timetable_of(first.draft, pathway, first.study.spec.economics)
    check_pathway(first.draft, pathway, timetable, first.study.spec)
    first.draft.raise_problems()
    if sum(map(len, first.study.arrays.values())) * len(pathway.periods) > input_limits.SERIES_VALUES:
        limit = f"the limit of {input_limits.SERIES_VALUES:,} values"
        raise InputError(f"pathway: the periods' series pass {limit}. Use fewer periods or longer steps.")
    readings = {timetable.first: first} | {year: _read_later(draft, year, stages) for year in pathway.periods[1:]}

    notes = first.draft.copy()  # it knows where each generated entry came from
    notes.warnings = [warning for warning in first.draft.warnings if warning.path[:1] == ("pathway",)]
    years = {year: reading.study for year, reading in readings.items()}
    plan = plan_of(notes, timetable, years, _supported(readings))
    periods = {year: _period(notes, reading, plan, pathway, year) for year, reading in readings.items()}
    notes.raise_problems()
    whole = _whole(first.study, periods, plan, pathway)
    whole = with_designs(notes, whole, draft.data.get("designs"))
    notes.raise_problems()
    return replace(whole, warnings=(*_warnings_of(years), *dict.fromkeys(map(str, notes.warnings))))


def _read_year(written: Draft, year: int, stages: Stages) -> _Reading:
    draft = written.copy()
    read_by_year(draft, year)
    hide_vintages(draft)
    stages.begin(draft)
    draft.data["period"] = {"year": year}
    bare = draft.copy()
    regulation = bare.data.pop("regulation", None)
    study = stages.finish(draft)
    return _Reading(study, study if regulation is None else stages.finish(bare), regulation, draft)


def _read_later(written: Draft, year: int, stages: Stages) -> _Reading:
    try:
        return _read_year(written, year, stages)
    except InputError as error:
        raise InputError([Problem(f"in the period from {year}:"), *error.problems]) from None


def _supported(readings: Mapping[int, _Reading]) -> set[str]:
    """The plants for whose output regulation adds variables."""
    return {
        variable.size_of
        for reading in readings.values()
        for name, variable in reading.study.spec.variables.items()
        if variable.size_of and name not in reading.unregulated.spec.variables
    }


def _period(notes: Draft, reading: _Reading, plan: Plan, pathway: Pathway, year: int) -> Study:
    spec = with_vintages(notes, reading.unregulated.spec, plan, year)
    limited = [name for limits in pathway.limits.values() for name in limits]
    spec = spec.model_copy(update={"period": Period(year=year, limited=list(dict.fromkeys(limited)))})
    study = Study(spec, reading.unregulated.arrays)
    if reading.regulation is not None:
        study = _regulated(notes, reading, study)
    if spec.uncertainty is not None:
        study = study.changed(without_uncertainty)
    return sharing_memory(study, plan.years[plan.timetable.first])


def _regulated(notes: Draft, reading: _Reading, study: Study) -> Study:
    data = study.spec.model_dump(mode="json", by_alias=True, exclude_unset=True)
    data["regulation"] = deepcopy(reading.regulation)
    draft = replace(reading.draft.copy(), data=data, arrays=dict(study.arrays), problems=[], warnings=[])
    expand_regulation(draft)
    spec = draft.parse(Spec, draft.data, ())
    notes.problems += draft.problems
    if spec is None:
        return study
    # Each vintage has the grants of its own year already.
    components = dict(spec.components)
    for name, plant in study.plants.items():
        components[name] = components[name].model_copy(update={"grant": plant.grant})
    return Study(spec.model_copy(update={"components": components}), draft.arrays)


def _whole(first: Study, periods: Mapping[int, Study], plan: Plan, pathway: Pathway) -> Study:
    """It holds all that any period does, but for the rules on sizes, which depend on what stands."""
    sections: dict[str, dict[str, Any]] = {section: {} for section in Sections.__dataclass_fields__}
    arrays = {}
    for period in periods.values():
        arrays = {**period.arrays, **arrays}
        for section, entries in sections.items():
            for name, entry in getattr(period.spec, section).items():
                is_first_built = getattr(entry, "vintage", None) and not getattr(entries.get(name), "vintage", None)
                if name not in entries or is_first_built:
                    entries[name] = entry
    sections["constraints"] = {name: rule for name, rule in sections["constraints"].items() if rule.per != "design"}
    sections["components"] = _with_all_vintages(sections["components"], plan)
    annotations = dict(first.spec.annotations)
    if ranges := first.spec.annotations.get("price_ranges"):
        purchases = [purchase for plant in plan.plants if plant.name in ranges for purchase in plant.purchases]
        annotations["price_ranges"] = {purchase.name: ranges[purchase.vintage.plant] for purchase in purchases}
    spec = first.spec.model_copy(update={**sections, "pathway": pathway, "period": None, "annotations": annotations})
    spec = spec.model_copy(update={"search": spec.search.for_pathway(spec.time.steps)})
    return Study(spec, arrays, first.text, periods=periods)


def _with_all_vintages(components: Mapping[str, Component], plan: Plan) -> dict[str, Component]:
    """Each plant pools all its vintages, which follow it in the order of their years. Only they can be chosen."""
    purchases = {plant.name: [purchase.name for purchase in plant.purchases] for plant in plan.plants}
    bought = {name for names in purchases.values() for name in names}
    ordered: dict[str, Component] = {}
    for name, part in components.items():
        vintages = [own for own in purchases.get(name, ()) if own != name]
        if isinstance(part, Sized) and part.has_size and name not in bought and (vintages or not part.size_follows):
            part = part.model_copy(update={"size": PooledSize(vintages=vintages)})
        ordered[name] = part
        ordered |= {vintage: components[vintage] for vintage in vintages}
    return ordered


def _warnings_of(years: Mapping[int, Study]) -> list[str]:
    """Each once, with its periods unless it holds in all."""
    periods: dict[str, list[str]] = {}
    for year, study in years.items():
        for warning in study.warnings:
            periods.setdefault(warning, []).append(str(year))
    warnings = []
    for warning, found in periods.items():
        where = f"in the period{'s' if len(found) > 1 else ''} from {', '.join(found)}: "
        warnings.append(warning if len(found) == len(years) else where + warning)
    return warnings
