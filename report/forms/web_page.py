"""A report as one web page that needs no network."""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple

from ..content_model import Block, Reach, Section, charts_of, within
from ..drawing.formatting import shown
from ..drawing.language import tr
from ..drawing.plotly_backend import plotly_description
from ..sections.outline import TABS, Report
from .payload import packed, packed_text, page_rows, payload

_ASSETS = Path(__file__).parent.parent / "assets"
_SCRIPTS = (
    *("data", "state", "address", "plots", "fitting", "scatter", "views"),
    *("controls", "ranking", "export", "designs", "print", "page"),
)
_MOST_BYTES = 9_500_000  # so that the page can be sent by mail
_LEAST_FOR_CLOUD = 1_000_000  # bytes that the designs in detail leave for those off the front


class Article(NamedTuple):
    """One design in detail."""

    key: str
    html: str
    """Empty where it is packed with the figures, to be unpacked when the design is opened."""
    packed: str


def render(report: Report) -> str:
    """Within `speaking` of the report's language."""
    choices = report.choices
    front = choices.contents.front
    sections = within(report.sections, Reach.PAGE)
    templates = _templates()
    room = _MOST_BYTES - len(_plotly())
    articles = list(_articles(report, templates, room - _LEAST_FOR_CLOUD))
    room -= sum(len(article.html) + len(article.packed) for article in articles)
    rows = page_rows(front, room) if front else None
    used = {section.tab for section in sections}
    if front:
        used.add("explore")
    if articles:
        used.add("designs")
    return templates.get_template("page.html").render(
        report=report,
        tabs={key: tr(title) for key, title in TABS.items() if key in used},
        sections=sections,
        articles=articles,
        options=choices.all,
        featured=choices.featured,
        front=front,
        left_out=len(front.designs) - len(rows) if front and rows is not None else 0,
        style=_asset("report.css") + _asset("narrow.css"),
        scripts=[_asset(f"{name}.js") for name in _SCRIPTS],
        plotly=_plotly(),
        data=payload(choices, _figures(sections), rows),
    )


def _articles(report: Report, templates: Any, room: int) -> Iterator[Article]:
    """The options, and as many of the other published designs as the page has room for."""
    template = templates.get_template("article.html")
    choices = report.choices
    for option in choices.all:
        sections = within(report.sections_of(option), Reach.PAGE)
        html = template.render(option=option, sections=sections)
        article = Article(option.key, html, packed({"figures": _figures(sections)}))
        room -= len(html) + len(article.packed)
        yield article
    for option in choices.others():
        sections = within(report.sections_of(option), Reach.PAGE)
        content = packed({"html": template.render(option=option, sections=sections), "figures": _figures(sections)})
        room -= len(content)
        if room < 0:
            return
        yield Article(option.key, "", content)


def _figures(sections: Sequence[Section]) -> dict[str, Any]:
    return {chart.key: plotly_description(chart.figure) for chart in charts_of(sections)}


def _in_rows(blocks: Sequence[Block]) -> Iterator[list[Block]]:
    """Neighbours that need half the width come together, and every other block alone."""
    for is_half, group in groupby(blocks, key=lambda block: getattr(block, "half", False)):
        if is_half:
            yield list(group)
        else:
            yield from ([block] for block in group)


def _asset(name: str) -> str:
    return (_ASSETS / name).read_text(encoding="utf-8")


@cache
def _plotly() -> str:
    from plotly.offline import get_plotlyjs

    return packed_text(get_plotlyjs())


@cache
def _templates() -> Any:
    import jinja2

    templates = jinja2.Environment(
        loader=jinja2.FunctionLoader(_asset),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters |= {"shown": shown, "in_rows": _in_rows, "kind": lambda block: type(block).__name__}
    templates.globals |= {"tr": tr}  # pyright: ignore
    return templates
