"""Why each plant is built, or why it is not."""

from collections.abc import Iterator

from ...design.batch.plant_trials import PlantAnswer
from ..content.choices import Choices
from ..content.grouping import Grouping
from ..content_model import Block, Cell, Data, Text, listing, number
from ..drawing.formatting import about, shown, size_unit, titled
from ..drawing.language import N_, tr

_VERDICTS = {
    "pays": N_("pays"),
    "too dear": N_("too dear"),
    "within the gap": N_("undecided"),
    "needed": N_("needed"),
    "does not fit": N_("does not fit"),
    "unanswered": N_("unanswered"),
}


def reasons(choices: Choices) -> Iterator[Block]:
    why = choices.contents.why_not
    if why is None:
        return
    grouping = Grouping(why.study)
    answers = list(why.answers.values())
    extra = titled(tr("Extra cost"), f"{choices.currency}/a")
    header = (tr("Plant"), tr("Verdict"), tr("Size"), extra, tr("Proven range"), titled(tr("Extra CO₂"), "t/a"))
    if built := [_row(grouping, answer) for answer in answers if answer.built]:
        note = tr("The cheapest design without this plant, against the one shown. All else is sized anew.")
        yield listing(tr("What each plant adds"), note, header, built)._replace(key="plants_worth")
    if others := [_row(grouping, answer) for answer in answers if not answer.built]:
        note = tr("The cheapest design with at least this size, against the one shown. All else is sized anew.")
        yield listing(tr("What forcing a plant in costs"), note, header, others)._replace(key="forced_in")
    if priced := [_prices(grouping, answer, choices.currency) for answer in answers if answer.price is not None]:
        header = (tr("Plant"), tr("Unit"), tr("Price assumed"), tr("Built below"), tr("Proven range"))
        note = tr("The investment before grants. Upkeep and grants follow it in proportion.")
        yield listing(tr("The price at which it would be built"), note, header, priced)._replace(key="break_even")
    text = tr(
        "Each design is only proven to lie within a gap of the best one, so each difference has a range. Where that "
        "range begins at zero, the calculation does not decide between the two."
    )
    yield Text(text, "quiet")


def reason_data(choices: Choices) -> Iterator[Block]:
    if why := choices.contents.why_not:
        yield Data("why_not", why.table.drop(columns="changes").reset_index())


def _row(grouping: Grouping, answer: PlantAnswer) -> tuple[object, ...]:
    size = Cell(f"{shown(answer.size)} {size_unit(grouping.study, answer.plant)}")
    proven = number(None) if answer.extra_cost is None else _span(answer.least_extra_cost, answer.most_extra_cost)
    co2 = number(answer.extra_co2, lambda tonnes: shown(tonnes, signed=True))
    return grouping.plant_label(answer.plant), tr(_VERDICTS[answer.verdict]), size, answer.extra_cost, proven, co2


def _prices(grouping: Grouping, answer: PlantAnswer, currency: str) -> tuple[object, ...]:
    found = Cell(tr("not even free")) if answer.break_even_price is None else number(answer.break_even_price)
    proven = _span(answer.least_break_even_price, answer.most_break_even_price)
    if answer.most_break_even_price == 0:
        proven = Cell(tr("at no price"))
    unit = f"{currency}/{size_unit(grouping.study, answer.plant)}"
    return grouping.plant_label(answer.plant), unit, answer.price, found, proven


def _span(least: float | None, most: float | None) -> Cell:
    if least is None:
        return Cell(tr("not proven") if most is None else f"{tr('at most')} {about(most)}")
    if most is None:
        return Cell(f"{tr('at least')} {about(least)}")
    return Cell(f"{about(least)} {tr('to')} {about(most)}")
