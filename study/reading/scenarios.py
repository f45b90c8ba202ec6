"""Scenarios and overrides: new values for dotted keys, set before anything else is read."""

from collections.abc import Callable, Iterator, Mapping
from difflib import get_close_matches
from typing import Any

from ..core.errors import KeyPath, unknown
from .draft import Draft
from .relative import NotScalableError, factor_of, scaled_series, scaled_value

SECTIONS: dict[str, Any] = {"scenarios": dict[str, dict[str, Any] | None]}
BUILT_IN: dict[str, dict[str, Any]] = {"base": {}, "collapsed": {"collapsed": True}}
"""Every study has these, unless it gives their names to its own. So it has each year, as in `2017`."""
_OPTIONAL_SECTIONS = (
    *("economics", "units", "search", "series", "limits", "constraints", "variables", "designs"),
    *("either_or", "kpis", "materials", "resources", "weather", "regulation", "uncertainty", "pathway", "replay"),
    *("financing", "report"),
)
_TEXTS = ("name", "description", "label")
_OF_ALL_SCENARIOS = (
    *("uncertainty", "objectives", "limits", "kpis", "designs", "search", "pathway"),
    *("baseline", "baseline_scenario"),
)

Defaults = Callable[[Mapping[str, Any], Mapping[str, Any]], Mapping[str, Any]]
"""From a study's data and one of its entries to the values that the entry's technology fills in."""


class _NoSuchKeyError(Exception):
    pass


def is_year(name: str) -> bool:
    return name.isascii() and name.isdecimal() and 1800 <= int(name) < 2200


def apply_scenario(
    draft: Draft,
    scenario: str | None,
    overrides: Mapping[str, Any],
    defaults: Defaults,
    member: str | None = None,
    of_baseline: str | None = None,
) -> None:
    """Sets the keys of `scenario`, then of `member`, which is one of the scenarios of `uncertainty`, then `overrides`.

    The scenario `of_baseline` comes last, so that nothing undoes its exemptions.
    Without a member, the other scenarios are checked for keys that lead nowhere.
    """
    scenarios = _read_scenarios(draft)
    for name in (name for name in scenarios if name != scenario and member is None):
        trial = unshared(draft.data)
        for key, value in scenarios[name].items():
            try:
                _apply(trial, key, value, defaults)
            except _NoSuchKeyError as error:
                draft.report(("scenarios", name, key), str(error))
    names = [str(name) for name in (scenario, member) if name is not None]
    known = {name: {"year": int(name)} for name in names if is_year(name)} | BUILT_IN | scenarios
    for name in (name for name in names if name not in known):
        draft.report(("scenarios",), unknown("scenario", name, known))
    changes: list[tuple[KeyPath, Any]] = []
    for name in names:
        for key, value in known.get(name, {}).items():
            if name != member or _counts_in_member(draft, ("scenarios", name, key), overrides):
                changes.append((("scenarios", name, key), value))
    changes += [(("overrides", str(key)), value) for key, value in overrides.items()]
    series = list(_children(draft.data.get("series")))
    asked_for: set[KeyPath] = set()
    for origin, value in changes:
        paths = _change(draft, origin, value, defaults)
        if origin[:2] == ("scenarios", scenario):
            asked_for.update(paths)
        elif origin[:2] == ("scenarios", member) and factor_of(value) is None and _replaces(paths, asked_for):
            draft.warn(origin, f"replaces what the scenario '{scenario}' sets, which therefore does not hold here.")
    if of_baseline is not None and of_baseline not in names:
        _apply_for_baseline(draft, of_baseline, scenarios, defaults)
    _check_added_series(draft, series)
    if scenarios and isinstance(draft.data.get("annotations", {}), dict):
        draft.section("annotations").update(scenarios=list(scenarios), scenario=member or scenario)
    if overrides and isinstance(draft.data.get("annotations", {}), dict):
        draft.section("annotations").update(is_overridden=True)


def _apply_for_baseline(draft: Draft, name: str, scenarios: Mapping[str, dict[str, Any]], defaults: Defaults) -> None:
    if name not in scenarios:
        draft.report(("baseline_scenario",), unknown("scenario", name, scenarios))
        return
    for key, value in scenarios[name].items():
        parts = key.split(".")
        is_there = any(_paths(draft.data, parts, existing=True)) or _is_under_preset(draft.data, parts)
        if value is not None or is_there:  # another scenario may have removed it already
            _change(draft, ("scenarios", name, key), value, defaults)


