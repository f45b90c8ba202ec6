"""What a pathway builds when, and what follows from that period by period."""

from collections.abc import Iterator, Sequence

from ..charts.pathway_charts import (
    capacity_figure,
    energy_cost_figure,
    investment_figure,
    limits_figure,
    period_supply_figure,
    timeline_figure,
)
from ..content.choices import Choices, Option
from ..content.period_results import (
    PeriodFigure,
    capacity_by_period,
    energy_cost_by_period,
    kpi_by_period,
    main_carrier,
    period_figures,
    span_text,
    spans,
    stays,
)
from ..content_model import Block, Cell, Chart, Column, Row, Table, Text, listing, number
from ..drawing.formatting import one_decimal, shown, titled
from ..drawing.language import tr


def _comparable(choices: Choices) -> list[Option]:
    """Those that were operated in the study's own periods. Nothing without a pathway."""
    periods = spans(choices.study)
    return [option for option in choices.all if periods and option.result and spans(option.study) == periods]


def featured_plan(choices: Choices) -> Iterator[Block]:
    if choices.featured and (blocks := list(plan(choices, choices.featured))):
        if not choices.is_alone:
            yield Text(f"{choices.featured.title}.", "quiet")
        yield from blocks


def plan(choices: Choices, option: Option) -> Iterator[Block]:
    """Of one design."""
    if not spans(option.study) or option.finance is None:
        return
    pathway = option.study.spec.pathway
    if pathway and pathway.adapts_from and option.study.scenarios:
        text = tr(
            "What is built from {year} on may differ by scenario. Sizes are then means.", year=pathway.adapts_from
        )
        yield Text(text, "quiet")
    if timeline := timeline_figure(option):
        yield Chart("timeline", timeline)
    if (schedule := _schedule(choices, option)).rows:
        yield schedule
    carrier = main_carrier(option.study)
    figures = {
        "investment": investment_figure(option),
        "capacity": capacity_figure(option),
        "period_supply": period_supply_figure(option, carrier) if carrier else None,
    }
    for key, figure in figures.items():
        if figure:
            yield Chart(key, figure, half=key != "investment")
    yield _capacity(option)


def _schedule(choices: Choices, option: Option) -> Table:
    purchases = [stay for stay in stays(option) if not stay.is_existing]
    rows = []
    for stay in purchases:
        size = Cell(f"{shown(stay.size)} {stay.unit}")
        years = Cell(span_text(stay.first, stay.until))
        rows.append((stay.label, Cell(str(stay.first)), size, stay.investment, stay.grants or None, years))
    if len(rows) > 1:
        grants = sum(stay.grants for stay in purchases)
        rows.append((tr("In all"), "", "", option.investment, grants or None, ""))
    money = titled(tr("Investment"), choices.currency), titled(tr("Grants"), choices.currency)
    header = (tr("Plant"), tr("Built"), tr("Size"), *money, tr("In service"))
    note = tr("At the prices of each year. The investment is what is left after grants.")
    return listing(tr("The investment schedule"), note, header, rows)._replace(key="schedule")


def _capacity(option: Option) -> Table:
    grouping = option.grouping
    rows = [
        Row(grouping.label(key), unit, [number(size or None) for size in sizes], grouping.colour(key))
        for (key, unit), sizes in capacity_by_period(option).items()
    ]
    columns = [Column(span_text(first, until)) for first, until in spans(option.study).items()]
    return Table(tr("What stands in each period"), columns, rows, key="capacity")


def periods(choices: Choices) -> Iterator[Block]:
    """All options against the limits."""
    if not (options := _comparable(choices)):
        return
    figures = period_figures(options)
    yield Chart("periods", limits_figure(options, figures))
    yield _by_period(options, figures)._replace(title=tr("Results by period"), key="periods")


def money_by_period(choices: Choices) -> Iterator[Block]:
    if not (options := _comparable(choices)):
        return
    figures = [kpi_by_period(options, "investment")]
    if cost := energy_cost_by_period(options):
        yield Chart("energy_cost", energy_cost_figure(options, cost))
        figures.append(cost)
    yield _by_period(options, figures)._replace(title=tr("Money by period"), key="period_money")


def _by_period(options: Sequence[Option], figures: Sequence[PeriodFigure]) -> Table:
    rows = []
    for figure in figures:
        write = one_decimal if figure.unit == "%" else shown
        rows.append(Row(titled(figure.label, figure.unit), "", []))
        for position, (first, until) in enumerate(spans(options[0].study).items()):
            limits = [number(limit[position]) for limit in figure.limits]
            stated = " / ".join(limit.text for limit in limits if limit.value is not None)
            cells = [number(figure.values[option][position], write) for option in options]
            rows.append(Row(span_text(first, until), tr("limit {limit}", limit=stated) if stated else "", cells))
    return Table("", [option.column for option in options], rows)
