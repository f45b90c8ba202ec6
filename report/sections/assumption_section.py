"""What the figures rest on. Values are read from the cases that were operated, never from a base that none uses."""

from collections.abc import Collection, Iterator

from ...study.core.study import Case
from ..content.choices import Choices
from ..content.diagnostics import COST_GROUPS
from ..content.glossary import glossary
from ..content.labels import named
from ..content.notices import input_warnings
from ..content_model import Block, Cell, Column, Notice, Row, Table, Text, listing, number
from ..drawing.formatting import kpi_label, kpi_unit, shown
from ..drawing.language import dated, tr
from .premises import Premise, Premises, Span, of_plant, of_rules, of_site, of_trade

_MOST_CASES = 8  # that get a column each


def assumptions(choices: Choices) -> Iterator[Block]:
    study = choices.study
    if len({option.study.text for option in choices.all} | {study.text}) > 1:
        yield Text(tr("These are the first design's. Others may differ."), "quiet")
    yield listing("", "", (), _frame(choices))._replace(key="frame")
    cases = study.cases
    yield from _tables(choices, "site", tr("Demand and temperatures"), "", [of_site(study, case) for case in cases])
    note = tr("Means over time, at the first year's prices and with levies. Support and peak charges come on top.")
    yield from _tables(choices, "trade", tr("Energy bought and sold"), note, [of_trade(study, case) for case in cases])
    note = tr(
        "Prices are before grants. Efficiencies and COPs are at full load. A range runs over the designs here and, "
        "for a COP, over the hours and the sources of heat."
    )
    plants = [of_plant(choices, position) for position in range(len(cases))]
    yield from _tables(choices, "plant_data", tr("The plant"), note, _filled(plants))
    yield from _tables(choices, "rules", tr("Rules and limits"), "", [of_rules(study, case) for case in cases])
    if warnings := input_warnings(choices):
        yield Notice(tr("Notes on the input"), warnings)


def words(choices: Choices) -> Iterator[Block]:
    yield listing("", "", (), glossary(choices.contents))._replace(key="glossary")


def _frame(choices: Choices) -> list[tuple[str, str]]:
    study = choices.study
    time = study.spec.time
    economics = study.spec.economics
    start = f"{dated(time.first, tr('d MMM y'))} ({time.zone})"
    horizon = tr("{steps} steps of {step} from {start}", steps=shown(time.steps), step=time.step, start=start)
    terms = tr("{years} years at {rate} %", years=shown(economics.years), rate=shown(100 * economics.interest))
    changes = [f"{tr(COST_GROUPS[name])} {shown(100 * rate)} %" for name, rate in economics.price_change if rate]
    rows = [
        (tr("Horizon"), horizon),
        (tr("Period and interest"), terms),
        (tr("Yearly price changes"), ", ".join(changes) or tr("none")),
    ]
    if time.yearly_scale != 1:
        rows.append((tr("Scaled to a year by"), shown(time.yearly_scale, 4)))
    for kpi, limit in study.spec.limits.items():
        unit, factor = kpi_unit(study, kpi)
        ends = ((tr("at least"), limit.min), (tr("at most"), limit.max))
        texts = [f"{word} {shown(end * factor)} {unit}" for word, end in ends if end is not None]
        rows.append((tr("Limit on {kpi}", kpi=kpi_label(study, kpi)), ", ".join(texts)))
    method = tr(
        "Each design is operated in every step of the horizon, with demand, weather and prices known in advance. Real "
        "operation is worse, and a replay shows by how much. Money follows the annuity method of VDI 2067."
    )
    if choices.contents.campaign:
        method += " " + tr("A search cannot prove that no better design exists.")
    return [*rows, (tr("Method"), method)]


def _filled(by_case: list[Premises]) -> list[Premises]:
    """That a plant is not bought or does not stand in some period is no difference in its data.

    A quantity that is 0 for all plants, such as a grant, is left out.
    """
    found: dict[Premise, set[Span]] = {}
    for premises in by_case:
        for premise, span in premises.items():
            found.setdefault(premise, set()).add(span)
    telling = {premise.quantity for premise, spans in found.items() if any(span.high for span in spans)}
    alike = {premise: next(iter(spans)) for premise, spans in found.items() if len({_cell(s).text for s in spans}) == 1}
    return [{key: span for key, span in (alike | premises).items() if key.quantity in telling} for premises in by_case]


def _tables(choices: Choices, key: str, title: str, note: str, by_case: list[Premises]) -> Iterator[Table]:
    """One table of what all cases share, and one of what differs between them."""
    shared: dict[Premise, Cell] = {}
    differing: dict[Premise, list[Span | None]] = {}
    for premise in dict.fromkeys(premise for premises in by_case for premise in premises):
        spans = [premises.get(premise) for premises in by_case]
        if len({_cell(span).text for span in spans}) == 1:
            shared[premise] = _cell(spans[0])
        else:
            differing[premise] = spans
    if shared:
        yield _shared_table(shared, differing)._replace(title=title, key=key, note="" if differing else note)
    if differing:
        title = tr("{title}, where it varies", title=title) if shared else title
        rows = [(f"{premise.subject}: {premise.quantity}", spans) for premise, spans in differing.items()]
        yield _differing_table(choices, rows)._replace(title=title, key=f"{key}_by_case", note=note)


def _shared_table(shared: dict[Premise, Cell], differing: Collection[Premise]) -> Table:
    cells = dict.fromkeys(differing, Cell(tr("varies"))) | shared
    quantities = list(dict.fromkeys(premise.quantity for premise in shared))
    rows = []
    for subject in dict.fromkeys(premise.subject for premise in shared):
        rows.append(Row(subject, "", [cells.get(Premise(subject, name), number(None)) for name in quantities]))
    return Table("", [Column(quantity) for quantity in quantities], rows)


def _differing_table(choices: Choices, differing: list[tuple[str, list[Span | None]]]) -> Table:
    cases = choices.study.cases
    if len(cases) <= _MOST_CASES:
        rows = [Row(label, "", [_cell(span) for span in spans]) for label, spans in differing]
        return Table("", [_column(choices, case) for case in cases], rows)
    rows = []
    for label, spans in differing:
        known = [span for span in spans if span]
        least = min(known, key=lambda span: span.low)
        largest = max(known, key=lambda span: span.high)
        rows.append(Row(label, "", [_cell(least._replace(high=least.low)), _cell(largest._replace(low=largest.high))]))
    return Table("", [Column(tr("Least")), Column(tr("Largest"))], rows)


def _column(choices: Choices, case: Case) -> Column:
    study = choices.study
    if not case.scenario:
        return Column(str(case.period))
    note = f"{shown(100 * study.weights[case.scenario])} %" if case.period is None else str(case.period)
    return Column(named(study, case.scenario), note)


def _cell(span: Span | None) -> Cell:
    if span is None:
        return number(None)
    low, high = shown(span.low), shown(span.high)
    text = low if low == high else f"{low}\N{NO-BREAK SPACE}\N{EN DASH} {high}"
    if span.unit:
        return Cell(f"{text} {span.unit}")
    return Cell(text, span.low if low == high else None)
