"""The options side by side: on the front, and by where their energy comes from."""

import numpy as np
import pandas as pd

from ...study.core.values import Array
from ..content.choices import Choices, Option
from ..content.labels import carrier_word
from ..content.summary import kpi_title, why_undefined
from ..drawing.figure import Figure
from ..drawing.formatting import kpi_unit, shortened, titled
from ..drawing.language import tr
from ..drawing.marks import Axis, Label, Mark, Panel, rows_as_ticks, stacked
from ..drawing.palette import UNCLASSED

_VISIBLE = 0.005  # of the largest supply
_MOST_PANELS = 2
_MARGIN = 0.09  # of an axis's range, for the letters
_NEAR = 0.06  # of both ranges: letters that are closer would cover each other


def choice_figure(choices: Choices) -> Figure:
    """The first objective against the next two. Without a front, cost against CO2 and CExC."""
    front = choices.contents.front
    across, *others = choices.study.spec.objectives if front else ("cost", "co2", "cexc")
    panels = [_panel(choices, across, up) for up in others[:_MOST_PANELS]]
    if front is None:
        caption = tr("Further left is cheaper, and lower is better for the climate or for resources.")
        return Figure(tr("What a better result costs"), caption, panels, height=240 * len(panels))
    caption = tr("Each dot is a design that no other beats in every aim.")
    return Figure(tr("The front"), caption, panels, height=480 if len(panels) > 1 else 400)


def _panel(choices: Choices, across: str, up: str) -> Panel:
    study = choices.study
    front = choices.contents.front
    marks = []
    if front:
        x, y = (front.kpis[kpi].shown[: front.count] for kpi in (across, up))
        ids = front.designs.index[: front.count].tolist()
        tips = [tr("Design {id}", id=number) for number in ids]
        symbol = "circle" if front.verified[0] else "circle-open"
        marks.append(Mark("points", x, y, colour=UNCLASSED, size=7, symbol=symbol, tip=tips, links=list(map(str, ids))))
    placed: list[tuple[Option, Array]] = []
    for option in choices.all:
        point = np.array([option.kpi(kpi) * kpi_unit(study, kpi)[1] for kpi in (across, up)])
        is_defined = option.letter or not any(why_undefined(option, kpi) for kpi in (across, up))
        if np.isfinite(point).all() and is_defined:
            placed.append((option, point))
            look = {"size": 13, "symbol": "circle" if option.letter else "x", "tip": option.title}
            marks.append(Mark("points", point[:1], point[1:], colour=option.colour, links=[option.key], **look))
    x_axis = _axis(choices, across, np.concatenate([mark.x for mark in marks] or [[0.0]]))
    y_axis = _axis(choices, up, np.concatenate([mark.y for mark in marks] or [[0.0]]))
    return Panel(x_axis, y_axis, marks, _letters(placed, x_axis, y_axis))


def _axis(choices: Choices, kpi: str, values: Array) -> Axis:
    low, high = float(np.nanmin(values)), float(np.nanmax(values))
    margin = _MARGIN * ((high - low) or abs(high) or 1.0)
    title = titled(shortened(kpi_title(choices.study, kpi)), kpi_unit(choices.study, kpi)[0])
    return Axis(title, (low - margin, high + margin))


def _letters(placed: list[tuple[Option, Array]], x_axis: Axis, y_axis: Axis) -> list[Label]:
    """Options that lie close together share one label."""
    limits = np.array([x_axis.limits, y_axis.limits], float)
    spans = limits[:, 1] - limits[:, 0]
    groups: list[tuple[Array, list[str]]] = []
    for option, point in placed:
        near = next((names for other, names in groups if (abs(other - point) < _NEAR * spans).all()), None)
        if near is None:
            groups.append((point, [option.letter or option.name]))
        else:
            near.append(option.letter or option.name)
    labels = []
    for (x, y), names in groups:
        side = "left" if x > limits[0, 0] + 0.7 * spans[0] else "right"
        text = f"\N{EN SPACE}{', '.join(names)}\N{EN SPACE}"
        labels.append(Label(x, y + 0.04 * spans[1], text, side, bold=True))
    return labels


def supply_figure(choices: Choices, carrier: str) -> Figure | None:
    supplies, colours = {}, {}
    for option in choices.all:
        grouping = option.grouping
        energies = option.supply(carrier)
        supplies[option.name] = {grouping.label(key): energy for key, energy in energies.items()}
        colours |= {grouping.label(key): grouping.colour(key) for key in energies}
    table = pd.DataFrame(supplies, dtype=float).fillna(0.0)
    if len(table) < 2:  # one source is no mix
        return None
    table = table.loc[table.max(axis=1) > _VISIBLE * table.sum().max()]
    parts = [(shortened(str(name)), colours[name], energies.to_numpy()) for name, energies in table.iterrows()]
    panel = Panel(Axis("MWh/a"), rows_as_ticks(list(supplies)), stacked("bars", np.arange(len(supplies)), parts))
    title = tr("Where the {carrier} comes from", carrier=carrier_word(carrier))
    caption = tr("All that is made or bought in a year, including what is sold or lost.")
    return Figure(title, caption, [panel], height=max(110 + 26 * len(supplies), 19 * min(len(parts), 12) + 1))
