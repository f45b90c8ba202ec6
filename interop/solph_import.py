"""A live oemof.solph energy system as a study. It is written as a study file, and so checked like any other."""

import io
import logging
import os
import tempfile
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from oemof import solph
from ruamel.yaml import YAML

from ..study import InputError, Study, load_study
from ..study.core.economics import Economics
from ..study.core.errors import Problem, unknown
from ..study.core.timeline import Time, duration_text
from ..study.reading.draft import Draft
from ..study.saving import write_file
from .solph_attributes import Attributes
from .solph_nodes import Translation

_NO_CARRIER = "unspecified"


def from_solph(
    system: solph.EnergySystem, folder: str | Path | None = None, *, skip_unsupported: bool = False, **sections: Any
) -> Study:
    """A study from sources, sinks, converters and storages. Each `Investment` becomes a design variable.

    Its `cost` is solph's objective, scaled from the horizon to a year. Its `warnings` are also logged.

    Args:
        system: It is not changed. Constraints that were added to a `solph.Model` are no part of it.
        folder: Where to keep study.yaml and series.csv, for the commands. Neither may exist yet.
        skip_unsupported: Whether to go on without what is not supported, and to list that among the warnings.
        **sections: Keys of a study file, which are merged in. They add what solph does not know, as in
            `components={"gas": {"co2": 0.2}}`. The `objectives` are cost and co2 unless they are given.

    Raises:
        InputError: With all that is not supported, and for bad input.
    """
    if not isinstance(system, solph.EnergySystem):
        raise InputError(f"expected an oemof.solph.EnergySystem, but found a {type(system).__name__}. Give that.")
    if not isinstance(folder, str | os.PathLike | None):
        raise InputError(f"folder: expected a path, but found a {type(folder).__name__}. Give a study's keys by name.")
    if "time" in sections:
        raise InputError("time: comes from the system's timeindex. Change that.")
    frame, sections = Attributes("the system", system, solph.EnergySystem()), _as_data(sections)
    time = _time_of(frame)
    # solph knows only yearly costs. Over one year without interest, they equal the investment.
    economics = _checked(Economics, sections.setdefault("economics", {"years": 1}), "economics")
    found = Translation(time, _names(system), time.yearly_scale / economics.capital_factor(None))
    for node in system.nodes:
        found.add(node)
    read = [frame, *found.read]
    unsupported = [*found.unsupported, *(f"{each.place}: {name}." for each in read for name in each.unread())]
    if unsupported and not skip_unsupported:
        head = "Not supported. Remove these from the system, or go on without them by skip_unsupported=True:"
        raise InputError([Problem(head), *(Problem(f"  {line}") for line in unsupported)])

    data = {"format": 1, "name": "solph system", "objectives": ["cost", "co2"]}
    data["time"] = {**time.model_dump(mode="json"), "cyclic": found.cyclic}
    as_written = {"missing": [], "readings": False}  # the reader is not to guess at -999, or at a meter
    data["series"] = {name: {"file": "series.csv", "column": name, **as_written} for name in found.series}
    data = _merged(data | found.sections, sections)
    _check_additions(data, found)
    notes = [f"Left out: {line}" for line in unsupported] + found.notes + [*_notes(data, time, read)]
    data = {key: value for key, value in data.items() if value != {}}
    series = pd.DataFrame(found.series, index=time.index())
    if folder is None:
        with tempfile.TemporaryDirectory() as temporary:
            study = _written(data, series, notes, Path(temporary))
    else:
        study = _written(data, series, notes, Path(folder))
    study = replace(study, warnings=(*notes, *study.warnings))
    for warning in study.warnings:
        logging.getLogger(__name__).warning("%s", warning)
    return study


def _time_of(frame: Attributes) -> Time:
    index, hours = frame.take("timeindex"), frame.take("timeincrement")
    frame.take("end_year_of_optimization")
    for name in ("periods", "tsa_parameters"):
        if frame.peek(name) is not None:
            raise InputError(f"the system: {name} is not supported. Give one period, at full resolution.")
    if not isinstance(index, pd.DatetimeIndex) or len(index) < 2:
        raise InputError("the system: timeindex must be a pandas.DatetimeIndex with the start and end of each step.")
    hours = np.atleast_1d(np.asarray(hours, float))
    if np.ptp(hours) > 1e-9:
        raise InputError("the system: the steps of its timeindex differ in length. Resample it to equal steps.")
    time = {"start": str(index[0]), "steps": len(hours), "step": duration_text(round(hours[0] * 3600))}
    return _checked(Time, time | {"zone": str(index.tz or "UTC")}, "time")


def _checked(schema: Any, given: object, key: str) -> Any:
    draft = Draft({}, Path())
    if (parsed := draft.parse(schema, given, (key,))) is None:
        raise InputError(draft.problems)
    return parsed