def _replaces(paths: list[KeyPath], earlier: set[KeyPath]) -> bool:
    return any(other[: len(path)] == path for path in paths for other in earlier)


def _counts_in_member(draft: Draft, origin: KeyPath, overrides: Mapping[str, Any]) -> bool:
    key = str(origin[-1])
    if key.partition(".")[0] in _OF_ALL_SCENARIOS:
        draft.warn(origin, "has no effect here, as it holds for all scenarios of uncertainty together. Remove it.")
        return False
    if key in overrides and factor_of(overrides[key]) is None:
        draft.warn(origin, "is replaced by a value for all scenarios. Give that as a change, such as +10%.")
    return True


def _read_scenarios(draft: Draft) -> dict[str, dict[str, Any]]:
    given = draft.data.pop("scenarios", None) or {}
    if not isinstance(given, Mapping):
        draft.report(("scenarios",), "expected names with their changes, as in {dear: {components.grid.price: 0.4}}.")
        return {}
    scenarios = {}
    for name, changes in given.items():
        if changes is not None and not isinstance(changes, Mapping):
            draft.report(("scenarios", name), "expected keys with their values, as in {components.grid.price: 0.4}.")
            changes = None
        scenarios[str(name)] = {str(key): value for key, value in (changes or {}).items()}
    return scenarios


def _change(draft: Draft, origin: KeyPath, value: Any, defaults: Defaults) -> list[KeyPath]:
    try:
        paths = _apply(draft.data, str(origin[-1]), value, defaults)
    except _NoSuchKeyError as error:
        draft.report(origin, str(error))
        return []
    for path in paths:
        # A fault in the new value is to be looked for on the scenario's line, not on the line that it replaces.
        for replaced in [known for known in draft.lines if known[: len(path)] == path]:
            del draft.lines[replaced]
        if origin in draft.lines:
            draft.lines[path] = draft.lines[origin]
        if factor_of(value) is not None and (demand := _scaled_back_by(draft.data, path)):
            draft.warn(origin, f"does not change '{demand}', which is scaled to its annual. Change that too.")
    return paths


def _apply(data: dict[str, Any], key: str, value: Any, defaults: Defaults) -> list[KeyPath]:
    """Makes one change of any kind, and returns the paths that it has set."""
    if key == "year":
        return _set_year(data, value)
    if (factor := factor_of(value)) is not None and key.rpartition(".")[2] not in _TEXTS:
        if factor < 0:
            raise _NoSuchKeyError(f"{value} would turn the sign. Give -100% or more, or the value itself.")
        try:
            value = _scaled(data, key.split("."), factor, defaults)
        except NotScalableError as error:
            raise _NoSuchKeyError(str(error)) from None
    return [_set(data, key, value)]


def _set_year(data: dict[str, Any], year: Any) -> list[KeyPath]:
    """All files give the same year, so that its prices, loads and weather stay together."""
    series = data.get("series")
    following = {
        name: entry
        for name, entry in (series.items() if isinstance(series, dict) else ())
        if isinstance(entry, dict) and "file" in entry and entry.get("year") != "typical"
    }
    if not following:
        raise _NoSuchKeyError("no series would change: only those from files do, and not with year: typical.")
    for entry in following.values():
        entry["year"] = year
    return [("series", name, "year") for name in following]


def _scaled(data: dict[str, Any], parts: list[str], factor: float, defaults: Defaults) -> Any:
    series = _children(data.get("series"))
    if path := next(_paths(data, parts, existing=True), None):
        value = _at(data, path)
        is_series = len(path) == 2 and path[0] == "series"
        return scaled_series(value, factor) if is_series else scaled_value(value, factor, series)
    if not (path := next(_paths(data, parts, existing=False), None)):
        raise _NoSuchKeyError(_dead_end(data, parts))
    entry = _at(data, path[:-1])
    if (value := defaults(data, entry).get(str(path[-1]))) is None:
        close = get_close_matches(str(path[-1]), _children(entry), n=1)
        remedy = f"Did you mean '{close[0]}'?" if close else "State it in the study, or give the value itself."
        raise _NoSuchKeyError(f"the study does not state this, so it cannot change by a percentage. {remedy}")
    return scaled_value(value, factor, series)


def _scaled_back_by(data: dict[str, Any], path: KeyPath) -> str | None:
    """The demand whose `annual` undoes a relative change at this path."""
    components = data.get("components")
    for name, entry in components.items() if isinstance(components, dict) else ():
        is_scaled = isinstance(entry, dict) and entry.get("annual") is not None
        if is_scaled and path in (("components", name, "profile"), ("series", entry.get("profile"))):
            return name
    return None


