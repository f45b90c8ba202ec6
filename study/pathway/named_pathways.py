"""The `designs` of a pathway. Their sizes name vintages, which no single year's reading has."""

from dataclasses import replace
from typing import Any

from ..core.spec import NamedDesign
from ..core.study import Study
from ..reading.draft import Draft


def hide_vintages(draft: Draft) -> None:
    """Leaves each design without sizes. Where places collapse, it names its plants, which are then not merged."""
    designs = draft.data.get("designs")
    for design in designs.values() if isinstance(designs, dict) else ():
        sizes = design.pop("sizes", None) if isinstance(design, dict) else None
        if isinstance(sizes, dict) and draft.data.get("collapsed"):
            design["sizes"] = {_plant_of(name): size for name, size in sizes.items()}


def with_designs(notes: Draft, whole: Study, written: Any) -> Study:
    """`written` is the section as the file has it."""
    given = {str(title): design for title, design in (written or {}).items()}
    designs = notes.parse(dict[str, NamedDesign], given, ("designs",)) or {}
    for title, design in designs.items() if whole.spec.topology.collapsed else ():
        left = whole.spec.designs[title].sizes  # without the links, which are gone
        sizes = {name: size for name, size in design.sizes.items() if _plant_of(name) in left}
        designs[title] = design.model_copy(update={"sizes": sizes})
    for title, design in designs.items():
        for name, size in design.sizes.items():
            path, allowed = ("designs", title, "sizes", name), whole.design_variables.get(name)
            if name not in whole.vintages:
                notes.report(path, whole.why_no_size(name))
            elif allowed and size > allowed.max:
                notes.warn(path, f"{size:g} lies above the max of {allowed.max:g}. Raise it, or change the design.")
    return replace(whole, spec=whole.spec.model_copy(update={"designs": designs}))


def _plant_of(vintage: object) -> str:
    return str(vintage).partition("@")[0]
