"""From a file to a Study, stage by stage."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from .checks.financing_terms import check_financing
from .checks.free_money import with_free_money_warnings
from .checks.lost_peaks import check_lost_peaks
from .checks.operating_rules import check_operating_rules
from .checks.references import check_references
from .checks.replay_section import check_replay
from .core import input_limits
from .core.errors import InputError
from .core.spec import Spec
from .core.study import Study
from .core.timeline import Time
from .core.units import Units
from .core.values import Array
from .exempt_baseline import keep_only_baseline, with_exempt_baseline
from .exergy.factors import resolve_exergy
from .fits.regression import resolve_fits
from .pathway.assembly import Stages, expand_pathway
from .pathway.by_year import read_by_year
from .pathway.schema import check_plant_years, read_pathway, refuse_generated_keys
from .places import expand_places, limit_plants
from .reading.bundled import find_study
from .reading.document import read_document
from .reading.draft import Draft, adapter_of
from .reading.logo import read_logo
from .reading.scenarios import apply_scenario, unshared
from .regulation import expand_regulation
from .series import read_series
from .series.forecasts import with_derived_forecasts
from .technologies import LIBRARY, TEMPLATES, expand_technologies
from .technologies.prices import FIRST_VERSION, Version
from .uncertainty.members import with_members
from .uncertainty.schema import expand_uncertainty

_FIRST_STAGES = (read_logo, read_series, expand_places)
_PLANT_STAGES = (expand_technologies, limit_plants, resolve_fits)  # regulation reads their profiles and prices
_LAST_STAGES = (expand_regulation, resolve_exergy, expand_uncertainty)
_EXPANDED_SECTIONS = (
    *("series", "scenarios", "library", "weather", "resources", "regulation"),
    *("materials", "exergy_accounting", "places", "networks"),
    *("technologies", "place_types", "place_table", "lines", "power_flow", "collapsed"),
)


def load_study(source: str | Path, *, scenario: str | None = None, overrides: Mapping[str, Any] | None = None) -> Study:
    """Reads and checks a study. Raises InputError with every problem.

    Args:
        source: A study file, a folder that holds `study.yaml`, or the name of a bundled study.
        scenario: The name of a scenario, or a year, to apply. One of those under `uncertainty` is read alone.
        overrides: New values, or changes such as `+50%`, by dotted key, such as `components.grid.price`.
    """
    return StudyFile(source).load(scenario, overrides)


class StudyFile:
    """Reads a study's file and its data once, for any number of scenarios and overrides.

    Args:
        source: As for `load_study`.
        text: Stands in for the file's content, as an editor's unsaved text does.
        shared: Keeps the data files that were read, from one such text to the next.
    """

    def __init__(self, source: str | Path, text: str | None = None, shared: dict[Any, Any] | None = None) -> None:
        self.path = find_study(source).absolute()
        self._draft, self._text = read_document(find_study(source), text)
        if shared is not None:
            self._draft.shared = shared
        self.data = self._draft.data
        """As written."""
        if self.data.pop("annotations", None) is not None:
            self._draft.report(("annotations",), "is written by Exerfront itself. Remove it, or use description.")

    def load(self, scenario: str | None = None, overrides: Mapping[str, Any] | None = None) -> Study:
        """As `load_study`."""
        scenario, overrides = None if scenario is None else str(scenario), overrides or {}
        study = self._load(scenario, overrides, None)
        return with_exempt_baseline(study, partial(self._load, scenario, overrides))

    def _load(self, scenario: str | None, overrides: Mapping[str, Any], of_baseline: str | None) -> Study:
        def read(member: str | None = None) -> Study:
            def with_series(values: Mapping[str, Array]) -> Study:
                draft = self._changed(scenario, overrides, member, of_baseline)
                for name in values:
                    draft.section("series")[name] = values[name].tolist()
                return _expanded(draft, self._text)

            return with_derived_forecasts(with_series({}), with_series)

        return with_members(read(), scenario, read)

    def data_in(self, scenario: str | None) -> dict[str, Any]:
        """As written, with the changes of a scenario. It is `load` that checks them."""
        return self._changed(scenario, {}, None).data

    def _changed(
        self, scenario: str | None, overrides: Mapping[str, Any], member: str | None, of_baseline: str | None = None
    ) -> Draft:
        first = self._draft
        draft = Draft(unshared(first.data), first.file, dict(first.lines), shared=first.shared)
        draft.problems, draft.warnings = [*first.problems], [*first.warnings]
        apply_scenario(draft, scenario, overrides, defaults_of, member, of_baseline)
        if of_baseline is not None:
            keep_only_baseline(draft)
        return draft


def defaults_of(data: Mapping[str, Any], entry: Mapping[str, Any]) -> Mapping[str, Any]:
    """What the library fills in for an entry of a study's data. Nothing, for one that is no technology."""
    if not (isinstance(kind := entry.get("type"), str) and kind in LIBRARY):
        return {}
    try:
        version = adapter_of(Version).validate_python(data.get("library") or FIRST_VERSION)
        return LIBRARY[kind].defaults_in(Units.model_validate(data.get("units", {})), version)
    except ValidationError:  # reported where the units and the version are read
        return LIBRARY[kind].defaults


