"""The options and the baseline in columns: their results, what they build, and their money."""

from collections.abc import Iterator

from ..charts.choice_charts import supply_figure
from ..charts.finance_charts import payback_figure
from ..content.binding_limits import limit_warnings
from ..content.business_case import allocation_note, finance_rows, operation_rows
from ..content.choices import Choices
from ..content.notices import scaling_notes
from ..content.portraits import guidance, plant_in_words, price_of_exergy
from ..content.summary import existing_rows, kpi_rows, size_rows
from ..content_model import Block, Chart, Notice, Row, Text, number
from ..drawing.formatting import shown
from ..drawing.language import tr
from ..options.option_section import OptionSection


def results(choices: Choices) -> Iterator[Block]:
    if not choices.options:
        return
    rows = [choices.row(tr("Investment"), choices.currency, lambda option: number(option.investment))]
    rows += kpi_rows(choices)
    rows += operation_rows(choices.all)
    title = tr("Results, scaled up to a year") if scaling_notes(choices.contents) else tr("Results for a year")
    yield choices.table("results", title, rows, _note(choices))
    for option in choices.all:
        yield Text(plant_in_words(choices, option), lead=f"{option.title}.")
    if len(choices.all) > 1:
        yield Text(tr("Which to choose"), "subheading")
        yield from guidance(choices)
        yield Text(price_of_exergy(choices))
        if reservations := _reservations(choices):
            yield Text(" ".join(reservations), "quiet")
    yield from map(Notice, OptionSection(choices.contents).warnings)


def _note(choices: Choices) -> str:
    sentences = []
    if len(choices.all) > 1:
        sentences.append(tr("The best value of each result is bold."))
    if choices.baseline:
        sentences.append(tr("Changes are against the baseline: blue is better, and orange is worse."))
    sentences.append(tr("Every design here meets the whole demand at all times, as long as no plant fails."))
    if choices.contents.campaign:
        ids = ", ".join(f"{option.letter}: {option.design.note}" for option in choices.options)
        tried = shown(choices.contents.campaign.info["evaluations"])
        sentences.append(tr("{count} combinations of plant were tried ({designs}).", count=tried, designs=ids))
    return " ".join(sentences)


def _reservations(choices: Choices) -> list[str]:
    found = []
    if choices.contents.campaign and "co2" not in choices.study.spec.objectives:
        found.append(tr("Low CO\N{SUBSCRIPT TWO} was no aim of the search, so other designs may emit less than these."))
    if choices.contents.campaign and "cexc" not in choices.study.spec.objectives:
        found.append(tr("Low CExC was no aim of the search, so other designs may use fewer resources than these."))
    option = choices.aiming_at("compromise")
    if option and option is not choices.recommended:
        text = tr(
            "The compromise, {option}, comes from weighing the aims by a formula. It is no recommendation.",
            option=option.name,
        )
        found.append(text)
    return found


def plant(choices: Choices) -> Iterator[Block]:
    if not choices.options:
        return
    rows, unbuilt = size_rows(choices.all)
    if not rows:
        yield Text(tr("Nothing is built."))
    if existing := existing_rows(choices.all):
        rows += [Row(tr("What stands already"), "", []), *existing]
    if rows:
        note = tr("Not built in any of these: {plants}.", plants="; ".join(unbuilt)) if unbuilt else ""
        yield choices.table("sizes", tr("New plant"), rows, note)
    if limits := limit_warnings(choices):
        yield Notice(tr("Sizes press against limits of the study. Wider limits may give better designs."), limits)
    for carrier in ("heat", "electricity"):
        if figure := supply_figure(choices, carrier):
            yield Chart(f"supply.{carrier}", figure, half=True)


def money(choices: Choices) -> Iterator[Block]:
    rows = finance_rows(choices, choices.all)
    if not rows:
        return
    notes = []
    if choices.baseline:
        notes.append(tr("The running cost saved pays back what is invested beyond the baseline."))
        notes.append(tr("A positive net present value means that the option pays, interest included."))
        notes.append(tr("A negative cost of CO\N{SUBSCRIPT TWO} avoided means that it saves money too."))
    notes.append(allocation_note(choices.study))
    yield choices.table("money", tr("The business case"), rows, " ".join(notes).strip())
    if payback := payback_figure(choices.options):
        yield Chart("payback", payback)
