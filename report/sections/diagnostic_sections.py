"""By what to judge a result: how it was found, how exact it is, and what went in."""

from collections.abc import Iterator

from ..charts.diagnostic_charts import fit_figures, fronts_figure, search_figures
from ..charts.front_charts import front_figure, front_figures
from ..content import diagnostics
from ..content.choices import Choices
from ..content_model import Block, Chart, Facts, Notice, Text
from ..drawing.language import tr


def campaigns(choices: Choices) -> Iterator[Block]:
    if compared := choices.contents.campaigns:
        yield Chart("fronts", fronts_figure(compared))
        yield diagnostics.campaign_summary(compared)


def search(choices: Choices) -> Iterator[Block]:
    campaign = choices.contents.campaign
    if campaign is None:
        return
    text = tr(
        "Designs are first screened on a few typical days, where that saves time. The promising ones are then "
        "verified: operated in every step of the horizon. A search cannot prove that no better design exists."
    )
    yield Text(text, "quiet")
    yield Facts(diagnostics.search_facts(campaign))
    yield diagnostics.failures(campaign)._replace(half=True)
    yield diagnostics.screening_errors(campaign)._replace(half=True)
    for key, figure in search_figures(campaign):
        yield Chart(key, figure)


def proofs(choices: Choices) -> Iterator[Block]:
    if (gaps := diagnostics.gaps(choices)).rows:
        yield gaps


def inputs(choices: Choices) -> Iterator[Block]:
    study = choices.study
    designs = choices.contents.designs
    if len({design.study.text for design in designs}) > 1:
        yield Text(tr("These are the inputs of \u201c{label}\u201d.", label=designs[0].label), "quiet")
    yield from map(Notice, study.warnings)
    for key, figure in fit_figures(study):
        yield Chart(key, figure, half=True)
    yield diagnostics.provenance(choices.contents)
    yield diagnostics.size_ranges(study)._replace(half=True)
    yield diagnostics.series(study)._replace(half=True)
    if study.text:
        yield Text(study.text, "verbatim", tr("The study file"))


def still_views(choices: Choices) -> Iterator[Block]:
    """For `figures`. The page draws its own views of the front, which answer to the reader."""
    if front := choices.contents.front:
        figures = dict(front_figures(front))
        figures["front"] = front_figure(front, choices.baseline.design.kpis if choices.baseline else None)
        for key, figure in figures.items():
            yield Chart(key, figure)
