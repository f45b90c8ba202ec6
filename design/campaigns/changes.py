"""What has changed between a campaign's study and the one that it is to go on with."""

import ast
import hashlib
import inspect
import textwrap
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from ...dispatch.model.components.switched_units import unit_blocks
from ...study import Study
from ...study.core.components import Converter, Sized
from ...study.core.inspection import sized_variables, yearly_rules
from ...study.core.kpi_table import optional_kpis
from ...study.core.sizes import SizeRange, TiedSize
from ...study.core.spec import Spec
from ...study.core.study import Case
from ..evaluation import KpiFunctions

FIXED_SETTINGS = ("seed", "population", "islands", "optima", "typical_days", "gap")
_BASELINE = {"baseline", "baseline_scenario"}
HARMLESS = {"name", "description", "language", "report", "compromise", "replay", "financing", *_BASELINE}
_RELEASES = {1: "0.1.0", 2: "0.2.0"}  # by the format of their archives
_SHOWN = 50  # characters of a value


def study_changes(old: Study, new: Study) -> list[str]:
    changes = _own_changes(old, new)
    now = {case.label: case.study for case in new.cases}
    for case in old.cases:
        if case.label and case.label in now:  # otherwise the scenarios or the periods differ, which says it all
            own = [change for change in _own_changes(case.study, now[case.label]) if change not in changes]
            changes += [f"{place_of(case)}: {change}" for change in own]
    if old.baseline_study and new.baseline_study and "npv" in optional_kpis(old.spec) and not changes:
        changes = [f"for the baseline: {change}" for change in study_changes(old.baseline_study, new.baseline_study)]
    return changes


def is_same_input(old: Study, new: Study) -> bool:
    """Whether the user has changed nothing: neither the study file, nor its scenario, nor what is read from data files.

    What still differs between two releases then comes from corrected presets, prices or weather.
    """
    before, now = old.spec.annotations, new.spec.annotations
    if not old.text or old.text != new.text or now.get("is_overridden"):
        return False
    if before.get("scenario") != now.get("scenario") or before.get("fits") != now.get("fits"):
        return False
    if [case.label for case in old.cases] != [case.label for case in new.cases]:
        return False
    for was, case in zip(old.cases, new.cases, strict=True):
        origins = case.study.spec.annotations.get("series", {})
        from_files = tuple(f"series.{name}:" for name, origin in origins.items() if "span" in origin)
        if any(change.startswith(from_files) for change in _series_changes(was.study, case.study)):
            return False
    return True


def place_of(case: Case) -> str:
    """As a line of a list begins, such as "in the scenario cold"."""
    return case.label.replace("In", "in", 1).replace(f"'{case.scenario}'", case.scenario)


def _own_changes(old: Study, new: Study) -> list[str]:
    before = old.spec.model_dump(mode="json", by_alias=True, exclude=_ignored(old.spec))
    after = new.spec.model_dump(mode="json", by_alias=True, exclude=_ignored(old.spec))
    return [*_differences(before, after, ""), *_series_changes(old, new)]


def corrected_rules(spec: Spec, first_format: int = 1) -> list[str]:
    """Warnings for a campaign that an earlier release began: where the same study is now operated by other rules."""
    if first_format not in _RELEASES:
        return []
    rules = [f"held the backup of '{name}' in its peak step alone" for name, bus in spec.buses.items() if bus.backup]
    for name, plant in _variables_of_optional_plant(spec).items():
        rules.append(f"let the variable '{name}' work while '{plant}' was not built")
    if "plants" in optional_kpis(spec):
        rules += [f"counted the existing '{name}' among the plants bought" for name in _existing_with_parts(spec)]
    if first_format == 1:
        for name, part in spec.components.items():
            if isinstance(part, Converter) and sum(block.count for block in unit_blocks(spec, name, part)) > 1:
                rules.append(f"switched the units of '{name}' as one")
        if (years := spec.time.whole_years) > 1:
            capped = yearly_rules(spec)
            rules += [f"held the yearly cap or peak of '{name}' once for all {years} years" for name in capped]
    return [
        f"Exerfront {_RELEASES[first_format]} began this campaign, and {rule}. Its designs keep those values, so they "
        "cannot be compared with any that are evaluated now. "
        "Begin a new campaign from its front, with --out NEW --start-from OLD."
        for rule in rules
    ]


def _variables_of_optional_plant(spec: Spec) -> dict[str, str]:
    """Those that read a curve of a plant that may be unbuilt. A scheme's own are left out: a flow always held them."""
    found = {}
    for name, plant in sized_variables(spec).items():
        is_of_a_scheme = spec.variables[name].part_of is not None and name.startswith(f"{plant}.")
        if not is_of_a_scheme and _may_be_unbuilt(spec, plant):
            found[name] = plant
    return found


