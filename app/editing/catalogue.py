"""What forms are made from: the study's schema, the words for its keys, and the library of plant."""

import csv
from functools import cache
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from ...report.content.labels import technology_title
from ...report.drawing import palette
from ...report.drawing.language import speaking
from ...study import regulation
from ...study.core.units import Units
from ...study.core.values import Value, resolve
from ...study.json_schema import json_schema
from ...study.reading.document import read_document
from ...study.reading.draft import adapter_of
from ...study.technologies import BUS_KEYS, LIBRARY
from ...study.technologies.library import Technology
from ...study.technologies.prices import FIRST_VERSION, Version

_OPTIONAL_BUSES = {"electrolyser": "heat", "absorption_chiller": "power"}
"""These are used only where a study names them."""


@cache
def catalogue(language: str) -> dict[str, Any]:
    with speaking(language):
        technologies = {name: _technology(technology) for name, technology in LIBRARY.items()}
    return {"schema": _schema(), "words": vocabulary(language), "technologies": technologies, "presets": _presets()}


@cache
def _schema() -> dict[str, Any]:
    return json_schema()


@cache
def _presets() -> dict[str, list[str]]:
    """Each bundled set of rules with the names of its schemes, the newest first."""
    files = sorted(Path(regulation.__file__).parent.glob("*.yaml"), reverse=True)
    documents = {file.stem: read_document(file, file.read_text(encoding="utf-8"))[0].data for file in files}
    return {name: list(document.get("schemes", {})) for name, document in documents.items()}


def vocabulary(language: str) -> dict[str, dict[str, Any]]:
    """By key, or by `Model.key` where a key has several meanings. Forms show a key that is missing by its name."""
    with (Path(__file__).parent / "vocabulary.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file, delimiter="|", quoting=csv.QUOTE_NONE, restval=""))
    words = {}
    for row in rows:
        entry = {"label": row[language], "help": row[f"help_{language}"], "unit": row["unit"]}
        for key in row["keys"].split():
            words[key.removesuffix("*")] = entry | {"main": key.endswith("*")}
    return words


def carriers_of(technology: Technology) -> list[str]:
    """Those for which a study must have a bus."""
    fields = technology.template.model_fields
    keys = [key for key in BUS_KEYS if key in fields and key != _OPTIONAL_BUSES.get(technology.name)]
    return list(dict.fromkeys(map(technology.carrier, keys)))


def _technology(technology: Technology) -> dict[str, Any]:
    return {
        "title": technology_title(technology.name) or technology.name,
        "colour": palette.TECHNOLOGIES.get(technology.name),
        "sized_in": technology.sized_in,
        "needs_size": technology.template.needs_size,
        "carriers": carriers_of(technology),
    }


def library_defaults(data: dict[str, Any]) -> dict[str, Any]:
    """What the library fills in for each technology, in the study's units and at its version of the prices."""
    try:
        version = adapter_of(Version).validate_python(data.get("library") or FIRST_VERSION)
        units = Units.model_validate(data.get("units", {}))
    except ValidationError:  # the check reports it
        return {"version": None, "defaults": {}}
    return {"version": version, "defaults": _defaults(units.model_dump_json(), version)}


@cache
def _defaults(stated_units: str, version: int) -> dict[str, Any]:
    units = Units.model_validate_json(stated_units)
    found = {}
    for name, technology in LIBRARY.items():
        known = technology.price(version).valid
        sizes = [size / technology.scale(units) for size in known or ()]
        found[name] = {
            key: {"value": value, "examples": _examples(value, sizes)}
            for key, value in technology.defaults_in(units, version).items()
        }
    return found


def _examples(value: Any, sizes: list[float]) -> list[list[float]]:
    """A curve, as its values at the smallest and the largest size for which the price is known."""
    if not isinstance(value, dict):
        return []
    try:
        curve = adapter_of(Value).validate_python(value)
    except ValidationError:  # a bill of materials or the like
        return []
    return [[size, float(resolve(curve, {}, size))] for size in sizes]
