"""One design in detail. Its KPIs and money are those of the whole study, and its operation that of one case."""

import math
from collections.abc import Iterable, Iterator

from ...kpis.exergy import exergy_accounts
from ...kpis.result import Result
from ..charts.design_charts import breakdown_figures, flow_figures, sizes_figure
from ..charts.finance_charts import cash_flow_figure, payback_figure
from ..charts.operation_charts import horizon_figures, main_bus_figures, week_figures
from ..charts.place_charts import line_boxes, line_durations, place_graph
from ..charts.system_graph import system_graph
from ..charts.year_charts import monthly_figures, unit_expenditures
from ..content.business_case import finance_rows, operation_rows
from ..content.choices import Choices, Option
from ..content.design_tables import design_listings, size_listing
from ..content.grouping import Grouping
from ..content.labels import named
from ..content.notices import price_notes
from ..content.portraits import money_in_words
from ..content.summary import is_in_business_case, kpi_cell, kpi_title, telling_kpis
from ..content_model import Block, Chart, Fact, Facts, Notice, Text, number
from ..drawing.figure import Figure
from ..drawing.formatting import kpi_unit, shown
from ..drawing.language import tr

_VISIBLE_DIFFERENCE = 1e-4


def drawn_case(option: Option) -> tuple[Result, Grouping, str] | None:
    """The likeliest scenario in its last period, and what a reader has to be told of that choice."""
    if not option.cases:
        return None
    probabilities = option.study.probabilities
    likeliest = max(probabilities, key=probabilities.__getitem__)
    case, result = [pair for pair in option.cases if pair[0].scenario == likeliest][-1]
    notes = []
    if case.scenario:
        scenario = named(option.study, case.scenario)
        notes.append(tr("The operation shown is that of the likeliest scenario, \u201c{name}\u201d.", name=scenario))
    if case.period is not None:
        notes.append(tr("The operation shown is that of the last period, from {year}.", year=case.period))
    return result, Grouping(result.study, option.grouping), " ".join(notes)


def _charts(figures: Iterable[tuple[str, Figure | None]]) -> Iterator[Chart]:
    for key, figure in figures:
        if figure:
            yield Chart(key, figure, half=key.startswith(("breakdown.", "duration.")))


def _of_case(note: str, blocks: Iterable[Block]) -> Iterator[Block]:
    made = list(blocks)
    if made and note:
        yield Text(note, "quiet")
    yield from made


def featured_operation(choices: Choices) -> Iterator[Block]:
    option = choices.featured
    drawn = drawn_case(option) if option else None
    if option and drawn:
        result, grouping, note = drawn
        whose = "" if choices.is_alone else f"{option.title}."
        yield from _of_case(f"{whose} {note}".strip(), _charts(main_bus_figures(result, grouping)))


def key_figures(choices: Choices, option: Option) -> Iterator[Block]:
    study = option.study
    facts = []
    undeclared = [kpi for kpi in option.design.kpis if kpi not in study.kpis]
    for kpi in [*telling_kpis([study]), *undeclared]:
        if kpi in option.design.kpis and not is_in_business_case(study, kpi):
            cell = kpi_cell(option, kpi)
            facts.append(Fact(kpi_title(study, kpi), cell, "" if cell.value is None else kpi_unit(study, kpi)[0]))
    yield Facts(facts)
    if option.result is None:
        yield Notice(tr("At full resolution it cannot be operated.") + f"\n{option.design.operate()}")
        return
    rows = [*finance_rows(choices, [option]), *operation_rows([option])]
    yield Facts([Fact(row.label, row.cells[0], "" if row.cells[0].value is None else row.unit) for row in rows])
    if words := money_in_words(choices, option):
        yield Text(words)
    if study.scenarios:
        yield Text(tr("KPIs and money are means over all scenarios."), "quiet")
    cost = option.result.kpis.to_dict()["cost"]
    if not math.isclose(cost, option.kpi("cost"), rel_tol=_VISIBLE_DIFFERENCE):
        text = tr(
            "The archive holds no operation of this design. Operated again for the charts, it costs {cost} a year.",
            cost=f"{shown(cost)} {choices.currency}",
        )
        yield Notice(text)
    yield from map(Notice, price_notes([option]))
    if (sizes := size_listing(option.design.sizes, option.grouping)).rows:
        yield sizes


def still_sizes(choices: Choices, option: Option) -> Iterator[Block]:
    """For `figures`. The page has them as a table."""
    yield from _charts([("sizes", sizes_figure(option.design.sizes, option.grouping))])


def system(choices: Choices, option: Option) -> Iterator[Block]:
    if drawn := drawn_case(option):
        result, grouping, note = drawn
        figures = [("system", system_graph(result, grouping)), ("places", place_graph(result, grouping))]
        yield from _of_case(note, _charts(figures))


def breakdown(choices: Choices, option: Option) -> Iterator[Block]:
    if option.result:
        yield from _charts(breakdown_figures(option.result, option.grouping))


def cash_flow(choices: Choices, option: Option) -> Iterator[Block]:
    if option.finance:
        yield from _charts([("cash_flow", cash_flow_figure(option.finance)), ("payback", payback_figure([option]))])


def weeks(choices: Choices, option: Option) -> Iterator[Block]:
    if drawn := drawn_case(option):
        result, grouping, note = drawn
        yield from _of_case(note, _charts(week_figures(result, grouping)))


def flows(choices: Choices, option: Option) -> Iterator[Block]:
    if not (drawn := drawn_case(option)):
        return
    result, grouping, note = drawn
    accounts = exergy_accounts(result)
    blocks: list[Block] = list(map(Notice, accounts.warnings))
    if math.isfinite(efficiency := accounts.cumulative_efficiency):
        blocks.append(Facts([Fact(tr("Exergy efficiency, upstream included"), number(100 * efficiency), "%")]))
    blocks += _charts([*flow_figures(result, grouping), ("unit_expenditure", unit_expenditures(result, grouping))])
    yield from _of_case(note, blocks)


def horizon(choices: Choices, option: Option) -> Iterator[Block]:
    if drawn := drawn_case(option):
        result, grouping, note = drawn
        figures = [*monthly_figures(result, grouping), *horizon_figures(result, grouping)]
        figures += [("lines", line_durations(result, grouping)), ("line_boxes", line_boxes(result, grouping))]
        yield from _of_case(note, _charts(figures))


def use(choices: Choices, option: Option) -> Iterator[Block]:
    if drawn := drawn_case(option):
        result, grouping, note = drawn
        yield from _of_case(note, design_listings(result, grouping))
