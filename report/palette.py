"""One colour for each technology. Those that meet on one carrier stay apart for colour-blind readers."""

from collections.abc import Iterable
from itertools import cycle

INK = "#1f2933"
GRID = "#e9edf0"
ACCENT = "#0b5c8a"
GREY = "#c3c9cf"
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
TECHNOLOGIES = {
    "pv": "#f5c708",
    "pv_east_west": "#c49500",
    "pv_sloped": "#e3d785",
    "wind_turbine": "#98d0f4",
    "battery": "#21b7a3",
    "chp": "#830052",
    "biomethane_chp": "#c16cb9",
    "gas_boiler": "#c64f00",
    "pellet_boiler": "#00420f",
    "electrode_boiler": "#a6a4f4",
    "heat_pump": "#0063dc",
    "flat_plate_collector": "#e8d27a",
    "tube_collector": "#a7b421",
    "pvt": "#ec957b",
    "tank": "#52b1a1",
    "borehole": "#6b4423",
    "horizontal_collector": "#a47f40",
    "ice_store": "#add7fc",
    "ground_store": "#405a81",
    "electrolyser": "#332288",
    "hydrogen_store": "#98cba5",
    "fuel_cell": "#679b3f",
    "chiller": "#2693fb",
}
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
    spare = cycle([colour for colour in _SPARE if colour not in taken])
    neutral = {kind: cycle(greys) for kind, greys in _NEUTRAL.items()}
    return {name: TECHNOLOGIES.get(name) or next(neutral.get(kind, spare)) for name, kind in types.items()}
