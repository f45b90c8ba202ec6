"""The report as one page that needs no network."""

from pathlib import Path
from typing import Any, NamedTuple

from ..design import Campaign
from ..kpis.exergy import exergy_accounts
from ..kpis.result import Result
from ..study import InputError
from ..study.saving import write_file
from ..study.technologies.prices import price_warnings
from .charts.design_charts import design_figures
from .charts.diagnostic_charts import fit_figures, fronts_figure, search_figures
from .charts.finance_charts import payback_figure
from .charts.front_charts import front_figure
from .content import diagnostics
from .content.binding_limits import bound_warnings, shown_at_limits
from .content.business_case import allocation_note, finance_rows, operation_rows
from .content.design_tables import design_facts, design_listings
from .content.front import COMPROMISE
from .content.glossary import glossary
from .content.labels import stated
from .content.notices import notices, scaling_notes
from .content.subject import Contents, Shown, Subject, contents_of, language_of, opened
from .content.summary import Fact, headline, kpi_rows, size_rows
from .drawing.figure import Figure
from .drawing.formatting import shown
from .drawing.language import speaking, spoken, tr
from .options.option_section import OptionSection
from .payload import page_rows, payload
from .risk.risk_section import RiskSection, one_scenario

_SCRIPTS = ("data", "state", "plots", "scatter", "views", "controls", "ranking", "print", "page")


class Article(NamedTuple):
    """One design in detail, under all its labels."""

    labels: list[str]
    note: str
    facts: list[Fact]
    money: list[Fact]
    warnings: tuple[str, ...]
    figures: dict[str, str]
    """By name, the key among the page's figures."""
    listings: list[diagnostics.Listing]


def write_report(
    subject: Subject, file: str | Path | None = None, *, design: int | None = None, language: str | None = None
) -> Path:
    """Writes one web page that needs no network, and returns its path.

    Args:
        subject: A campaign or its folder, a result, a comparison, or results by label.
        file: By default `report.html` or `design-ID.html`, in the campaign's folder or else the current one.
        design: The id of one design of a campaign, to show in place of the campaign.
        language: `en` or `de`. By default the study's.
    """
    subject = opened(subject)
    folder = subject.folder if isinstance(subject, Campaign) else Path()
    target = Path(file) if file is not None else folder / ("report.html" if design is None else f"design-{design}.html")
    check_suffix(target)
    with speaking(language_of(subject, language)):
        return write_file(target, render(contents_of(subject, design)).encode())


def check_suffix(file: Path) -> None:
    """A slip must not replace a study or an archive by a page."""
    if file.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{file}: a report is a web page. End the name in .html.")


