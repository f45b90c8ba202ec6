"""The paper's middle: what is built, money, emissions and exergy."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from ...study.core.kpi_table import measure_of
from ..charts.finance_charts import payback_figure
from ..content.business_case import allocation_note, finance_rows, operation_rows
from ..content.labels import carrier_word
from ..content.summary import Cell, Row, meaningful, size_rows
from ..drawing.figure import Figure
from ..drawing.formatting import fixed, kpi_label, kpi_unit, shortened, shown, titled
from ..drawing.language import tr
from ..drawing.marks import Axis, Label, Mark, Panel, rows_as_ticks, stacked
from ..drawing.palette import DISTINCT, GREY, INK
from .choices import Choices, about
from .typesetting import Block, Text

_VISIBLE = 0.005  # of the largest supply


def plant(choices: Choices) -> Iterator[Block]:
    rows, unbuilt = size_rows([option.design for option in choices.all])
    yield Text(tr("What is built"), "heading")
    note = tr("Not built in any of these: {plants}.", plants="; ".join(unbuilt)) if unbuilt else ""
    yield from choices.tables(rows, note) if rows else [Text(tr("Nothing is built."))]
    yield from filter(None, (_sources(choices, carrier) for carrier in ("heat", "electricity")))


def _sources(choices: Choices, carrier: str) -> Figure | None:
    supplies, colours = {}, {}
    for option in choices.all:
        grouping, energies = option.grouping, option.supply(carrier)
        supplies[option.name] = {grouping.label(key): energy for key, energy in energies.items()}
        colours |= {grouping.label(key): grouping.colour(key) for key in energies}
    table = pd.DataFrame(supplies, dtype=float).fillna(0.0)
    if table.empty:
        return None
    table = table.loc[table.max(axis=1) > _VISIBLE * table.sum().max()]
    parts = [(shortened(str(name)), colours[name], energies.to_numpy()) for name, energies in table.iterrows()]
    panel = Panel(Axis("MWh/a"), rows_as_ticks(list(supplies)), stacked("bars", np.arange(len(supplies)), parts))
    title = tr("Where the {carrier} comes from", carrier=carrier_word(carrier))
    caption = tr("All that is made or bought in a year, including what is sold or lost.")
    return Figure(title, caption, [panel], height=max(60 + 22 * len(supplies), 19 * min(len(parts), 12) + 1))


def money(choices: Choices) -> Iterator[Block]:
    yield Text(tr("Money"), "heading")
    rows = finance_rows([option.finance for option in choices.all], about)
    notes = [tr("A positive net present value means that the option pays, interest included.")] * bool(choices.baseline)
    notes += [tr("A negative cost of CO\N{SUBSCRIPT TWO} avoided means that it saves money too.")] * bool(
        choices.baseline
    )
    yield from choices.tables(rows, " ".join([*notes, allocation_note(choices.contents)]))
    if payback := payback_figure([(option.name, option.finance) for option in choices.options]):
        yield replace(payback, height=230)


def environment(choices: Choices) -> Iterator[Block]:
    yield Text(tr("Emissions and exergy"), "heading")
    keys = [
        kpi
        for kpi in choices.study.kpis
        if measure_of(kpi).kpi not in ("cost", "investment", "npv") or kpi in choices.study.spec.kpis
    ]
    rows = [*filter(None, (kpi_row(choices, kpi) for kpi in keys)), *operation_rows([o.design for o in choices.all])]
    note = tr(
        "CO\N{SUBSCRIPT TWO} is that of the energy bought, less a credit for what is sold. Exergy is the part of "
        "energy that can do work. CExC is all exergy used up from mine to meter, building the plant included: a "
        "measure of the resources that a design consumes."
    )
    yield from choices.tables(rows, note)


def kpi_row(choices: Choices, kpi: str) -> Row | None:
    unit, factor = kpi_unit(choices.study, kpi)
    if not any(kpi in option.design.kpis for option in choices.all):
        return None
    values = [meaningful(option.design, kpi) * factor for option in choices.all]
    missing = tr("nothing generated") if kpi == "own_consumption" else shown(None)
    texts = [missing if np.isnan(value) else fixed(value, 1) if unit == "%" else about(value) for value in values]
    return Row(kpi_label(choices.study, kpi), unit, list(map(Cell, texts)))


def trade_offs(choices: Choices) -> Figure:
    study, front, panels = choices.study, choices.contents.front, []
    colours = [INK] * bool(choices.baseline) + [DISTINCT[at % len(DISTINCT)] for at in range(len(choices.options))]
    for kpi, title in (("co2", kpi_label(study, "co2")), ("cexc", tr("Resources used, as exergy"))):
        (unit, factor), marks, labels = kpi_unit(study, kpi), [], []
        if front:
            x, y = (front.kpis[key].shown[: front.count] for key in (kpi, "cost"))
            marks.append(Mark("points", x, y, colour=GREY, size=5))
        for option, colour in zip(choices.all, colours, strict=True):
            x, y = option.kpi(kpi) * factor, option.kpi("cost")
            leftwards = not option.letter and option.kpi(kpi) > min(other.kpi(kpi) for other in choices.all)
            marks.append(Mark("points", [x], [y], colour=colour, size=10, symbol="circle" if option.letter else "x"))
            labels.append(Label(x, y, f" {option.letter or option.name} ", "left" if leftwards else "right", bold=True))
        cost = titled(tr("Yearly cost"), kpi_unit(study, "cost")[0])
        panels.append(Panel(Axis(titled(title, unit)), Axis("" if panels else cost), marks, labels))
    caption = tr("Lower is cheaper, and further left is better for the climate or for resources.")
    if front:
        caption += " " + tr("Grey dots are further good designs between the options. The web report shows them all.")
    return Figure(tr("What a better result costs"), caption, panels, columns=2, height=200)
