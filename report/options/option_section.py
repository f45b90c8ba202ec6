"""What a report has to say of the options on a campaign's front."""

from collections.abc import Iterator
from functools import cached_property

import pandas as pd

from ...design.front.preferences import preferred
from ...study.core.values import Array
from ..content.choices import Choices
from ..content.front import COMPROMISE, best_of
from ..content.grouping import Grouping
from ..content.subject import Contents
from ..content.summary import main_kpis
from ..content_model import Block, Cell, Chart, Table, listing, number
from ..drawing.figure import Figure
from ..drawing.formatting import kpi_label, kpi_unit, shown, titled
from ..drawing.language import tr
from .option_charts import band_figure, concept_figure, price_figures


def room_for_choice(choices: Choices) -> Iterator[Block]:
    section = OptionSection(choices.contents)
    if not section:
        return
    figures = dict(section.figures)
    yield Chart("concepts", figures.pop("concepts"))
    yield section.concepts
    yield section.choices
    for key, figure in figures.items():
        yield Chart(key, figure)


class OptionSection:
    """False unless there is a verified front. Nothing is solved for it."""

    def __init__(self, contents: Contents) -> None:
        campaign, self._study = contents.campaign, contents.study
        self._campaign = campaign if campaign and not campaign.front.empty else None

    def __bool__(self) -> bool:
        return self._campaign is not None

    @cached_property
    def figures(self) -> dict[str, Figure]:
        if not (campaign := self._campaign):
            return {}
        figures = {"concepts": concept_figure(campaign, self._titles), **price_figures(campaign)}
        return figures | ({"band": band} if (band := band_figure(campaign)) else {})

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        if not (campaign := self._campaign):
            return {}
        members = campaign.concepts.explode("ids").drop(columns=["plants", "id"]).rename(columns={"ids": "id"})
        members = members.assign(typical=members["id"].isin(campaign.concepts["id"])).reset_index()
        tables = {"choices": campaign.choices.reset_index(), "concepts": members}
        tables["exergy_price_curve"] = campaign.exergy_price_curve.reset_index()
        return tables | ({} if campaign.bounds.empty else {"bounds": campaign.bounds})

    @cached_property
    def warnings(self) -> list[str]:
        if not self._campaign:
            return []
        study, choice = self._study, preferred(self._study, self._campaign.front)
        warnings = [
            tr(
                "{objective} varies by only {share} % on the front, yet it decides which design is the compromise. "
                "Give it less weight if such a difference does not matter.",
                objective=kpi_label(study, name),
                share=shown(100 * share, 2),
            )
            for name, share in choice.faint.items()
        ]
        if choice.missed:
            missed = ", ".join(kpi_label(study, name) for name in choice.missed)
            text = tr(
                "No design meets every aspiration level. The compromise comes nearest, and misses: {kpis}.", kpis=missed
            )
            warnings.append(text)
        return warnings

    @property
    def concepts(self) -> Table:
        assert self._campaign
        campaign, rows = self._campaign, []
        for name, concept in campaign.concepts.to_dict("index").items():
            own = campaign.front.loc[concept["ids"]]
            spans = [_span(own[kpi].to_numpy() * kpi_unit(self._study, kpi)[1]) for kpi in campaign.objectives]
            rows.append([self._titles[str(name)], len(own), str(concept["id"]), *spans, self._built(concept["id"])])
        header = [tr("Concept"), tr("Designs"), tr("Typical design"), *map(self._head, campaign.objectives)]
        caption = tr("The range of each concept's designs, and what its most typical one builds.")
        return listing(tr("The concepts in figures"), caption, [*header, tr("What is built")], rows)

    @property
    def choices(self) -> Table:
        assert self._campaign
        study, rows = self._study, []
        names = {name: best_of(study, name) for name in self._campaign.objectives}
        for name, choice in self._campaign.choices.to_dict("index").items():
            label = names.get(str(name)) or (tr("Knee") if name == "knee" else tr(COMPROMISE))
            changes = [_signed(choice[f"change.{kpi}"] * kpi_unit(study, kpi)[1]) for kpi in self._kpis]
            rows.append([label, str(choice["id"]), choice["plants"], *changes])
        caption = tr(
            "Each result less that of the cheapest design. Shares change by points. The knee is the design up to which "
            "saving exergy is cheaper than on average."
        )
        header = [tr("Choice"), tr("Design"), tr("Plants"), *map(self._head, self._kpis)]
        return listing(tr("What each choice gains and gives up"), caption, header, rows)

    @property
    def _kpis(self) -> list[str]:
        return [kpi for kpi in main_kpis([self._study]) if kpi != "plants" or kpi in self._study.spec.kpis]

    @cached_property
    def _titles(self) -> dict[str, str]:
        assert self._campaign
        label = Grouping(self._study).label
        plants = self._campaign.concepts["plants"].items()
        return {str(name): " + ".join(map(label, own)) or tr("Nothing new") for name, own in plants}

    def _head(self, kpi: str) -> str:
        return titled(kpi_label(self._study, kpi), kpi_unit(self._study, kpi)[0])

    def _built(self, design: int) -> str:
        assert self._campaign
        row, grouping, study = self._campaign.front.loc[design], Grouping(self._study), self._study
        sizes = study.all_sizes({name: float(row[f"size.{name}"]) for name in study.design_variables})
        totals = {key: sum(sizes[name] for name in names) for key, names in grouping.sizes.items()}
        return "; ".join(
            f"{grouping.label(name)} {shown(size)}\N{NO-BREAK SPACE}{unit}"
            for (name, unit), size in totals.items()
            if size
        )


def _signed(change: float) -> Cell:
    return number(change, lambda value: shown(value, signed=True))


def _span(values: Array) -> str:
    low, high = shown(float(values.min())), shown(float(values.max()))
    return low if low == high else f"{low}\N{NO-BREAK SPACE}\N{EN DASH} {high}"
