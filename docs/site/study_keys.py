"""The page of all keys of a study, from the JSON Schema of the study file."""

import json
from typing import Any

from exerfront.study.json_schema import json_schema

Schema = dict[str, Any]

INTRODUCTION = """# All keys of a study

Generated from the code. [The study file](format.md) explains the keys, and `exerfront schema` prints them as a JSON
Schema. A *value* is [a number, a series, a curve or a combination](format.md#values). On a pathway, most
numbers may be given [by year](#key-byyear).
"""
WORDS = {
    "string": "text",
    "integer": "whole number",
    "boolean": "`true` or `false`",
    "object": "mapping",
    "array": "list",
}


def kinds(schema: Schema) -> list[str]:
    """What a key takes, in words."""
    if "$ref" in schema:
        name = schema["$ref"].rpartition("/")[2]
        return [f"[{name}](#key-{name.lower()})"]
    if options := schema.get("anyOf") or schema.get("oneOf"):
        if {"$ref": "#/$defs/Sum"} in options:
            return ["value"]
        options = [option for option in options if option != {"$ref": "#/$defs/ByYear"}]
        return list(dict.fromkeys(kind for option in options for kind in kinds(option)))
    if "const" in schema or "enum" in schema:
        return [f"`{choice}`" for choice in schema.get("enum") or [schema["const"]]]
    for key, word in (("items", "list"), ("additionalProperties", "mapping")):
        if isinstance(schema.get(key), dict) and (inner := kinds(schema[key])):
            return [f"{word} of {inner[0]}" if len(inner) == 1 else f"{word} of ({', '.join(inner)})"]
    types = schema.get("type", [])
    return [WORDS.get(kind, kind) for kind in ([types] if isinstance(types, str) else types) if kind != "null"]


def section(name: str, schema: Schema) -> str:
    # A technology takes its defaults from the library's version, which the schema does not know.
    is_technology = name.islower()
    lines = [f"(key-{name.lower()})=", f"## {name}", "", " ".join(schema.get("description", "").split()), ""]
    if is_technology:
        lines += ["[Technologies](technologies.md) and [Default prices](library.md) have its defaults.", ""]
    lines += ["| Key | Takes | Default | Meaning |", "|---|---|---|---|"]
    for key, entry in schema.get("properties", {}).items():
        default = ""
        if key in schema.get("required", []):
            default = "required"
        elif (
            not is_technology and isinstance(entry.get("default"), bool | int | float | str) and entry["default"] != ""
        ):
            default = f"`{json.dumps(entry['default'])}`"
        meaning = " ".join(entry.get("description", "").split()).replace("|", r"\|")
        lines.append(f"| `{key}` | {', '.join(kinds(entry))} | {default} | {meaning} |")
    return "\n".join(lines) + "\n"


def study_keys() -> str:
    schema = json_schema()
    sections = {"Study": schema, **schema["$defs"]}
    return "\n".join([INTRODUCTION, *(section(name, entry) for name, entry in sections.items())])
