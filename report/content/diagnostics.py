"""Tables by which to judge a result: how it was found, how exact it is, and what went in."""

import re
from collections import Counter
from importlib.metadata import version

import pandas as pd

from ...design import Campaign
from ...design.campaigns.front_comparison import CampaignComparison
from ...design.search.space import ruling_kpis
from ...kpis.result import Result
from ...study import Study
from ..content_model import Fact, Table, listing, number
from ..drawing.formatting import kpi_label, kpi_unit, shown, size_unit, titled
from ..drawing.language import N_, tr
from .choices import Choices
from .grouping import Grouping
from .labels import named
from .subject import Contents

COST_GROUPS = {
    "capital": N_("capital (CAPEX)"),
    "operation": N_("upkeep (OPEX)"),
    "demand": N_("energy bought, levies"),
    "proceeds": N_("proceeds"),
}
_STATES = {"finished": N_("finished"), "running": N_("running"), "interrupted": N_("interrupted")}
_MOST_REASONS = 8
_FIGURE = re.compile(r"(?<![\w.])-?\d[\d,]*(\.\d+)?(e[-+]?\d+)?")


def search_facts(campaign: Campaign) -> list[Fact]:
    designs = campaign.designs
    feasible, verified = designs["status"] == "feasible", designs["fidelity"] == "full"
    gaps = designs.loc[designs["on_front"].astype(bool), "gap"]
    return [
        Fact(tr("designs tried"), number(len(designs))),
        Fact(tr("of them feasible"), number(100 * feasible.mean() if len(designs) else None), "%"),
        Fact(tr("verified at full resolution"), number(int((verified & feasible).sum()))),
        Fact(tr("on the front"), number(len(gaps))),
        Fact(tr("largest proven gap on the front"), number(round(100 * float(gaps.astype(float).max()), 3)), "%"),
    ]


def failures(campaign: Campaign) -> Table:
    """Reasons that differ only in their figures count as one."""
    failed = campaign.designs.loc[campaign.designs["status"] != "feasible", "failure"].fillna(tr("no reason recorded"))
    counts, examples = Counter(), {}
    for text, count in failed.value_counts().items():
        first = str(text).partition("\n")[0]
        kind = _FIGURE.sub("", first)[:48]
        counts[kind] += count
        examples.setdefault(kind, first)
    rows = [(examples[kind], count) for kind, count in counts.most_common(_MOST_REASONS)]
    if rest := len(failed) - sum(count for _, count in rows):
        rows.append((tr("Other reasons"), rest))
    caption = (
        tr("A search is meant to try designs that do not work. One example of each reason.")
        if rows
        else tr("None did.")
    )
    return listing(tr("Why designs failed"), caption, (tr("Reason"), tr("Designs")), rows)


def screening_errors(campaign: Campaign) -> Table:
    rows = []
    for kpi, row in campaign.screening_error.to_dict("index").items():
        label = titled(kpi_label(campaign.study, str(kpi)), "%" if row["relative"] else tr("points"))
        rows.append(
            (label, *(round(100 * row[key], 2) for key in ("median", "max", "corrected_median", "corrected_max")))
        )
    caption = tr(
        "How far typical days were off for the front's designs: as they are, and as the search corrected them from "
        "earlier verifications. The front itself holds full-resolution values."
    )
    header = (tr("KPI"), tr("Median"), tr("Largest"), tr("Median, corrected"), tr("Largest, corrected"))
    return listing(tr("Screening error"), caption if rows else tr("No design of the front was screened."), header, rows)


def gaps(choices: Choices) -> Table:
    rows = []
    for option in choices.all:
        if result := option.result:
            gap = tr("not proven") if result.gap is None else round(100 * result.gap, 3)
            rows.append((option.title, _steering(result), gap))
    caption = tr(
        "The solver has proven that what it minimised cannot be lowered by more than this share. "
        "A price on CExC or CO\N{SUBSCRIPT TWO} only steers the operation: it is never part of the cost."
    )
    return listing(tr("Proven gaps"), caption, (tr("Design"), tr("Minimised"), tr("Gap (%)")), rows)


