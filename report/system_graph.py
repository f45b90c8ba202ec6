"""What is connected to what: plants and buses, and the places of a study that has them."""

from collections import defaultdict
from collections.abc import Mapping

from ..dispatch.quantities import flows_of
from ..kpis.result import Result
from ..study.components import Link
from .balances import Edge, bus_node, plant_node
from .figure import Figure
from .grouping import Grouping
from .layers import Slot, back_edges, columns_of, lay_out
from .marks import Axis, Label, Mark, Panel
from .numbers import shortened, shown
from .palette import CARRIERS, GREY
from .sankey import curve

_WIDTH = 900.0  # pixels, about


def _built(result: Result) -> dict[str, float]:
    design = result.operation.design
    return {name: design.capacity(name) for name in design.sizes}


def system_graph(result: Result, grouping: Grouping) -> Figure | None:
    edges = _connections(result, grouping)
    if not edges:
        return None
    both_ways = {edge for edge in edges if edge[::-1] in edges}
    edges = {edge: 1.0 for edge in edges if edge not in both_ways or edge[0].role == "bus"}
    back = back_edges(edges)
    drawn = {((b, a) if (a, b) in back else (a, b)): (a, b) for a, b in edges}
    widths = dict.fromkeys(drawn, 6.0)
    columns = columns_of(widths, flush=False)
    for node in {source for source, _ in drawn} - {target for _, target in drawn}:
        columns[node] = min(columns[target] for source, target in drawn if source == node) - 1
    slots = {node: Slot(column, 36, 6, 6) for node, column in columns.items()}
    routes, height = lay_out(slots, widths)
    marks = []
    for edge, route in routes.items():
        colour = next(node.colour for node in edge if node.role == "bus")
        x, y = curve([slot.column for slot in route], [slot.middle for slot in route], 0.3)
        symbol = "diamond" if edge in both_ways else "triangle-right" if drawn[edge] == edge else "triangle-left"
        arrow = 8 if edge[1].role == "bus" else -9
        marks.append(Mark("line", x, y, colour=colour))
        marks.append(Mark("points", [x[arrow]], [y[arrow]], colour=colour, symbol=symbol, size=10))
    last, sizes = max(columns.values()), _size_texts(result, grouping)
    letters = max(int(_WIDTH / (last + 1) / 6.5), 12)
    labels = []
    for node, slot in slots.items():
        text = shortened(node.name, letters) + (sizes.get(node.name, "") if node.role == "plant" else "")
        labels.append(Label(slot.column, slot.middle, text, "centre", box=node.colour, bold=node.role == "bus"))
    axes = Axis(limits=(-0.5, last + 0.5), hidden=True), Axis(limits=(height, 0), hidden=True)
    caption = "What is built, and the buses (bold) that join it. Arrows give the direction; a diamond means both."
    return Figure("The system", caption, [Panel(*axes, marks, labels)], height=height + 50)


def _connections(result: Result, grouping: Grouping) -> dict[Edge, float]:
    capacities, edges = _built(result), {}
    for name, part in result.study.spec.components.items():
        flows = flows_of(name, part)
        inside_one_bus = part.type in ("link", "converter") and len({grouping.bus(flow.bus) for flow in flows}) == 1
        if inside_one_bus or not capacities.get(name, 1.0):
            continue
        taken = {grouping.bus(flow.bus) for flow in flows if flow.kind == "in"}
        given = {grouping.bus(flow.bus) for flow in flows if flow.kind == "out"}
        for flow in flows:
            if part.type == "converter" and flow.kind == "in" and grouping.bus(flow.bus) in taken & given:
                continue  # water that a plant takes warm and gives back warmer
            pair = bus_node(grouping, flow.bus), plant_node(grouping, name)
            edges[pair if flow.kind == "in" else pair[::-1]] = 1.0
    return edges


def _size_texts(result: Result, grouping: Grouping) -> dict[str, str]:
    capacities = _built(result)
    totals = {key: sum(capacities[name] for name in names) for key, names in grouping.sizes.items()}
    return {name: f"\n{shown(total)} {unit}" for (name, unit), total in totals.items() if total}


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
    pixel = (last + 1) / (_WIDTH - 150)
    marks = []
    for edge, route in routes.items():
        carriers = sorted(joined.get(edge, set()) | joined.get((edge[1], edge[0]), set()))
        x, y = curve([slot.column for slot in route], [slot.middle for slot in route], 0.3)
        for number, carrier in enumerate(carriers):
            shift = 3 * number - 1.5 * (len(carriers) - 1)
            marks.append(Mark("line", x, y + shift, carrier, CARRIERS.get(carrier, GREY)))
    for place, slot in slots.items():
        for number, (technology, size) in enumerate(plants[place].items()):
            x, colour = [slot.column + pixel * (8 + 12 * number)], grouping.colour(technology)
            tip = f"{place}: {technology}, {size}"
            marks.append(Mark("points", x, [slot.middle], technology, colour, size=11, symbol="square", tip=tip))
    labels = [Label(slot.column, slot.middle, shortened(place, 22), "left", box=GREY) for place, slot in slots.items()]
    axes = Axis(limits=(-160 * pixel, last + 130 * pixel), hidden=True), Axis(limits=(height, 0), hidden=True)
    caption = "The places, the networks between them by carrier, and a square for each technology built there."
    return Figure("The system by place", caption, [Panel(*axes, marks, labels)], height=max(height + 50, 320))


def _joined_places(result: Result) -> dict[tuple[str, str], set[str]]:
    """The carriers that can flow between two places. Places with no network between them are joined by none."""
    spec, capacities = result.study.spec, _built(result)
    joined: dict[tuple[str, str], set[str]] = {}
    for name, part in spec.components.items():
        if isinstance(part, Link):
            source, target = spec.buses[part.source], spec.buses[part.target]
            if source.place and target.place and source.place != target.place:
                carriers = joined.setdefault((source.place, target.place), set())
                carriers |= {source.carrier} if capacities.get(name, 1.0) else set()
    return joined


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
    capacities = _built(result)
    sizes: dict[str, dict[tuple[str, str], float]] = defaultdict(lambda: defaultdict(float))
    for (_, unit), names in grouping.sizes.items():
        for name in names:
            plant = result.study.plants[name]
            if plant.place and capacities[name] and not isinstance(plant, Link):
                sizes[plant.place][grouping.technology(name), unit] += capacities[name]
    texts = {
        place: {name: f"{shown(size)} {unit}" for (name, unit), size in own.items()} for place, own in sizes.items()
    }
    return defaultdict(dict, texts)
