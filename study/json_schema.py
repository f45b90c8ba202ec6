"""The study file as a JSON Schema, for completion and checks in editors."""

from typing import Annotated, Any, Union, get_args

from pydantic import Field, create_model

from . import places, regulation, series, technologies
from .core.base import Model, Number
from .core.components import Bus, Component
from .core.spec import Spec
from .exergy import factors as exergy
from .exergy.materials import BillOfMaterials
from .places.schema import Exchange
from .reading import scenarios
from .technologies.library import Technology
from .technologies.prices import Version
from .uncertainty import schema as uncertainty

_SAME_IN_ALL_PERIODS = (
    *("Economics", "PriceChange", "Limit", "Pathway", "NamedDesign", "Time", "WrittenUncertainty"),
    *("SearchSettings", "Preferences", "ByYear"),
)


class ByYear(Model):
    """On a pathway, a number that changes over the years."""

    by_year: dict[str, Number]
    """It is linear between its years, and constant beyond them. A period reads it at its first year."""


def json_schema() -> dict[str, Any]:
    """Describes the file as users write it: the core, with all that is expanded into it."""
    components = Union[*get_args(get_args(Component)[0]), *technologies.TEMPLATES.values()]
    bus = create_model("Bus", __base__=Bus, __doc__=Bus.__doc__, levels=(list[Number] | None, None))
    fields: dict[str, Any] = {name: (info.annotation, info) for name, info in Spec.model_fields.items()}
    del fields["annotations"]
    fields |= {"name": (str | None, None), "buses": (dict[str, bus], ...)}
    fields["components"] = (dict[str, Annotated[components, Field(discriminator="type")]], {})
    for stage in (series, technologies, regulation, places, scenarios, uncertainty, exergy):
        fields |= {key: (section | None, None) for key, section in stage.SECTIONS.items()}
    fields["regulation"] = (regulation.SECTIONS["regulation"] | str | None, None)
    fields["bill"] = (BillOfMaterials, None)
    fields["exchange"] = (Exchange, None)  # a place may state only a part of one, so nothing refers to it
    fields["by_year"] = (ByYear, None)
    schema = create_model("Exerfront study", __base__=Model, **fields).model_json_schema()
    _loosen(schema["$defs"], schema["properties"].pop("bill")["$ref"])
    del schema["properties"]["exchange"]
    by_year = schema["properties"].pop("by_year")["$ref"]
    _allow_by_year(schema["properties"]["ambient_temperature"], by_year)
    for name, definition in schema["$defs"].items():
        if name not in _SAME_IN_ALL_PERIODS:
            _allow_by_year(definition, by_year)
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema}


def _allow_by_year(schema: Any, reference: str) -> None:
    """Wherever a number may stand below this."""
    if isinstance(schema, dict) and schema.get("type") == "number":
        number = {key: schema.pop(key) for key in list(schema) if key not in ("title", "description", "default")}
        schema["anyOf"] = [number, {"$ref": reference}]
    elif isinstance(schema, dict | list):
        for part in schema.values() if isinstance(schema, dict) else schema:
            _allow_by_year(part, reference)


def _loosen(definitions: dict[str, Any], bill: str) -> None:
    """What loading accepts beyond the models, or fills in before they see it."""
    for name, definition in definitions.items():
        keys = definition.get("properties", {})
        if "embodied_cexc" in keys:
            keys["embodied_cexc"] = {"anyOf": [keys["embodied_cexc"], {"$ref": bill}]}
        for key in keys.keys() & {"column", "sheet", "x", "y"}:
            keys[key] = {"anyOf": [keys[key], {"type": "integer"}], "description": keys[key].get("description", "")}
        if "where" in keys:
            keys["where"]["additionalProperties"] = {"type": ["string", "number"]}
        if name in technologies.LIBRARY:
            _leave_to_library(definition, technologies.LIBRARY[name])
    definitions["SizeRange"].pop("required")  # a catalogue brings its own max
    definitions["Scheme"].pop("required")  # a preset fills in what is left out, and null removes from it
    rules = definitions["Regulation"]["properties"]
    for table in (rules["levies"]["additionalProperties"], rules["levies"], rules["schemes"], rules["carbon_price"]):
        table["additionalProperties"] = {"anyOf": [table["additionalProperties"], {"type": "null"}]}
    start = definitions["Time"]["properties"]["start"]
    definitions["Time"]["properties"]["start"] = {"type": "string", "description": start["description"]}


def _leave_to_library(definition: dict[str, Any], technology: Technology) -> None:
    """The model's default never applies to a key that the library fills in.

    The library's own is not stated either, as it follows the study's units and its version of the prices.
    """
    filled = set(technology.defaults).union(*(technology.price(version).defaults for version in get_args(Version)))
    definition["required"] = [key for key in definition["required"] if key not in filled]
    for key in filled & definition["properties"].keys():
        definition["properties"][key].pop("default", None)
