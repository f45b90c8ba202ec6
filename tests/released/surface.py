"""Describes what programs can rely on: names, arguments, flags, keys and columns.

At a release, `python tests/released/surface.py > tests/released/VERSION/surface.json` records it for good.
"""

import importlib
import inspect
import io
import json
import re
import shutil
import tempfile
from contextlib import chdir, redirect_stdout
from pathlib import Path
from unittest.mock import patch

import typer

from exerfront.cli import main

HERE = Path(__file__).parent
PACKAGES = ("study", "dispatch", "kpis", "design", "report", "interop")
INNER_MODULES = {  # the manuals import these
    "design.evaluation": ["evaluate"],
    "design.optimum": ["optimise"],
    "kpis.lines": ["duration_curves", "line_flows", "line_statistics", "node_states"],
    "kpis.places": ["place_totals", "plants_by_place", "technology_totals"],
}
RUN = "run study.yaml --out campaign --workers 0"
JSON_COMMANDS = (
    "check study.yaml",
    "evaluate study.yaml --size boiler=12 --size heat_pump=6",
    "optimise study.yaml --minimise cost --limit co2=20",
    "compare study.yaml --workers 1",
    "compare campaign copy",
    "sweep study.yaml --vary components.mains.price=0.04,0.08 --workers 1",
    "status campaign",
    "alternatives study.yaml",
    "sensitivity study.yaml --vary components.mains.price=0.04:0.08 --workers 1",
    "evaluate uncertainty.yaml --size heat_pump=0.5",
    "optimise uncertainty.yaml --minimise cost_cvar",
    "stress uncertainty.yaml --workers 1",
)


def public_names():
    names = {package: importlib.import_module(f"exerfront.{package}").__all__ for package in PACKAGES}
    return [f"exerfront.{module}.{name}" for module, found in (names | INNER_MODULES).items() for name in found]


def imported(dotted):
    module, _, name = dotted.rpartition(".")
    return getattr(importlib.import_module(module), name)


def parameters(function):
    """Each parameter's kind and default, by name and in order."""
    return {
        name: {"kind": found.kind.name} | ({} if found.default is found.empty else {"default": _plain(found.default)})
        for name, found in inspect.signature(function).parameters.items()
    }


def described(thing):
    if not inspect.isclass(thing):
        return {"parameters": parameters(thing)}
    return {"bases": [base.__name__ for base in thing.__mro__ if base.__module__ == "builtins"]}


def commands():
    """The arguments and flags of each command. Those of `exerfront` itself stand under the empty name."""
    with patch.object(typer.Typer, "__call__", autospec=True) as called:
        main(["--help"])
    group = typer.main.get_command(called.call_args.args[0])
    return {name: _flags(command) for name, command in {"": group, **group.commands}.items()}


def _flags(command):
    arguments = [found for found in command.params if found.param_type_name == "argument"]
    named = {f"argument {at}": found for at, found in enumerate(arguments, 1)}
    named |= {flag: found for found in command.params if found not in arguments for flag in found.opts}
    return {
        name: {
            "required": found.required,
            "takes_value": not getattr(found, "is_flag", False),
            "repeats": found.multiple or found.nargs == -1,
            "default": _plain(found.default),
        }
        for name, found in named.items()
    }


def _plain(value):
    return json.loads(json.dumps(value, default=str))


def printed(line):
    """Runs a command in this process, and returns its standard output."""
    with redirect_stdout(io.StringIO()) as output:
        try:
            main(line.split())
        except SystemExit as end:
            assert not end.code, f"exerfront {line} ended with {end.code}"
    return output.getvalue()


def outputs(folder):
    """Runs the commands in an empty folder, and returns the keys and columns of what they write."""
    shutil.copy(HERE / "study.yaml", folder)
    shutil.copy(HERE / "0.2.0" / "studies" / "uncertainty.yaml", folder)
    with chdir(folder):
        printed(RUN)
        shutil.copytree("campaign", "copy")
        keys = {line: sorted(set(_keys(json.loads(printed(f"{line} --json"))))) for line in JSON_COMMANDS}
        return {
            "json": keys,
            "files": sorted(file.name for file in Path("campaign").iterdir() if file.suffix != ".lock"),
            "front.csv": Path("campaign/front.csv").read_text().splitlines()[0].split(","),
            "study keys": sorted(set(_properties(json.loads(printed("schema"))))),
        }


def _keys(value, path=""):
    if isinstance(value, list):
        for item in value:
            yield from _keys(item, f"{path}[]")
    elif isinstance(value, dict) and path != "/versions":  # which libraries are used is no promise
        for key, item in value.items():
            yield f"{path}/{key}"
            yield from _keys(item, f"{path}/{key}")


def _properties(schema):
    if isinstance(schema, dict):
        yield from schema.get("properties", ())
    if isinstance(schema, dict | list):
        for part in schema.values() if isinstance(schema, dict) else schema:
            yield from _properties(part)


def _record():
    names = {name: described(imported(name)) for name in public_names()}
    with tempfile.TemporaryDirectory() as folder:
        text = json.dumps({"names": names, "commands": commands(), **outputs(folder)}, indent=1)
    return re.sub(r"\{\n {4,}[^{}]*\}", lambda innermost: json.dumps(json.loads(innermost[0])), text)


if __name__ == "__main__":
    print(_record())