def _may_be_unbuilt(spec: Spec, name: str) -> bool:
    plant = spec.components[name]
    if not isinstance(plant, Sized) or plant.existing:
        return False
    if isinstance(plant.size, TiedSize):
        return _may_be_unbuilt(spec, plant.size.of)
    if isinstance(plant.size, SizeRange):
        return plant.size.min == 0
    return not plant.size


def _existing_with_parts(spec: Spec) -> list[str]:
    """The plants that exist, and have a part whose size follows theirs."""
    owners = []
    for part in spec.components.values():
        if isinstance(part, Sized) and part.part_of and isinstance(part.size, TiedSize):
            leader = spec.components[part.size.of]
            if isinstance(leader, Sized) and leader.existing:
                owners.append(part.part_of)
    return list(dict.fromkeys(owners))


def _ignored(spec: Spec) -> dict[str, Any]:
    """What only reports read. The baseline counts where the archive holds net present values against it."""
    harmless = HARMLESS - _BASELINE if "npv" in optional_kpis(spec) else HARMLESS
    labels = {"__all__": {"label"}}
    within = {"buses": labels, "components": labels, "designs": labels, "economics": {"allocation"}}
    return dict.fromkeys((*harmless, "annotations", "topology", "search"), True) | within


def reworded(old: Study, new: Study) -> Study:
    """The stored study, with all that only reports read taken from the new one. A case may have its own words."""
    cases = zip(old.cases, new.cases, strict=True)
    studies = [replace(was.study, spec=_reworded(was.study.spec, now.study.spec)) for was, now in cases]
    study = old.changed(lambda spec: _reworded(spec, new.spec)).with_cases(studies)
    return study.with_baseline_study(new.baseline_study)


def _reworded(old: Spec, new: Spec) -> Spec:
    update = {key: getattr(new, key) for key in HARMLESS}
    update["economics"] = old.economics.model_copy(update={"allocation": new.economics.allocation})
    for section in ("buses", "components", "designs"):
        parts, now = getattr(old, section), getattr(new, section)
        labels = {name: now.get(name, part).label for name, part in parts.items()}
        update[section] = {name: part.model_copy(update={"label": labels[name]}) for name, part in parts.items()}
    return old.model_copy(update=update)


def fingerprints(functions: KpiFunctions) -> dict[str, str | None]:
    """Of each own KPI's code, but for comments and layout. None where Python does not have the source."""
    prints: dict[str, str | None] = {}
    for name, function in functions.items():
        try:
            code = ast.unparse(ast.parse(textwrap.dedent(inspect.getsource(function))))
        except (OSError, TypeError, SyntaxError):
            code = None
        named = getattr(function, "__name__", "<lambda>") != "<lambda>"  # a lambda's source is its whole line
        prints[name] = hashlib.sha256(code.encode()).hexdigest()[:16] if code and named else None
    return prints


def function_changes(old: dict[str, str | None], new: dict[str, str | None]) -> list[str]:
    return [
        f"kpis.{name}: its function has changed"
        for name, code in new.items()
        if code and old.get(name) not in (code, None)
    ]


def _differences(before: Any, after: Any, path: str) -> Iterator[str]:
    if not (isinstance(before, dict) and isinstance(after, dict)):
        if before != after:
            yield f"{path}: was {_short(before)}, is {_short(after)}"
        return
    for key in before | after:
        place = f"{path}.{key}" if path else key
        if key in before and key in after:
            yield from _differences(before[key], after[key], place)
        else:
            yield f"{place}: {'is gone' if key in before else 'is new'}"


def _series_changes(old: Study, new: Study) -> Iterator[str]:
    for name in {**old.arrays, **new.arrays}:
        before, after = old.arrays.get(name), new.arrays.get(name)
        if before is None or after is None:
            yield f"series.{name}: {'is new' if before is None else 'is gone'}"
        elif len(before) == len(after):
            # Series that are computed may differ in their last digits from one machine to the next.
            steps = np.flatnonzero(np.abs(after - before) > 1e-12 * np.abs(before).max())
            if len(steps):
                first = (
                    f"first at {new.index[steps[0]]:%Y-%m-%d %H:%M}: was {before[steps[0]]:g}, is {after[steps[0]]:g}"
                )
                yield f"series.{name}: differs in {len(steps):,} of {len(before):,} steps, {first}"


def _short(value: object) -> str:
    text = "not set" if value is None else str(value)
    return text if len(text) <= _SHOWN else f"{text[:_SHOWN]}..."
