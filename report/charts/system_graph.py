"""What is connected to what: the plants that are built, and the buses between them."""

from ...dispatch.model.operation import FEASIBILITY
from ...dispatch.model.variables import flows_of
from ...kpis.result import Result
from ..content.balances import Edge, bus_node, plant_node
from ..content.grouping import Grouping
from ..drawing.figure import Figure
from ..drawing.formatting import shortened, shown
from ..drawing.graph_layout import Slot, back_edges, columns_of, lay_out
from ..drawing.language import tr
from ..drawing.marks import Axis, Label, Mark, Panel
from .sankey import curve

WIDTH = 900.0  # pixels, about


def capacities_of(result: Result) -> dict[str, float]:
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
    letters = max(int(WIDTH / (last + 1) / 6.5), 12)
    labels = []
    for node, slot in slots.items():
        text = shortened(node.name, letters) + (sizes.get(node.name, "") if node.role == "plant" else "")
        labels.append(Label(slot.column, slot.middle, text, "centre", box=node.colour, bold=node.role == "bus"))
    axes = Axis(limits=(-0.5, last + 0.5), hidden=True), Axis(limits=(height, 0), hidden=True)
    caption = tr(
        "What is built, and the forms of energy (bold) that join it. Arrows give the direction; a diamond means both."
    )
    return Figure(tr("The system"), caption, [Panel(*axes, marks, labels)], height=height + 50)


def _connections(result: Result, grouping: Grouping) -> dict[Edge, float]:
    capacities, edges = capacities_of(result), {}
    for name, part in result.study.spec.components.items():
        flows = flows_of(name, part)
        inside_one_bus = part.type in ("link", "converter") and len({grouping.bus(flow.bus) for flow in flows}) == 1
        # What has no size, such as a supply, is part of the design only if it is used.
        used = name in capacities or any(result.operation.values[flow].max() > FEASIBILITY for flow in flows)
        if inside_one_bus or not (used and capacities.get(name, 1.0)):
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
    totals = dict.fromkeys(grouping.sizes, 0.0)
    for name, size in grouping.standing(result.operation.design.sizes).items():
        totals[grouping.size_keys[name]] += size
    return {grouping.label(name): f"\n{shown(total)} {unit}" for (name, unit), total in totals.items() if total}