def _names(system: solph.EnergySystem) -> dict[Any, str]:
    names = {
        node: "_".join(map(str, node.label)) if isinstance(node.label, tuple) else str(node.label)
        for node in system.nodes
    }
    if twice := [name for name, count in Counter(names.values()).items() if count > 1]:
        raise InputError(f"{twice[0]}: several nodes have this label, once it is written as text. Change one.")
    return names


def _check_additions(data: dict[str, Any], found: Translation) -> None:
    """A misspelt name would otherwise be reported as a new, incomplete entry."""
    for section in ("buses", "components"):
        if not (isinstance(data[section], dict) and all(isinstance(it, dict) for it in data[section].values())):
            raise InputError(f"{section}: expected names with their keys, as in a study file.")
    problems, in_use = [], {bus for entry in data["components"].values() for bus in _buses_of(entry)}
    for section, kind, used in (("buses", "bus", in_use), ("components", "component", set())):
        for name, entry in data[section].items():
            size = entry.get("size")
            if name not in found.sections[section] and "type" not in entry and name not in used:
                problems.append(Problem(unknown(kind, name, found.sections[section]), (section,)))
            elif isinstance(size, dict) and not {"max", "of", "catalogue"} & set(size):
                remedy = f"Give it one, or add components={{{name!r}: {{'size': {{'max': ...}}}}}}."
                problems.append(Problem(f"its Investment has no maximum, which a search needs. {remedy}", (name,)))
    if problems:
        raise InputError(problems)
    for bus in data["buses"].values():
        bus.setdefault("carrier", _NO_CARRIER)


def _buses_of(entry: dict[str, Any]) -> list[str]:
    sides = [entry[key] for key in ("inputs", "outputs") if isinstance(entry.get(key), dict)]
    return [*(text for text in entry.values() if isinstance(text, str)), *(bus for side in sides for bus in side)]


def _notes(data: dict[str, Any], time: Time, read: list[Attributes]) -> Iterator[str]:
    for each in read:
        if each.properties:
            yield f"{each.place}: its custom properties are not read: {', '.join(map(str, each.properties))}."
    if time.yearly_scale != 1:
        yield (
            f"The horizon has {time.hours:,g} hours, and ep_costs count for that time, as in solph. "
            f"The yearly cost is solph's objective times {time.yearly_scale:.6g}."
        )
    if bare := [name for name, bus in data["buses"].items() if bus["carrier"] == _NO_CARRIER]:
        yield (
            f"No carrier is known for {', '.join(bare)}, so cexc and the shares of own electricity mean little. "
            f"Add buses={{{bare[0]!r}: {{'carrier': ...}}}}, and for heat its 'exergy'."
        )
    if not any("co2" in entry for entry in data["components"].values()):
        yield "No CO2 factor is known, so co2 is 0. Add components={NAME: {'co2': ...}} for each import, in kg/kWh."


def _written(data: dict[str, Any], series: pd.DataFrame, notes: list[str], folder: Path) -> Study:
    files = folder / "study.yaml", folder / "series.csv"
    if existing := [file for file in files if file.exists()]:
        raise InputError(f"{existing[0]}: exists already, and may have been edited. Remove it, or name another folder.")
    text, yaml = io.StringIO(), YAML(typ="safe", pure=True)
    yaml.sort_base_mapping_type_on_output, yaml.width = False, 120  # pyright: ignore[reportAttributeAccessIssue]
    yaml.dump(_as_data(data), text)
    comments = "".join(f"# {_printable(line)}\n" for note in notes for line in note.splitlines())
    try:
        write_file(files[0], comments + text.getvalue())
        if len(series.columns):
            write_file(files[1], series.to_csv())
        return load_study(files[0])
    except (InputError, OSError) as error:
        for file in filter(os.path.isfile, files):
            file.unlink()
        if isinstance(error, OSError):
            raise InputError(str(error)) from None
        raise InputError(Problem(problem.message, problem.path) for problem in error.problems) from None


def _printable(text: str) -> str:
    """YAML allows no control character, even in a comment."""
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)


def _merged(base: Any, added: Any) -> Any:
    if not (isinstance(base, dict) and isinstance(added, dict)):
        return added
    return base | {key: _merged(base.get(key), value) for key, value in added.items()}


def _as_data(given: Any) -> Any:
    """A copy in the types of YAML."""
    if isinstance(given, Mapping):
        return {str(key): _as_data(value) for key, value in given.items()}
    if isinstance(given, list | tuple | np.ndarray | pd.Series):
        return [_as_data(value) for value in given]
    if isinstance(given, np.generic):
        return given.item()
    return given if given is None or type(given) in (str, int, float, bool) else str(given)