def _expanded(draft: Draft, text: str) -> Study:
    refuse_generated_keys(draft)
    on_pathway = draft.data.get("pathway") is not None
    stages = Stages(partial(_begin, on_pathway=on_pathway), partial(_finish, text=text))
    if (pathway := read_pathway(draft)) is not None:
        return with_free_money_warnings(draft, expand_pathway(draft, pathway, stages))
    if on_pathway:
        draft.raise_problems()  # without its periods, nothing else can be read
    read_by_year(draft, None)
    stages.begin(draft)
    return with_free_money_warnings(draft, stages.finish(draft))


def _begin(draft: Draft, on_pathway: bool) -> None:
    _read_frame(draft)
    _run(draft, (*_FIRST_STAGES, partial(check_plant_years, on_pathway=on_pathway), *_PLANT_STAGES))


def _finish(draft: Draft, text: str) -> Study:
    _run(draft, _LAST_STAGES)
    spec = draft.parse(Spec, draft.data, (), sections=_EXPANDED_SECTIONS, types=TEMPLATES)
    check_references(draft)
    if spec is not None:
        check_replay(draft, spec)
        check_financing(draft, spec)
    draft.raise_problems()
    assert spec is not None
    check_operating_rules(draft, spec)
    check_lost_peaks(draft, spec)
    return Study(spec, draft.arrays, text, tuple(dict.fromkeys(map(str, draft.warnings))))


def _run(draft: Draft, stages: Iterable[Callable[[Draft], None]]) -> None:
    for stage in stages:
        _refuse_excess(draft)
        stage(draft)


def _read_frame(draft: Draft) -> None:
    """What every later stage relies on."""
    data, file = draft.data, draft.file
    if isinstance(version := data.get("format"), int | float) and version > 1:
        draft.report(("format",), f"this version of Exerfront reads format 1, not {version}. Update Exerfront.")
        raise InputError(draft.problems[-1:])
    data.setdefault("name", file.resolve().parent.name if file.stem == "study" else file.stem)
    draft.time = draft.parse(Time, data["time"], ("time",)) if "time" in data else None
    draft.units = draft.parse(Units, data.get("units", {}), ("units",)) or Units()


def _refuse_excess(draft: Draft) -> None:
    components = draft.data.get("components")
    if isinstance(components, dict) and len(components) > input_limits.COMPONENTS:
        limit = f"{len(components):,} are more than the limit of {input_limits.COMPONENTS:,}"
        draft.report(("components",), f"{limit}. Merge what is alike, with count.")
        raise InputError(draft.problems[-1:])
