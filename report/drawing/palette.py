"""One colour for each technology. Those that meet on one carrier stay apart for colour-blind readers."""

import math
from collections.abc import Iterable
from itertools import cycle

from ...study.technologies.library import LIBRARY

INK = "#1f2933"
GRID = "#e9edf0"
ACCENT = "#0b5c8a"
GREY = "#c3c9cf"
FITTED = "#c2410c"
UNCLASSED = "#9aa5b1"
SHADES = ("#440154", "#414487", "#2a788e", "#22a884", "#7ad151", "#e3d318")
"""Viridis, with its last yellow darkened to show on white."""
SYMBOLS = ("circle", "square", "diamond", "triangle-up", "cross", "triangle-down", "x", "triangle-left")
DISTINCT = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#000000")
"""The colours of Okabe and Ito, for what is no technology: designs, campaigns and lines."""

CARRIERS = {
    "electricity": "#e0b040",
    "heat": "#cc6677",
    "gas": "#7d93ad",
    "biomass": "#5aa469",
    "hydrogen": "#44aa99",
    "cold": "#88ccee",
    "ambient_heat": "#b59b7c",
}
TECHNOLOGIES = {name: technology.colour for name, technology in LIBRARY.items() if technology.colour}
TECHNOLOGIES |= {"wind": TECHNOLOGIES["wind_turbine"], "solar_thermal": TECHNOLOGIES["tube_collector"]}
_NEUTRAL = {
    "import": ("#6b7280", "#8d949e", "#4b5260", "#a9afb8"),
    "export": ("#cfd4da", "#b4bac2"),
    "demand": ("#20262e", "#3a4350"),
}
# Paul Tol's muted and light schemes, for what is no technology of the library.
_SPARE = (
    *("#332288", "#ddcc77", "#117733", "#88ccee", "#882255", "#44aa99", "#cc6677", "#999933", "#aa4499"),
    *("#ee8866", "#77aadd", "#ffaabb", "#bbcc33", "#99ddff"),
)


def colours_of(technologies: Iterable[tuple[str, str]]) -> dict[str, str]:
    """The colour of each technology, given with its type of component. Trade and demand are grey."""
    types = dict(technologies)
    taken = {TECHNOLOGIES[name] for name in types if name in TECHNOLOGIES}
    spare = cycle(sorted(_SPARE, key=lambda colour: any(_alike(colour, other) for other in taken)))
    neutral = {kind: cycle(greys) for kind, greys in _NEUTRAL.items()}
    return {name: TECHNOLOGIES.get(name) or next(neutral.get(kind, spare)) for name, kind in types.items()}


def _alike(colour: str, other: str) -> bool:
    return math.dist(bytes.fromhex(colour[1:]), bytes.fromhex(other[1:])) < 60
