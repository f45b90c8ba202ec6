"""Begins a campaign in an archive, or checks that it is the same one before it goes on."""

import logging
import platform
from collections.abc import Mapping
from dataclasses import replace
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import ValidationError

from ...kpis.supply import supply_flows
from ...study import InputError, Study
from ...study.core.errors import Problem
from ...study.core.search_settings import SearchSettings
from ..archive.case_days import CaseDays
from ..archive.database import FORMAT, Archive
from ..archive.records import Assignment, seconds_for_a_solve
from ..archive.state import Island, SearchState, State
from ..evaluation import KpiFunctions, with_baseline_cost
from ..search import moead
from ..search.initial_designs import guessed, named_designs
from ..search.learning.surrogate import is_guided
from ..search.pareto import minimised, spread
from ..search.space import PRICES, Space
from ..workers.scenario_reduction import days_to_screen
from .changes import FIXED_SETTINGS, fingerprints, function_changes, is_same_input, reworded, study_changes
from .own_kpi_check import changed_values
from .results import open_campaign

_LIBRARIES = ("exerfront", "oemof.solph", "highspy", "tsam", "numpy")
_LISTED = 12
_COLUMNS = (*PRICES, "id", "gap", "fidelity", "status", "failure", "generation", "origin", "on_front")


def settings_of(study: Study, overrides: Mapping[str, Any]) -> SearchSettings:
    try:
        settings = SearchSettings.model_validate(study.spec.search.model_dump() | dict(overrides))
    except ValidationError as error:
        problems = [Problem(f"{found['msg']}, not {found['input']!r}.", found["loc"][:1]) for found in error.errors()]
        raise InputError(problems) from None
    if settings.population < len(study.spec.objectives):
        raise InputError("search.population: is below the number of objectives. Raise it.")
    return settings


def declared_functions(study: Study, given: KpiFunctions | None) -> KpiFunctions:
    functions = {name: function for name, function in (given or {}).items() if name in study.spec.kpis}
    remedy = "has no function. It needs one of its name in the file of --kpis, or in Python in kpis={name: function}."
    problems = [Problem(remedy, ("kpis", name)) for name in study.spec.kpis if name not in functions]
    remedy = "is a function that the study does not declare. List it under `kpis`, or start its name with _."
    problems += [Problem(remedy, ("kpis", name)) for name in given or {} if name not in functions]
    remedy = "is the name of a column in a campaign's tables. Rename the KPI."
    problems += [Problem(remedy, ("kpis", name)) for name in study.spec.kpis if name in _COLUMNS]
    if problems:
        raise InputError(problems)
    return functions


def front_to_start_from(folder: str | Path, count: int) -> list[dict[str, float]]:
    old = open_campaign(folder)
    front = old.front
    if front.empty:
        raise InputError([Problem("has no verified design to start from. Run it to its end.", file=str(folder))])
    values = minimised(old.study, front[list(old.study.kpis)].to_numpy())
    return [front.iloc[at].to_dict() for at in spread(values, count, np.zeros(len(front), bool))]


def open_for_run(
    archive: Archive,
    study: Study,
    overrides: Mapping[str, Any],
    functions: KpiFunctions,
    guesses: list[dict[str, float]],
) -> Assignment:
    settings = settings_of(study, overrides)
    with archive.guarded():
        if not archive.is_new and (archive.state().search.evaluated or archive.state().early):
            return _resume(archive, study, settings, overrides, functions)
        if not archive.is_new and not _changes(archive, study, settings, functions):
            return _resume(archive, study, settings, overrides, functions)
    study = with_baseline_cost(study, settings.gap, seconds_for_a_solve(study, settings))
    return _begin(archive, Assignment(study, settings, days_to_screen(study, settings, functions), functions), guesses)


def _begin(archive: Archive, assignment: Assignment, guesses: list[dict[str, float]]) -> Assignment:
    study, space = assignment.study, Space(assignment.study)
    waiting = [("guess", point) for point in guessed(space, named_designs(study) + guesses).tolist()]
    with archive.transaction():
        archive.create(study, {"x": space.columns, "k": list(study.kpis), "supply": list(supply_flows(study))})
        archive.put("settings", assignment.settings.model_dump())
        archive.put("days", assignment.days)
        archive.put("functions", fingerprints(assignment.functions))
        archive.put("started", datetime.now(UTC).isoformat(timespec="seconds"))
        archive.put("versions", _versions())
        islands = [Island() for _ in range(assignment.settings.islands)]
        archive.put_state(State(SearchState(islands, waiting=waiting, guided=is_guided(study, assignment.settings))))
    # As stored, so that a first run and a resumed one work on the very same study.
    return replace(assignment, study=archive.study())


