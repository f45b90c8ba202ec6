"""The layers import in one direction, and all of them are installed."""

import ast
import importlib
import tomllib
from importlib.util import resolve_name

import pytest

from support import ROOT

LAYERS = ["study", "dispatch", "kpis", "design", "report", "cli"]
SOLVERS = {"highspy", "oemof", "pyomo"}


def package_of(file):
    return ".".join(["exerfront", *file.parent.relative_to(ROOT).parts])


def imports(layer):
    """Each file of a layer with each full name that it imports, inside functions too."""
    for file in sorted((ROOT / layer).rglob("*.py")):
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from ((file, alias.name) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                module = resolve_name("." * node.level + (node.module or ""), package_of(file))
                yield from ((file, f"{module}.{alias.name}") for alias in node.names)


@pytest.mark.parametrize("layer", LAYERS[:-1])
def test_a_layer_imports_none_that_builds_on_it(layer):
    later = [["exerfront", name] for name in LAYERS[LAYERS.index(layer) + 1 :]]
    assert not [(file, name) for file, name in imports(layer) if name.split(".")[:2] in later]


@pytest.mark.parametrize("layer", ["study", "kpis", "report", "cli"])
def test_a_layer_knows_no_solver(layer):
    assert not [(file, name) for file, name in imports(layer) if name.split(".")[0] in SOLVERS]


@pytest.mark.parametrize("layer", LAYERS)
def test_the_public_names_exist(layer):
    module = importlib.import_module(f"exerfront.{layer}")
    assert not [name for name in module.__all__ if not hasattr(module, name)]


def test_every_folder_of_source_is_packaged():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    found = {package_of(file) for layer in LAYERS for file in (ROOT / layer).rglob("*.py")}
    assert set(listed) == found | {"exerfront.runs"}
