"""The places of a study that has them, and the load on the lines between them."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np
import pandas as pd

from ...kpis.lines import duration_curves, line_flows
from ...kpis.result import Result
from ...study.core.components import Link
from ...study.places import SYSTEM
from ..content.grouping import Grouping
from ..content.labels import carrier_word, named
from ..drawing.figure import Figure
from ..drawing.formatting import shortened, shown, titled
from ..drawing.graph_layout import Slot, columns_of, lay_out
from ..drawing.language import tr
from ..drawing.marks import Axis, Label, Mark, Panel, rows_as_ticks
from ..drawing.palette import CARRIERS, DISTINCT, GREY
from .sankey import curve
from .system_graph import WIDTH, capacities_of

_MOST_BOXES = 24


def place_graph(result: Result, grouping: Grouping) -> Figure | None:
    joined = _joined_places(result)
    if not joined:
        return None
    order = _outwards(joined)
    widths = {(a, b) if order[a] < order[b] else (b, a): 4.0 for a, b in joined}
    plants = _plants_by_place(result, grouping)
    columns = columns_of(widths, flush=False)
    slots = {place: Slot(column, 22, 3, 3) for place, column in columns.items()}
    routes, height = lay_out(slots, widths)
    last = max(columns.values())
    pixel = (last + 1) / (WIDTH - 150)
    marks = []
    for edge, route in routes.items():
        carriers = sorted(joined.get(edge, set()) | joined.get((edge[1], edge[0]), set()))
        x, y = curve([slot.column for slot in route], [slot.middle for slot in route], 0.3)
        for number, carrier in enumerate(carriers):
            shift = 3 * number - 1.5 * (len(carriers) - 1)
            marks.append(Mark("line", x, y + shift, carrier_word(carrier), CARRIERS.get(carrier, GREY)))
    for place, slot in slots.items():
        for number, (technology, size) in enumerate(plants[place].items()):
            x, colour = [slot.column + pixel * (8 + 12 * number)], grouping.colour(technology)
            label = grouping.technology_label(technology)
            tip = f"{named(grouping.study, place)}: {label}, {size}"
            marks.append(Mark("points", x, [slot.middle], label, colour, size=11, symbol="square", tip=tip))
    labels = [
        Label(slot.column, slot.middle, shortened(named(grouping.study, place), 22), "left", box=GREY)
        for place, slot in slots.items()
    ]
    axes = Axis(limits=(-160 * pixel, last + 130 * pixel), hidden=True), Axis(limits=(height, 0), hidden=True)
    caption = tr("The places, the networks between them by carrier, and a square for each technology built there.")
    return Figure(tr("The system by place"), caption, [Panel(*axes, marks, labels)], height=max(height + 50, 320))


def _joined_places(result: Result) -> dict[tuple[str, str], set[str]]:
    """The carriers that can flow between two places. A network that is not built joins them by none."""
    spec, capacities = result.study.spec, capacities_of(result)
    joined: dict[tuple[str, str], set[str]] = defaultdict(set)
    for exchange in spec.topology.shared.values():
        bus = spec.buses.get(exchange.bus)
        joined[exchange.source, exchange.target] |= {bus.carrier} if bus else set()
    for name, part in spec.components.items():
        if isinstance(part, Link):
            located = [spec.buses[bus].place or SYSTEM for bus in (part.source, part.target)]
            source, target = spec.topology.ends.get(name, located)
            if source != target:
                joined[source, target] |= {spec.buses[part.source].carrier} if capacities.get(name, 1.0) else set()
    return dict(joined)


def _outwards(joined: Mapping[tuple[str, str], object]) -> dict[str, int]:
    """Numbers the places breadth first, from the first that sends."""
    neighbours: dict[str, list[str]] = defaultdict(list)
    for source, target in joined:
        neighbours[source].append(target)
        neighbours[target].append(source)
    order: dict[str, int] = {}
    receiving = {target for _, target in joined}
    for start in sorted(neighbours, key=lambda place: place in receiving):
        queue = [start]
        for place in queue:
            if place not in order:
                order[place] = len(order)
                queue += neighbours[place]
    return order


def _plants_by_place(result: Result, grouping: Grouping) -> dict[str, dict[str, str]]:
    sizes: dict[str, dict[tuple[str, str], float]] = defaultdict(lambda: defaultdict(float))
    for name, size in grouping.standing(result.operation.design.sizes).items():
        plant = result.study.plants[name]
        if size and not isinstance(plant, Link):
            sizes[plant.place or SYSTEM][grouping.technology(name), grouping.size_keys[name][1]] += size
    texts = {
        place: {name: f"{shown(size)} {unit}" for (name, unit), size in own.items()} for place, own in sizes.items()
    }
    return defaultdict(dict, texts)


def line_durations(result: Result, grouping: Grouping) -> Figure | None:
    """The lines that carry most, as far as they can be told apart."""
    curves = duration_curves(result)
    used = _busiest(curves)
    if not used:
        return None
    kept = np.unique(np.linspace(0, len(curves) - 1, 250).astype(int))
    hours, marks = curves.index.to_numpy()[kept], []
    for name, colour in zip(used, DISTINCT, strict=False):
        marks.append(
            Mark("line", hours, curves[name].to_numpy()[kept], shortened(grouping.plant_label(name)), colour, size=2.2)
        )
    axes = Axis(tr("Hours of the year (h)"), (0, hours[-1])), Axis(titled(tr("Power"), result.study.spec.units.power))
    caption = tr("For how many hours a line carries at least this power. Negative power flows against its direction.")
    caption += _only_some(len(marks), len(used))
    return Figure(tr("Duration curves of lines"), caption, [Panel(*axes, marks)], height=340)


def line_boxes(result: Result, grouping: Grouping) -> Figure | None:
    """Box plots of the lines' power, whose whiskers reach the extremes, as those size a line."""
    flows = line_flows(result)
    used = _busiest(flows)
    if not used:
        return None
    names, marks = used[:_MOST_BOXES], []
    for row, name in enumerate(names):
        low, first, median, third, high = np.quantile(flows[name].to_numpy(), [0, 0.25, 0.5, 0.75, 1])
        tip = " | ".join(map(shown, (low, first, median, third, high)))
        marks += [
            Mark("line", [low, low, low, high, high, high], row + np.array([-1, 1, 0, 0, -1, 1]) / 6, size=1, tip=tip),
            Mark("bars", [third - first], [row], colour=DISTINCT[4], base=[first], tip=tip),
            Mark("line", [median, median], [row - 0.34, row + 0.34], size=2.5, tip=tip),
        ]
    rows = rows_as_ticks([shortened(grouping.plant_label(name)) for name in names])
    panel = Panel(Axis(titled(tr("Power"), result.study.spec.units.power)), rows, marks)
    caption = tr(
        "Half of the time the power is within the box. The bold stroke is the median, and the ends the extremes."
    )
    caption += _only_some(len(names), len(used))
    return Figure(tr("The load on the lines"), caption, [panel], height=110 + 26 * max(len(names), 3))


def _busiest(powers: pd.DataFrame) -> list[str]:
    energies = powers.abs().sum()
    return list(energies.loc[energies > 1e-6].sort_values(ascending=False).index)


def _only_some(drawn: int, used: int) -> str:
    return " " + tr("These are the {drawn} of {used} that carry most.", drawn=drawn, used=used) if used > drawn else ""
