"""The figures of one design: what is built, what it costs, and where energy and exergy go."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from ...kpis.result import Result
from ..content.balances import energy_flows, exergy_flows
from ..content.diagnostics import COST_GROUPS
from ..content.grouping import Grouping
from ..drawing.figure import Figure
from ..drawing.formatting import kpi_label, kpi_unit, shortened, shown, titled
from ..drawing.language import N_, tr
from ..drawing.marks import Axis, Label, Mark, Panel, rows_as_ticks, stacked
from ..drawing.palette import GRID
from .sankey import sankey

_GROUPS = {
    "capital": (COST_GROUPS["capital"], "#33506b"),
    "operation": (COST_GROUPS["operation"], "#8fb3cf"),
    "demand": (COST_GROUPS["demand"], "#c9a25a"),
    "proceeds": (COST_GROUPS["proceeds"], "#b9c0c7"),
    "import": (N_("imports"), "#c9a25a"),
    "renewables": (N_("renewables"), "#8fb3cf"),
    "infrastructure": (N_("embodied"), "#33506b"),
    "load": (N_("delivered"), "#6b7280"),
    "excess": (N_("exported"), "#b9c0c7"),
    "export": (N_("credit for exports"), "#b9c0c7"),
}
_BREAKDOWNS = {
    "cost": N_("The yearly cost of each plant and contract. Proceeds count against it."),
    "cexc": N_("Exergy spent (right) less exergy delivered (left) is the cumulative exergy consumption."),
    "co2": N_("Emissions of imports, less the credit for exports."),
}


def breakdown_figures(result: Result, grouping: Grouping) -> Iterator[tuple[str, Figure | None]]:
    parts = result.breakdown
    for kpi in _BREAKDOWNS:
        yield f"breakdown.{kpi}", _breakdown(result, parts, grouping, kpi)


def flow_figures(result: Result, grouping: Grouping) -> Iterator[tuple[str, Figure | None]]:
    caption = tr(
        "From the sources on the left to the uses on the right. A storage or a network shows only what it loses."
    )
    yield "sankey", sankey(tr("Where the energy goes"), caption, energy_flows(result, grouping))
    caption = tr(
        "A Grassmann diagram: the same flows, weighed by the work that they could do. "
        "What is destroyed, lost or spent on building, less any gain, is the CExC."
    )
    yield "grassmann", sankey(tr("Where the exergy goes"), caption, exergy_flows(result, grouping))


def _height(rows: int) -> float:
    return 110 + 23 * max(rows, 3)


def sizes_figure(sizes: Mapping[str, float], grouping: Grouping) -> Figure | None:
    study = grouping.study
    names, marks, labels = [], [], []
    for (name, unit), parts in grouping.sizes.items():
        size, standing = sum(sizes[part] for part in parts), grouping.existing[name, unit]
        if not size + standing:
            continue
        free = study.design_variables
        largest = grouping.largest(parts) + sum(sizes[part] for part in parts if part not in free)
        row, text = len(names), f"{shown(size)} {unit}"
        names.append(shortened(grouping.label(name)))
        chosen = any(part in free for part in parts) and largest > 0
        text = (
            tr("{size} of at most {most}", size=text, most=shown(largest)) if chosen else tr("{size}, fixed", size=text)
        )
        text = tr("{size}, and {standing} existing", size=text, standing=shown(standing)) if standing else text
        if not size and not chosen:
            text = tr("{size}, existing", size=f"{shown(standing)} {unit}")
        # A fixed size has no range, and a full bar would make the smallest plant look large.
        shares = (100, 100 * min(size / largest, 1)) if chosen else (0, 0)
        for share, colour in zip(shares, (GRID, grouping.colour(name)), strict=True):
            marks.append(Mark("bars", [share], [row], colour=colour, tip=text))
        labels.append(Label(shares[0], row, text))
    if not names:
        return None
    ticks = [(share, str(share)) for share in range(0, 101, 25)]
    panel = Panel(
        Axis(tr("Share of the largest size allowed (%)"), (0, 145), ticks), rows_as_ticks(names), marks, labels
    )
    return Figure(tr("Sizes"), tr("What this design builds."), [panel], height=_height(len(names)))


def _breakdown(result: Result, breakdown: pd.DataFrame, grouping: Grouping, kpi: str) -> Figure | None:
    unit, factor = kpi_unit(result.study, kpi)
    parts = breakdown.loc[breakdown["kpi"] == kpi]
    parts = parts.assign(component=parts["component"].map(grouping.plant).map(grouping.label))
    table: pd.DataFrame = parts.pivot_table("value", "component", "group", "sum", fill_value=0.0) * factor
    if table.empty:
        return None
    table = table.loc[table.abs().sum(axis=1) > 1e-6 * np.abs(table.to_numpy()).max()]
    table = table.loc[table.sum(axis=1).sort_values(ascending=False).index]
    groups = [(tr(name), colour, table[key].to_numpy()) for key, (name, colour) in _GROUPS.items() if key in table]
    marks, values = stacked("bars", np.arange(len(table)), groups), table.to_numpy()
    right, left = values.clip(min=0).sum(axis=1), values.clip(max=0).sum(axis=1)
    labels = [Label(end, row, shown(end + start)) for row, (start, end) in enumerate(zip(left, right, strict=True))]
    room = 0.03 * (1 + max(len(total.text) for total in labels))
    span, label = right.max() - left.min(), kpi_label(result.study, kpi)
    axis = Axis(titled(label, unit), (left.min() - 0.02 * span, right.max() + room * span))
    panel = Panel(axis, rows_as_ticks([shortened(name) for name in table.index]), marks, labels)
    title = f"{label}: {shown(result.kpis[kpi] * factor)} {unit}"
    return Figure(title, tr(_BREAKDOWNS[kpi]), [panel], height=_height(len(table)))