def _versions() -> dict[str, str]:
    """pygmo is asked itself: a build that pip did not install may have no metadata."""
    installed = {name: version(name) for name in _LIBRARIES}
    return {"python": platform.python_version(), **installed, "pygmo": moead.load_pygmo().__version__}


def _resume(
    archive: Archive, study: Study, settings: SearchSettings, overrides: Mapping[str, Any], functions: KpiFunctions
) -> Assignment:
    old, stored, days = archive.study(), archive.get("settings"), archive.get("days")
    # A flag of the first run, such as its seed, need not be repeated.
    unchanged = (key for key in FIXED_SETTINGS if getattr(study.spec.search, key) == getattr(old.spec.search, key))
    settings = settings.model_copy(update={key: stored[key] for key in unchanged if key not in overrides})
    if "polish" not in overrides and study.spec.search.polish == old.spec.search.polish:
        settings = settings.model_copy(update={"polish": stored.get("polish", False)})  # format 1 had no polishing
    if "bounds" not in overrides and study.spec.search.bounds == old.spec.search.bounds:
        settings = settings.model_copy(update={"bounds": stored.get("bounds")})
    assignment = Assignment(old, settings, days and CaseDays.from_stored(days), functions)
    if archive.first_format() < FORMAT and is_same_input(old, study) and (differences := study_changes(old, study)):
        logging.getLogger(__name__).warning(
            "warning: an earlier release began this campaign, and read the same file by rules that have since been "
            "corrected. It goes on with the study as it was stored, so `evaluate` may not give its figures again. "
            "For today's rules, begin a new campaign with --out NEW --start-from OLD. The first difference: %s",
            differences[0],
        )
        study = old
    if changes := _changes(archive, study, settings, functions) or changed_values(archive, assignment):
        raise InputError(_refusal(archive, old, study, changes))
    if archive.format() < FORMAT and is_guided(old, settings):
        logging.getLogger(__name__).warning(
            "warning: an earlier release began this campaign. It goes on with that search, which has no surrogate. "
            "What is still to be published is chosen and polished by this release."
        )
    old = reworded(old, study)
    with archive.transaction():
        archive.upgrade()
        archive.put_specs(old)
        archive.put("text", study.text)
    return replace(assignment, study=old)


def _refusal(archive: Archive, old: Study, new: Study, changes: list[str]) -> str:
    folder = archive.file.parent
    lines = [f"{folder}: holds a campaign of another study or with other settings:"]
    lines += [f"  {change}" for change in changes[:_LISTED]]
    if len(changes) > _LISTED:
        lines.append(f"  and {len(changes) - _LISTED} more")
    anew = f"begin a new campaign from this one's front: --out {_free_beside(folder)} --start-from {folder}"
    lines.append(f"Undo the change to go on, or {anew}")
    if archive.first_format() < FORMAT and old.text == new.text and study_changes(old, new):
        # Readers of data are corrected between releases, which no user can undo.
        lines.append(
            "If you have changed nothing: an earlier release began this campaign, and this one reads the same file "
            "by corrected rules, which its changelog lists. "
            f"To finish the campaign with the study as it was stored: exerfront polish {folder}"
        )
    return "\n".join(lines)


def _changes(archive: Archive, study: Study, settings: SearchSettings, functions: KpiFunctions) -> list[str]:
    stored, now = archive.get("settings"), settings.model_dump()
    return [
        *study_changes(archive.study(), study),
        *function_changes(archive.get("functions"), fingerprints(functions)),
        *(f"search.{key}: was {stored[key]}, is {now[key]}" for key in FIXED_SETTINGS if stored[key] != now[key]),
    ]


def _free_beside(folder: Path) -> Path:
    folder, number = folder if folder.name else folder.resolve(), 2
    while (free := folder.with_name(f"{folder.name}-{number}")).exists():
        number += 1
    return free