def render(contents: Contents) -> str:
    import jinja2
    from plotly.offline import get_plotlyjs

    assets = Path(__file__).parent / "assets"

    def asset(name: str) -> str:
        return (assets / name).read_text(encoding="utf-8")

    templates = jinja2.Environment(
        loader=jinja2.FunctionLoader(asset),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters["shown"] = shown
    templates.globals |= {"tr": tr, "language": spoken()}  # pyright: ignore
    templates.tests["starting"] = str.startswith
    contents.operate_designs()
    risk, options = RiskSection(contents), OptionSection(contents)
    figures = _overview_figures(contents) | {f"risk.{name}": figure for name, figure in risk.figures.items()}
    figures |= options.figures
    articles, places = _articles(contents, figures)
    return templates.get_template("page.html").render(
        **_summary(contents),
        **_diagnostics(contents),
        risk=risk,
        options=options,
        analysis=contents.analysis is not None,
        articles=articles,
        places=places,
        figures=figures,
        style=asset("report.css"),
        scripts=[asset(f"{name}.js") for name in _SCRIPTS],
        plotly=get_plotlyjs(),
        data=payload(figures, contents.front, _baseline(contents)),
    )


def _baseline(contents: Contents) -> dict[str, Any] | None:
    reference = contents.reference
    finance = contents.finance(reference) if reference else None
    if not (reference and finance and contents.front):
        return None
    return {"name": reference.note, "kpis": {"investment": finance.investment, **reference.kpis}}


def _overview_figures(contents: Contents) -> dict[str, Figure]:
    figures = dict(fit_figures(contents.study))
    if contents.campaign:
        figures |= search_figures(contents.campaign)
    if contents.campaigns:
        figures["fronts"] = fronts_figure(contents.campaigns)
    if contents.front:
        figures["front"] = front_figure(
            contents.front, contents.reference.kpis if contents.reference else None, cloud=False
        )
    cases = {contents.finance(design): design.label for design in reversed(contents.designs)}
    if payback := payback_figure([(label, case) for case, label in reversed(cases.items()) if case]):
        figures["payback"] = payback
    return figures


def _articles(contents: Contents, figures: dict[str, Figure]) -> tuple[list[Article], list[int]]:
    """The articles, and for each design shown the place of its own. Their figures are added to `figures`."""
    groups: dict[object, list[Shown]] = {}
    for design in contents.designs:
        groups.setdefault(design.operate, []).append(design)
    # The page opens on the compromise.
    ordered = sorted(groups.values(), key=lambda same: all(design.label != tr(COMPROMISE) for design in same))
    articles = []
    for place, same in enumerate(ordered):
        labels, note, result = [design.label for design in same], same[0].note, same[0].operate()
        if isinstance(result, Result) and (finance := contents.finance(same[0])):
            result, choice = one_scenario(result)
            own = design_figures(result, finance)
            figures |= {f"{place}/{name}": figure for name, figure in own.items()}
            keys = {name: f"{place}/{name}" for name in own}
            warnings = (
                *choice,
                *exergy_accounts(result).warnings,
                *price_warnings(result.study, result.sizes.to_dict()),
            )
            rows = [*finance_rows([finance]), *operation_rows(same[:1])]
            money = [Fact(row.label, row.cells[0].text, row.unit * row.cells[0].text[-1].isdigit()) for row in rows]
            facts = design_facts(same[0], result)
            articles.append(Article(labels, note, facts, money, warnings, keys, design_listings(result)))
        else:
            warning = tr("At full resolution it cannot be operated.") + f"\n{result}"
            articles.append(Article(labels, note, [], [], (warning,), {}, []))
    return articles, [next(n for n, same in enumerate(ordered) if design in same) for design in contents.designs]


def _summary(contents: Contents) -> dict[str, Any]:
    sizes, unbuilt = size_rows(contents.designs)
    front = contents.front
    return {
        "study": contents.study,
        "title": " / ".join(dict.fromkeys([contents.study.name, *(design.study.name for design in contents.designs)])),
        "campaign": contents.campaign,
        "front": front,
        "left_out": len(front.designs) - len(page_rows(front)) if front else 0,
        "designs": contents.designs,
        "reference": contents.reference,
        "compromise": tr(COMPROMISE) if front else None,
        "notices": notices(contents),
        "headline": headline(contents),
        "kpis": kpi_rows(contents),
        "money": finance_rows(list(map(contents.finance, contents.designs))),
        "operation": operation_rows(contents.designs) if contents.designs else [],
        "allocation": allocation_note(contents),
        "scaling": scaling_notes(contents),
        "description": stated(contents.study.spec.description),
        "glossary": glossary(contents),
        "sizes": sizes,
        "unbuilt": unbuilt,
        "bounds": bound_warnings(front) if front else shown_at_limits(contents.designs),
        "comparison": diagnostics.campaign_summary(contents.campaigns) if contents.campaigns else None,
    }


def _diagnostics(contents: Contents) -> dict[str, Any]:
    campaign, study = contents.campaign, contents.study
    return {
        "search": diagnostics.search_facts(campaign) if campaign else [],
        "failures": diagnostics.failures(campaign) if campaign else None,
        "screening": diagnostics.screening_errors(campaign) if campaign else None,
        "gaps": diagnostics.gaps(contents),
        "inputs": [
            diagnostics.assumptions(study),
            diagnostics.provenance(contents),
            diagnostics.size_ranges(study),
            diagnostics.series(study),
        ],
    }