def _steering(result: Result) -> str:
    steering, study, units = result.cases[0].operation.steering, result.study, result.study.spec.units
    if not steering.cost:
        return kpi_label(result.study, "co2" if steering.co2 else "cexc")
    prices = {"co2": (steering.co2, "t"), "cexc": (steering.cexc, units.energy)}
    if ruling := ruling_kpis(study, steering.co2, steering.cexc):
        return tr("mainly {kpis}", kpis=" + ".join(kpi_label(study, kpi) for kpi in ruling))
    terms = [f"{shown(p)} {units.currency}/{unit} {kpi_label(study, kpi)}" for kpi, (p, unit) in prices.items() if p]
    return " + ".join([kpi_label(study, "cost"), *terms])


def provenance(contents: Contents) -> Table:
    """Like the other inputs, that of the first where campaigns are compared."""
    campaign = next(iter(contents.campaigns.campaigns.values())) if contents.campaigns else contents.campaign
    if campaign:
        info = campaign.info
        rows = [
            (tr("State"), tr(_STATES[info["state"]])),
            (tr("Started"), str(info["started"]).replace("T", " ")),
            (tr("Seed"), str(info["seed"])),
        ]
        rows += [
            (tr("Gap asked for"), f"{shown(100 * info['gap'])} %"),
            (tr("Typical days"), str(info["typical_days"] or tr("none"))),
        ]
        if info["distance_from_exact"] is not None:
            rows.append(
                (
                    tr("Distance from the exact front"),
                    tr("{share} % of its range", share=shown(100 * info["distance_from_exact"], 2)),
                )
            )
        versions = info["versions"]
    else:
        rows, versions = [], {name: version(name) for name in ("exerfront", "oemof.solph", "highspy")}
    rows.append((tr("Versions"), ", ".join(f"{name} {release}" for name, release in versions.items())))
    return listing(tr("How it was made"), "", (), rows)


def size_ranges(study: Study) -> Table:
    label = Grouping(study).plant_label
    rows = [
        (
            label(name),
            name,
            size_unit(study, name),
            span.min,
            span.max,
            study.plants[name].lifetime or study.spec.economics.years,
        )
        for name, span in study.design_variables.items()
    ]
    caption = tr("The sizes that were free to choose.") if rows else tr("All sizes are fixed.")
    return listing(
        tr("Design variables"),
        caption,
        (tr("Plant"), tr("Name in the study"), tr("Unit"), tr("Least"), tr("Largest"), tr("Lifetime (years)")),
        rows,
    )


def series(study: Study) -> Table:
    rows = []
    for name, values in study.arrays.items():
        origin = study.spec.annotations.get("series", {}).get(name, {})
        rows.append(
            (
                titled(named(study, name), origin.get("unit") or ""),
                origin.get("source", tr("derived")),
                values.min(),
                values.mean(),
                values.max(),
            )
        )
    units = study.spec.units
    caption = tr(
        "As the engine reads them: power in {power}, prices in {price}.",
        power=units.power,
        price=f"{units.currency}/{units.energy}",
    )
    return listing(
        tr("Series"),
        caption if rows else tr("There are none."),
        (tr("Series"), tr("Source"), tr("Least"), tr("Mean"), tr("Largest")),
        rows,
    )


def campaign_summary(campaigns: CampaignComparison) -> Table:
    study, summary = next(iter(campaigns.campaigns.values())).study, pd.DataFrame(campaigns.summary)
    lines = {
        "evaluations": (tr("Designs tried"), 1.0),
        "designs": (tr("Designs on the front"), 1.0),
        "hypervolume": (tr("Hypervolume on a common scale (0 to 1; higher is better)"), 1.0),
        "dominated_share": (tr("Share of its front that another front beats (%)"), 100.0),
    }
    for kpi in campaigns.objectives:
        unit, factor = kpi_unit(study, kpi)
        lines[f"best.{kpi}"] = (titled(tr("{kpi} at best", kpi=kpi_label(study, kpi)), unit), factor)
    rows = [(label, *(summary.loc[key] * factor)) for key, (label, factor) in lines.items()]
    return listing(tr("The campaigns"), "", ("", *map(str, summary.columns)), rows)