def _at(data: Any, path: KeyPath) -> Any:
    for step in path:
        data = data[step]
    return data


def _check_added_series(draft: Draft, before: list[str]) -> None:
    """The schema cannot tell a new series from a mistyped one, but nothing refers to a mistyped one."""
    for name in _children(draft.data.get("series")):
        if name not in before and get_close_matches(name, before) and not _mentions(draft.data, name):
            draft.report(("series", name), f"is set but never used, and {unknown('earlier series', name, before)}")


def _mentions(data: Any, name: str) -> bool:
    if isinstance(data, dict | list):
        return any(_mentions(item, name) for item in (data.values() if isinstance(data, dict) else data))
    return str(data) == name


def unshared(data: Any) -> Any:
    """A copy in which YAML aliases are separate entries, so that a change to one leaves the others."""
    if isinstance(data, Mapping):
        return {key: unshared(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [unshared(item) for item in data]
    return data.tolist() if hasattr(data, "tolist") else data


def _set(data: dict[str, Any], key: str, value: Any) -> KeyPath:
    """Replaces or adds one entry, or removes it if the value is None. Returns its path."""
    parts = key.split(".")
    if "" in parts or parts[0] == "scenarios":
        raise _NoSuchKeyError("this is no key that can be changed. Write it as in components.grid.price.")
    if parts[0] in _OPTIONAL_SECTIONS and len(parts) > 1:
        _open_section(data, parts)
    # Under a preset, null must stay: it removes the preset's rule, which would otherwise hold again.
    removes = value is None and not _is_under_preset(data, parts)
    path = next(_paths(data, parts, existing=True), None) or next(_paths(data, parts, existing=False), None)
    if path is None or (removes and not any(_paths(data, parts, existing=True))):
        raise _NoSuchKeyError(_dead_end(data, parts))
    parent = _at(data, path[:-1])
    if removes:
        del parent[path[-1]]
    else:
        parent[path[-1]] = unshared(value)
    return path


def _is_under_preset(data: dict[str, Any], parts: list[str]) -> bool:
    regulation = data.get("regulation")
    has_preset = isinstance(regulation, dict) and regulation.get("preset") is not None
    return has_preset and parts[0] == "regulation" and len(parts) > 1 and not parts[-1].isdecimal()


def _open_section(data: dict[str, Any], parts: list[str]) -> None:
    """A section that the file leaves to its defaults can still be changed key by key."""
    if parts[0] == "regulation" and isinstance(data.get("regulation"), str):
        data["regulation"] = {"preset": data["regulation"]}
    section = data.setdefault(parts[0], {})
    if _is_under_preset(data, parts) and not any(_paths(data, parts, existing=False)):
        node = section
        for part in parts[1:-1]:  # the preset may hold what the study leaves out
            node = node.setdefault(part, {}) if isinstance(node, dict) else None
    if parts[:2] == ["economics", "price_change"] and isinstance(section, dict):
        section.setdefault("price_change", {})


def _children(node: object) -> dict[str, Any]:
    """Each key or list position as text, with the key itself."""
    keys = node if isinstance(node, dict) else range(len(node)) if isinstance(node, list) else ()
    return {str(key): key for key in keys}


def _paths(node: Any, parts: list[str], existing: bool) -> Iterator[KeyPath]:
    """The ways to read the parts as a path, since names may hold dots. Longer names come first."""
    children = _children(node)
    for length in range(len(parts), 0, -1):
        if (name := ".".join(parts[:length])) not in children:
            continue
        if length == len(parts):
            yield (children[name],)
        else:
            yield from ((children[name], *rest) for rest in _paths(node[children[name]], parts[length:], existing))
    if not existing and len(parts) == 1 and isinstance(node, dict):
        yield (parts[0],)


def _dead_end(node: Any, parts: list[str], walked: str = "") -> str:
    children = _children(node)
    for length in range(len(parts) - 1, 0, -1):
        if (name := ".".join(parts[:length])) in children:
            return _dead_end(node[children[name]], parts[length:], f"{walked}.{name}".lstrip("."))
    if not isinstance(node, dict | list):
        return f"{walked} is a single value, with no '{parts[0]}' in it. Replace {walked} as a whole."
    return f"{f'under {walked} ' if walked else ''}{unknown('key', parts[0], children)}"
