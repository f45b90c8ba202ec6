"""The first screen, and the first page of the paper: what the main options cost and save."""

import math
from collections.abc import Iterator

from ..charts.choice_charts import choice_figure
from ..content.choices import Choices, Option
from ..content.labels import stated
from ..content.notices import limit_breaches, notices, price_notes, scaling_notes
from ..content.portraits import money_in_words, plant_in_words, risk_in_words
from ..content.subject import spared_kpi
from ..content_model import Answers, Block, Card, Chart, Fact, Notice, Recommendation, Text, number
from ..drawing.formatting import shown
from ..drawing.language import tr

_FEW = 3  # options, which all get a card


def decision(choices: Choices) -> Iterator[Block]:
    contents = choices.contents
    if description := stated(choices.study.spec.description):
        yield Text(description, "quiet")
    yield from map(Notice, [*scaling_notes(contents), *notices(contents)])
    if not choices.options:
        return
    yield from _recommendation(choices)
    if risk := risk_in_words(choices):
        yield Text(risk)
    chart = Chart("choice", choice_figure(choices)) if len(choices.all) > 1 or contents.front else None
    yield Answers([_card(choices, option) for option in _main_options(choices)], chart)
    yield Text(_basis(choices), "quiet")
    if breaches := limit_breaches(choices.all):
        yield Notice(tr("Not every design here keeps the limits of the study."), breaches)
    if notes := price_notes(choices.all):
        yield Notice(tr("Some prices of plant are extrapolated, and may be far off. Ask for an offer."), notes)


def introduction(choices: Choices) -> Iterator[Block]:
    yield from _paragraphs(stated(choices.study.spec.report.introduction))


def closing(choices: Choices) -> Iterator[Block]:
    yield from _paragraphs(stated(choices.study.spec.report.closing))


def _paragraphs(text: str | None) -> list[Text]:
    return [Text(paragraph.strip()) for paragraph in (text or "").split("\n") if paragraph.strip()]


def _recommendation(choices: Choices) -> Iterator[Block]:
    texts = choices.study.spec.report
    advice = (stated(texts.recommendation) or "").strip()
    if option := choices.recommended:
        yield Recommendation(tr("Recommendation: {option}", option=option.name), advice)
    elif texts.recommended is None:
        if advice:
            yield Recommendation(tr("Recommendation"), advice)
    elif not choices.is_alone:
        # Its words would be read as if they were about one of these designs.
        yield Notice(
            tr(
                "The study recommends \u201c{name}\u201d, which is none of these designs. The recommendation is left "
                "out. Correct report.recommended.",
                name=texts.recommended,
            )
        )


def _main_options(choices: Choices) -> list[Option]:
    """The cheapest, the best value, the exergetic, the safest and the recommended design."""
    if len(choices.options) <= _FEW:
        return choices.options
    main = [choices.least("cost"), choices.least("cexc"), choices.recommended]
    main.append(choices.aiming_at("knee") or choices.aiming_at("compromise"))
    if choices.study.scenarios:
        main.append(choices.least("cost_cvar"))
    if spared_kpi(choices.study) == "co2":
        main.append(choices.least("co2"))
    return [option for option in choices.options if option in main]


def _card(choices: Choices, option: Option) -> Card:
    currency = choices.currency
    facts = [
        Fact(
            tr("to build, in all periods") if option.study.spec.pathway else tr("to build"),
            number(option.investment),
            currency,
        ),
        Fact(tr("a year, all included"), number(option.kpi("cost")), currency),
    ]
    if math.isfinite(saving := choices.saving(option)):
        label = tr("a year less than the baseline") if saving >= 0 else tr("a year more than the baseline")
        facts.append(Fact(label, number(abs(saving))._replace(verdict="better" if saving >= 0 else "worse"), currency))
    text = money_in_words(choices, option) or plant_in_words(choices, option)
    return Card(option.column, _aim(option), facts, text)


def _aim(option: Option) -> str:
    """Spells out the labels that a reader from outside the field would not understand."""
    if "cexc" in option.aims:
        return tr("the exergetic design: it uses the fewest resources")
    if "knee" in option.aims:
        return tr("most of the benefit for little of the extra cost")
    return ""


def _basis(choices: Choices) -> str:
    economics = choices.study.spec.economics
    text = tr(
        "The yearly cost holds everything: the investment spread over {years} years at {rate} % interest, upkeep and "
        "energy, less proceeds.",
        years=shown(economics.years),
        rate=shown(100 * economics.interest),
    )
    if choices.study.spec.pathway:
        text += " " + tr("Yearly figures are means over all periods.")
    baseline = choices.baseline
    if baseline is None:
        return f"{text} {tr('There is no baseline to compare with, so no saving and no payback can be given.')}"
    about_baseline = tr(
        "The baseline, \u201c{name}\u201d, is what would be built or kept otherwise. It costs {investment} to build, "
        "and {cost} a year.",
        name=baseline.label,
        investment=choices.money(baseline.investment),
        cost=choices.money(baseline.kpi("cost")),
    )
    return f"{text} {about_baseline}"
