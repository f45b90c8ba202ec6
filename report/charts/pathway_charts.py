"""A pathway through the years: what stands when, what it supplies, and how it keeps its limits."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
import pandas as pd

from ...study import Study
from ..content.choices import Option
from ..content.labels import carrier_word
from ..content.period_results import PeriodFigure, Stay, capacity_by_period, spans, stays
from ..drawing.figure import Figure
from ..drawing.formatting import shortened, shown
from ..drawing.language import tr
from ..drawing.marks import Axis, Label, Mark, Panel, rows_as_ticks, stacked
from ..drawing.palette import FITTED

_EXISTING_OPACITY = 0.4
_VISIBLE = 0.002  # of the largest column


def calendar_axis(study: Study, margin: float = 0.0) -> Axis:
    """With a tick where each period begins, and at the end."""
    ends = spans(study)
    years = [*ends, max(ends.values())]
    step = -(-len(years) // 7)
    return Axis(limits=(years[0] - margin, years[-1] + margin), ticks=[(year, f"{year:g}") for year in years[::step]])


def timeline_figure(option: Option) -> Figure | None:
    found = stays(option)
    if not found:
        return None
    marks = []
    labels = []
    for row, stay in enumerate(found):
        size = f"{shown(stay.size)} {stay.unit}"
        tip = f"{stay.label}: {size}, {stay.first}\N{EN DASH}{stay.until - 1:g}"
        opacity = _EXISTING_OPACITY if stay.is_existing else 1.0
        length = [stay.until - stay.first]
        marks.append(Mark("bars", length, [row], colour=stay.colour, opacity=opacity, base=[stay.first], tip=tip))
        labels.append(Label((stay.first + stay.until) / 2, row, size, "over"))
    panel = Panel(calendar_axis(option.study, 0.2), rows_as_ticks(list(map(_row_name, found))), marks, labels)
    caption = tr(
        "Each bar runs from the year in which a plant is built to the end of its service. Pale bars stand already."
    )
    caption += " " + tr("A plant whose life ends within a period is bought again.")
    return Figure(tr("From building to retirement"), caption, [panel], height=80 + 27 * max(len(found), 3))


def _row_name(stay: Stay) -> str:
    return f"{shortened(stay.label, 26)}, {tr('existing') if stay.is_existing else stay.first}"


def capacity_figure(option: Option) -> Figure | None:
    """Of the plants that are sized by their power. Stores and areas are in the table."""
    power = option.study.spec.units.power
    table = capacity_by_period(option)
    by_plant = {key: sizes for (key, unit), sizes in table.items() if unit == power}
    caption = tr("What stands in each period, by its rated power. Stores and areas are in the table.")
    return _columns_figure(option, tr("Capacity by period"), caption, power, by_plant)


def period_supply_figure(option: Option, carrier: str) -> Figure | None:
    table = pd.DataFrame({year: option.supply(carrier, year) for year in spans(option.study)}, dtype=float).fillna(0.0)
    by_plant = {str(plant): energies.to_list() for plant, energies in table.iterrows()}
    title = tr("Supply of {carrier} by period", carrier=carrier_word(carrier))
    caption = tr("All that is made or bought in a year, including what is sold or lost.")
    return _columns_figure(option, title, caption, "MWh/a", by_plant)


def _columns_figure(
    option: Option, title: str, caption: str, unit: str, by_plant: Mapping[str, Sequence[float]]
) -> Figure | None:
    if not by_plant:
        return None
    grouping = option.grouping
    highest = np.sum(list(by_plant.values()), axis=0).max()
    parts = [
        (shortened(grouping.label(plant)), grouping.colour(plant), np.array(values))
        for plant, values in by_plant.items()
        if max(values) > _VISIBLE * highest
    ]
    years = list(spans(option.study))
    axes = Axis(ticks=list(enumerate(map(str, years)))), Axis(unit)
    return Figure(title, caption, [Panel(*axes, stacked("columns", np.arange(len(years)), parts))], height=290)


def _steps(study: Study, values: Sequence[float], **look: object) -> Mark:
    """Level through each period. NaN leaves a period out."""
    ends = spans(study)
    years = np.ravel(list(ends.items()))
    return Mark("line", years, np.repeat(np.array(values, float), 2), **look)  # pyright: ignore[reportArgumentType]


def _option_lines(options: Sequence[Option], values: Callable[[Option], Sequence[float]]) -> list[Mark]:
    return [_steps(each.study, values(each), name=each.name, colour=each.colour, size=2.4) for each in options]


def limits_figure(options: Sequence[Option], figures: Sequence[PeriodFigure]) -> Figure:
    study = options[0].study
    panels = []
    for figure in figures:
        marks = _option_lines(options, figure.values.__getitem__)
        for limit in figure.limits:
            marks.append(_steps(study, limit, name=tr("Limit"), colour=FITTED, size=2, dashed=True))
        panels.append(Panel(calendar_axis(study), Axis(figure.unit), marks, title=shortened(figure.label)))
    caption = tr("The figures of one year in each period.")
    if any(figure.limits for figure in figures):
        caption += " " + tr("A dashed line is a limit that the study sets.")
    columns = min(len(panels), 2)
    return Figure(tr("Through the periods"), caption, panels, columns, 280 * -(-len(panels) // columns))


def investment_figure(option: Option) -> Figure | None:
    assert option.finance
    purchases = option.finance.investments
    years = list(spans(option.study))
    by_plant: dict[str, list[float]] = {}
    for purchase in purchases.to_dict("records"):
        if purchase["investment"]:
            own = by_plant.setdefault(option.grouping.plant(purchase["plant"]), [0.0] * len(years))
            own[years.index(purchase["year"])] += purchase["investment"]
    caption = tr("First purchases at the start of each period, less grants.")
    return _columns_figure(option, tr("Investment by year"), caption, option.study.spec.units.currency, by_plant)


def energy_cost_figure(options: Sequence[Option], cost: PeriodFigure) -> Figure:
    study = options[0].study
    marks = _option_lines(options, cost.values.__getitem__)
    known = np.concatenate([mark.y for mark in marks])
    limits = (min(0.0, 1.1 * np.nanmin(known)), max(1.1 * np.nanmax(known), 1.0))
    panel = Panel(calendar_axis(study), Axis(cost.unit, limits), marks)
    caption = tr("What each MWh delivered costs in the years of a period, with the annuities of the plant that stands.")
    return Figure(tr("{cost} by year", cost=cost.label), caption, [panel], height=340)
