"""Layers and their sub-packages import in one direction, and stay small enough to survey."""

import ast
import importlib
from collections import defaultdict
from graphlib import TopologicalSorter
from importlib.util import resolve_name

import pytest

from support import ROOT

LAYERS = ["study", "dispatch", "kpis", "design", "report", "interop", "app", "cli"]
# Within a layer, a part imports only from the lines above its own.
PARTS = {
    "study": [
        "core",
        "enclosures saving",
        "reading",
        "checks exergy tables uncertainty",
        "fits series",
        "technologies",
        "places regulation",
        "exempt_baseline notebook pathway",
        "json_schema load",
    ],
    "dispatch": [
        "sizing_settings",
        "settings",
        "model",
        "compiler",
        "solver",
        "decomposition typical_days",
        "benders",
        "case_operations dispatcher",
        "reference replay sizing",
        "size_search",
    ],
    "design": [
        "evaluation",
        "archive optimum",
        "search",
        "front workers",
        "campaigns",
        "batch near_optimum",
        "replays risk",
    ],
    "report": [
        "drawing",
        "content_model",
        "content",
        "charts",
        "business options risk",
        "sections",
        "forms",
        "decision_paper exports page",
    ],
    "app": ["workspace", "editing", "running", "web"],
}
MOST_MODULES = 15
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


@pytest.mark.parametrize("layer", ["study", "kpis", "report", "app", "cli"])
def test_a_layer_knows_no_solver(layer):
    assert not [(file, name) for file, name in imports(layer) if name.split(".")[0] in SOLVERS]


@pytest.mark.parametrize("layer", LAYERS)
def test_the_public_names_exist(layer):
    module = importlib.import_module(f"exerfront.{layer}")
    assert not [name for name in module.__all__ if not hasattr(module, name)]


@pytest.mark.parametrize("layer", PARTS)
def test_a_part_of_a_layer_imports_only_those_above_it(layer):
    rank = {part: number for number, line in enumerate(PARTS[layer]) for part in line.split()}
    wrong = []
    for file, name in imports(layer):
        own = file.relative_to(ROOT / layer).with_suffix("").parts[0]
        if own != "__init__" and name.startswith(f"exerfront.{layer}."):
            other = name.split(".")[2]
            if other != own and rank[other] >= rank[own]:
                wrong.append((file, name))
    assert not wrong


@pytest.mark.parametrize("layer", LAYERS)
def test_no_modules_import_each_other_in_a_circle(layer):
    needs = defaultdict(set)
    for file, name in imports(layer):
        if file.stem != "__init__":
            needs[f"{package_of(file)}.{file.stem}"] |= {name, name.rpartition(".")[0]}
    TopologicalSorter(needs).prepare()  # raises CycleError, which names the circle


def modules():
    return [file for layer in LAYERS for file in (ROOT / layer).rglob("*.py") if not file.stem.startswith("__")]


def test_no_folder_is_crowded():
    """But for the commands, of which each is one module under the name that users type."""
    folders = [file.parent for file in modules() if file.parent.name != "commands"]
    assert not {folder for folder in folders if folders.count(folder) > MOST_MODULES}


def test_no_two_modules_share_a_name():
    """But for commands, which are named as users type them, and each section's `schema`, which is one job."""
    names = [file.stem for file in modules() if file.parent.name != "commands" and file.stem != "schema"]
    assert not {name for name in names if names.count(name) > 1}
